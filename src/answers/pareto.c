#include "src/answers/pareto.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A k-d tree in an array: the middle of each range is its node. A range can hold a point's
 * dominator only if its ideal corner, the least of each cost, dominates that point. */
struct tree {
    const double *costs;
    size_t width, sort_by;
    size_t *points;
    double *corners; /* For each node. */
};

static const double *costs_at(const struct tree *tree, size_t node)
{
    return tree->costs + tree->points[node] * tree->width;
}

static int compare_points(const void *left, const void *right, void *context)
{
    const struct tree *tree = context;
    double a = tree->costs[*(const size_t *)left * tree->width + tree->sort_by];
    double b = tree->costs[*(const size_t *)right * tree->width + tree->sort_by];
    return (a > b) - (a < b);
}

static void build(struct tree *tree, size_t from, size_t to, size_t depth)
{
    if (from == to)
        return;
    size_t node = (from + to) / 2;
    tree->sort_by = depth % tree->width;
    qsort_r(tree->points + from, to - from, sizeof *tree->points, compare_points, tree);
    double *corner = tree->corners + node * tree->width;
    memcpy(corner, costs_at(tree, node), tree->width * sizeof *corner);
    for (size_t other = from; other < to; other++)
        for (size_t i = 0; i < tree->width; i++)
            corner[i] = fmin(corner[i], costs_at(tree, other)[i]);
    build(tree, from, node, depth + 1);
    build(tree, node + 1, to, depth + 1);
}

static bool dominates(const double *a, const double *b, size_t width)
{
    bool is_better = false;
    for (size_t i = 0; i < width; i++) {
        if (a[i] > b[i])
            return false;
        is_better |= a[i] < b[i];
    }
    return is_better;
}

static bool is_dominated(const struct tree *tree, size_t from, size_t to, const double *costs)
{
    size_t node = (from + to) / 2;
    return from < to && dominates(tree->corners + node * tree->width, costs, tree->width) &&
           (dominates(costs_at(tree, node), costs, tree->width) ||
            is_dominated(tree, from, node, costs) || is_dominated(tree, node + 1, to, costs));
}

bool pareto_front(const double *costs, size_t count, size_t width, bool *on_front)
{
    struct tree tree = {.costs = costs,
                        .width = width,
                        .points = calloc(count + 1, sizeof *tree.points),
                        .corners = calloc(count + 1, width * sizeof *tree.corners)};
    bool ok = tree.points && tree.corners;
    size_t known = 0;
    for (size_t point = 0; ok && point < count; point++) {
        bool is_known = true;
        for (size_t i = 0; i < width; i++)
            is_known &= !isnan(costs[point * width + i]);
        on_front[point] = false;
        if (is_known)
            tree.points[known++] = point;
    }
    build(&tree, 0, known, 0);
    for (size_t node = 0; node < known; node++)
        on_front[tree.points[node]] = !is_dominated(&tree, 0, known, costs_at(&tree, node));
    free(tree.points);
    free(tree.corners);
    return ok;
}
