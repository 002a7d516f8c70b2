#include "src/analysis/demand/page_history.h"

#include <stdlib.h>

enum { MEASURED_CLASSES = 128, FEATURES = 7 };

static void end_visit(struct page_history *page, size_t scale, double next_start)
{
    struct visit_sums *sums = &page->scales[scale].sums;
    float requests = (float)(int64_t)(page->requests - page->scales[scale].earlier_requests);
    float gap = (float)(next_start - (double)(int64_t)page->scales[scale].start);
    sums->count++;
    sums->writing += (float)(page->last_write >= page->scales[scale].start);
    sums->squared_requests += requests * requests;
    sums->squared_gaps += gap * gap;
}

void page_history_start_visits(struct page_history *page, uint64_t time, bool is_write)
{
    uint64_t quiet = page->requests ? time - page->last : INT64_MAX;
    for (size_t scale = 0;
         scale < VISIT_SCALES && (double)(int64_t)quiet > visit_scale_requests(scale); scale++) {
        if (page->requests)
            end_visit(page, scale, (double)(int64_t)time);
        page->scales[scale].start = time;
        page->scales[scale].earlier_requests = page->requests;
        page->scales[scale].sums.opened_by_write += (float)is_write;
    }
    page->first = page->requests ? page->first : time;
}

struct point {
    float features[FEATURES], weight;
    const struct page_history *page;
};

/* A unit is a difference that matters: a quarter in the rate, or a factor of e in a visit. */
static struct point point_of(const struct page_history *page, double steady_requests)
{
    const size_t burst = 2, middle = 5, long_scale = 7;
    float requests = (float)page->requests, length = (float)steady_requests;
    const struct visit_sums *sums = &page->scales[middle].sums;
    return (struct point){
        {4 * logf(requests), logf(requests / page->scales[burst].sums.count),
         logf(requests / sums->count), logf(requests / page->scales[long_scale].sums.count),
         logf(sums->squared_gaps / length * sums->count / length),
         3 * (float)page->first_ever / length, 2 * sqrtf((float)page->writes / requests)},
        sqrtf(requests), /* Between the page's share of the room and of the requests. */
        page};
}

struct cluster {
    struct point *points;
    size_t count, widest_feature;
    double mean, scatter; /* Along that feature. */
};

static struct cluster cluster_of(struct point *points, size_t count)
{
    struct cluster cluster = {points, count, 0, 0, 0};
    double weight = 0, sums[FEATURES] = {0}, squares[FEATURES] = {0};
    for (size_t i = 0; i < count; i++) {
        weight += points[i].weight;
        for (size_t f = 0; f < FEATURES; f++) {
            double offset = points[i].features[f] - points->features[f];
            sums[f] += points[i].weight * offset;
            squares[f] += points[i].weight * offset * offset;
        }
    }
    for (size_t f = 0; f < FEATURES; f++) {
        double scatter = squares[f] - sums[f] * sums[f] / weight;
        if (scatter > cluster.scatter)
            cluster =
                (struct cluster){points, count, f, points->features[f] + sums[f] / weight, scatter};
    }
    return cluster;
}

/* Cuts the most scattered cluster at its mean, again and again.
 * Returns how many there are. */
static size_t divide(struct point *points, size_t count, struct cluster *clusters)
{
    size_t cluster_count = 1;
    clusters[0] = cluster_of(points, count);
    while (cluster_count < MEASURED_CLASSES) {
        struct cluster *worst = clusters;
        for (size_t i = 1; i < cluster_count; i++)
            worst = clusters[i].scatter > worst->scatter ? &clusters[i] : worst;
        if (worst->scatter <= 0)
            break;
        size_t low = 0;
        for (size_t i = 0; i < worst->count; i++)
            if (worst->points[i].features[worst->widest_feature] < worst->mean) {
                struct point moved = worst->points[i];
                worst->points[i] = worst->points[low];
                worst->points[low++] = moved;
            }
        if (low == 0 || low == worst->count) {
            worst->scatter = 0;
            continue;
        }
        clusters[cluster_count++] = cluster_of(worst->points + low, worst->count - low);
        *worst = cluster_of(worst->points, low);
    }
    return cluster_count;
}

static struct visit_pattern visits_of(const struct cluster *cluster, size_t scale, double requests,
                                      double steady_requests)
{
    double count = 0, writing = 0, opened = 0, squared_requests = 0, squared_gaps = 0;
    for (size_t i = 0; i < cluster->count; i++) {
        const struct visit_sums *sums = &cluster->points[i].page->scales[scale].sums;
        count += sums->count;
        writing += sums->writing;
        opened += sums->opened_by_write;
        squared_requests += sums->squared_requests;
        squared_gaps += sums->squared_gaps;
    }
    double gaps = steady_requests * (double)cluster->count;
    return (struct visit_pattern){
        requests / count, fmax(0, squared_requests * count / (requests * requests) - 1),
        fmax(0, squared_gaps * count / (gaps * gaps) - 1), writing / count, opened / count};
}

static struct page_class class_of(const struct cluster *cluster, double weight,
                                  double steady_requests)
{
    double pages = (double)cluster->count, requests = 0, writes = 0, firsts = 0;
    for (size_t i = 0; i < cluster->count; i++) {
        const struct page_history *page = cluster->points[i].page;
        requests += (double)page->requests;
        writes += (double)page->writes;
        firsts += (double)page->first_ever;
    }
    struct page_class class = {.pages = pages * weight,
                               .page_rate = requests / pages / steady_requests,
                               .write_share = writes / requests,
                               .first_request = firsts / pages};
    for (size_t scale = 0; scale < VISIT_SCALES; scale++)
        class.visits[scale] = visits_of(cluster, scale, requests, steady_requests);
    return class;
}

static int hotter_first(const void *a, const void *b)
{
    const struct page_class *first = a, *second = b;
    RETURN_IF_ORDERED(second->page_rate, first->page_rate);
    RETURN_IF_ORDERED(first->first_request, second->first_request);
    return 0;
}

/* A sample has too many requests or too few. The hottest classes most likely caused that, and
 * their sizes are mended most: the regression estimator, with variances that follow the rate. */
static void mend_sample(struct demand *demand)
{
    double share = 0, squares = 0, mended_share = 0;
    struct page_class *end = demand->classes + demand->class_count;
    for (const struct page_class *class = demand->classes; class < end; class ++) {
        share += class->pages * class->page_rate;
        squares += class->pages * class->page_rate * class->page_rate;
    }
    for (struct page_class *class = demand->classes; class < end; class ++) {
        double factor = 1 + (1 - share) * class->page_rate / squares;
        class->pages = fmax(1, class->pages * factor);
        mended_share += class->pages * class->page_rate;
        demand->regions->pages += class->pages;
    }
    for (struct page_class *class = demand->classes; class < end; class ++)
        class->page_rate /= mended_share;
}

bool demand_classify(struct page_history *pages, size_t count, double weight,
                     double steady_requests, struct demand *demand)
{
    struct point *points = malloc(MAX(count, 1) * sizeof *points);
    if (!points)
        return false;
    size_t used = 0;
    for (struct page_history *page = pages; page < pages + count; page++) {
        if (!page->requests)
            continue;
        /* The last gap goes round to the first visit, so a page's gaps add up to the whole. */
        for (size_t scale = 0; scale < VISIT_SCALES; scale++)
            end_visit(page, scale, (double)page->first + steady_requests);
        points[used++] = point_of(page, steady_requests);
    }
    struct cluster clusters[MEASURED_CLASSES];
    demand->region_count = 1;
    demand->class_count = used ? divide(points, used, clusters) : 0;
    for (size_t i = 0; i < demand->class_count; i++)
        demand->classes[i] = class_of(&clusters[i], weight, steady_requests);
    free(points);
    qsort(demand->classes, demand->class_count, sizeof *demand->classes, hotter_first);
    mend_sample(demand);
    return true;
}
