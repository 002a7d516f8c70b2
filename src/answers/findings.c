#include "src/answers/findings.h"

#include "src/answers/phrases.h"
#include "src/sweep/results.h"

#include <string.h>

enum { MOST_WORKLOADS = 50 };
enum prominence { HEADLINE, DETAIL, WARNING };

struct writer {
    const struct evidence *evidence;
    struct answers *answers;
    const char *goal;
    bool failed;
};

static void say(struct writer *writer, enum prominence prominence, const char *label,
                struct label text)
{
    struct answers *answers = writer->answers;
    struct finding finding = {arena_printf(&answers->arena, "%s", label),
                              arena_printf(&answers->arena, "%s", text.text), prominence == WARNING,
                              prominence == DETAIL};
    struct finding *grown =
        arena_grow(&answers->arena, answers->findings, answers->finding_count, sizeof finding);
    writer->failed |= !finding.label || !finding.text || !grown;
    if (writer->failed)
        return;
    answers->findings = grown;
    grown[answers->finding_count++] = finding;
}

#define SAY(writer, prominence, heading, ...)                                                      \
    do {                                                                                           \
        struct label sentence = {""};                                                              \
        label_add(&sentence, __VA_ARGS__);                                                         \
        say(writer, prominence, heading, sentence);                                                \
    } while (0)

/* The contest nearest to the default conditions, of that workload or with NO_ROW of any. One with
 * a choice comes before one without. NULL if none has a value. */
static const struct group *usual_contest(const struct space *space, size_t workload)
{
    const double without_choice = 1e6;
    const struct group *nearest = NULL;
    double least = INFINITY;
    for (size_t c = 0; c < space->contests.count; c++) {
        const struct group *contest = &space->contests.of[c];
        if (workload != NO_ROW &&
            dimension_level(space->grid.workload, contest->example) != workload)
            continue;
        size_t valued = count_valued(space, contest);
        double distance = valued > 1 ? 0 : without_choice;
        for (size_t i = 0; i < space->conditions.count; i++)
            distance += space_distance(space, space->conditions.of[i], contest->example);
        if (valued && distance < least) {
            least = distance;
            nearest = contest;
        }
    }
    return nearest;
}

/* `cacheonly` is a bound that nobody can build, so it competes only if there is no other choice. */
static struct group buildable(struct writer *writer, const struct space *space,
                              const struct group *contest)
{
    const struct dimension *scheme = space->grid.scheme;
    size_t baseline = space_baseline(space, contest);
    struct group kept = {arena_array(&writer->answers->arena, contest->count, sizeof(size_t)), 0,
                         contest->example};
    writer->failed |= !kept.rows;
    for (size_t i = 0; scheme && kept.rows && i < contest->count; i++)
        if (contest->rows[i] == baseline ||
            !cells_equal(dimension_cell(scheme, contest->rows[i]), text_cell("cacheonly")))
            kept.rows[kept.count++] = contest->rows[i];
    return kept.rows && count_valued(space, &kept) > 1 ? kept : *contest;
}

static void say_best(struct writer *writer, const struct space *space, const struct group *contest)
{
    size_t best = space_best(space, contest), count = count_valued(space, contest);
    struct label place = place_words(space, contest->example);
    if (count == 1) {
        SAY(writer, HEADLINE, "Result", "The %s of %s is %s %s.", writer->goal,
            design_words(space, best).text, value_words(space, best).text, place.text);
        return;
    }
    SAY(writer, HEADLINE, "Best design", "Of %zu designs, %s has the %s %s %s: %s.", count,
        design_words(space, best).text, space->settings->goal.is_maximized ? "highest" : "lowest",
        writer->goal, place.text, value_words(space, best).text);
    say(writer, HEADLINE, "Gain", gain_words(space, contest, best));
    struct label ties = tie_words(space, contest, best);
    if (*ties.text)
        say(writer, HEADLINE, "Ties", ties);
}

static void say_each_workload(struct writer *writer)
{
    const struct space *space = writer->evidence->points;
    size_t count = space->grid.workload->level_count;
    for (size_t workload = 0; count > 1 && workload < MIN(count, MOST_WORKLOADS); workload++) {
        const struct group *contest = usual_contest(space, workload);
        if (!contest || count_valued(space, contest) < 2)
            continue;
        struct group real = buildable(writer, space, contest);
        contest = &real;
        size_t best = space_best(space, contest);
        struct label heading = {""}, text = {""}, ties = tie_words(space, contest, best);
        label_add(&heading, "Best %s", place_words(space, contest->example).text);
        label_add(&text, "%s, with %s %s. %s%s%s", design_words(space, best).text, writer->goal,
                  value_words(space, best).text, gain_words(space, contest, best).text,
                  *ties.text ? " " : "", ties.text);
        say(writer, DETAIL, heading.text, text);
    }
}

/* For points that differ in more than their design. Returns the best, on the engine of `like`. */
static size_t say_range(struct writer *writer, const struct space *space, size_t like)
{
    const struct dimension *engine = space->grid.engine;
    size_t ends[2] = {like, like};
    for (size_t row = 0; row < space->grid.row_count; row++) {
        if (engine && dimension_level(engine, row) != dimension_level(engine, like))
            continue;
        if (space->values[row] < space->values[ends[0]])
            ends[0] = row;
        if (space->values[row] > space->values[ends[1]])
            ends[1] = row;
    }
    for (size_t end = 0; end < 2 && (ends[0] != ends[1] || space->samples_conditions); end++)
        SAY(writer, HEADLINE, end ? "Highest" : "Lowest", "The %s %s is %s, for %s %s.",
            end ? "highest" : "lowest", writer->goal, value_words(space, ends[end]).text,
            design_words(space, ends[end]).text, place_words(space, ends[end]).text);
    return ends[space->settings->goal.is_maximized];
}

static bool is_same_design(const struct space *points, size_t point, const struct space *space,
                           size_t row)
{
    if (!space->is_mean)
        return point == row;
    for (size_t column = 0; column < points->grid.dimension_count; column++) {
        const struct dimension *own = &points->grid.dimensions[column];
        struct cell wanted = dimension_cell(&space->grid.dimensions[column], row);
        if (own->row_levels && own != points->grid.workload && wanted.kind != CELL_EMPTY &&
            !row_ignores(own, point) && !cells_equal(dimension_cell(own, point), wanted))
            return false;
    }
    return true;
}

static const char *text_at(const struct grid *grid, size_t row, const char *name)
{
    struct cell cells[table_column_count(grid->table)];
    size_t column = table_find_column(grid->table, name);
    table_read_row(grid->table, row, cells);
    return column != NO_COLUMN && cells[column].kind == CELL_TEXT ? cells[column].text : "";
}

static void say_bottleneck(struct writer *writer, const struct space *space, size_t best,
                           const char *subject)
{
    const struct space *points = writer->evidence->points;
    size_t votes[BOTTLENECKS] = {0}, total = 0;
    for (size_t row = 0; row < points->grid.row_count; row++) {
        if (!is_same_design(points, row, space, best))
            continue;
        const char *name = text_at(&points->grid, row, "bottleneck");
        for (size_t b = 0; b < BOTTLENECKS; b++)
            votes[b] += strcmp(name, bottleneck_names[b]) == 0;
        total++;
    }
    struct label limits = {""};
    for (size_t b = 0; b < BOTTLENECKS; b++) {
        if (!votes[b])
            continue;
        bool is_first = !*limits.text;
        label_join(&limits, ", and by ", b == BOTTLENECK_CORES ? "the cores" : bottleneck_names[b]);
        if (total > 1)
            label_add(&limits, is_first ? " on %zu of %zu workloads" : " on %zu of %zu", votes[b],
                      total);
    }
    if (*limits.text)
        SAY(writer, HEADLINE, "Bottleneck", "The %s is limited by %s.", subject, limits.text);
}

static bool agree(const struct dimension *a, size_t a_row, const struct dimension *b, size_t b_row)
{
    return !a || !b || cells_equal(dimension_cell(a, a_row), dimension_cell(b, b_row));
}

/* Of the best design's engine, then of its design, and over all workloads if they have names. */
static const struct sensitivity *fittest_sensitivity(const struct evidence *evidence,
                                                     const struct grid *grid, size_t best)
{
    const struct sensitivity *fittest = NULL;
    bool wants_mean = evidence->points->grid.workload->level_count > 1;
    int highest = -1;
    for (size_t i = 0; i < evidence->sensitivities.count; i++) {
        const struct sensitivity *found = &evidence->sensitivities.of[i];
        const struct grid *own = &found->space->grid;
        int fit = 8 * !found->refusal + 4 * agree(own->engine, found->row, grid->engine, best) +
                  2 * agree(own->design, found->row, grid->design, best) +
                  (found->space->is_mean == wants_mean);
        if (fit > highest) {
            highest = fit;
            fittest = found;
        }
    }
    return fittest;
}

static struct label share_words(struct sobol_index index)
{
    struct label label = {""};
    label_add(&label, "%.0f%%", 100 * index.value);
    if (!isnan(index.low))
        label_add(&label, " (%.0f%% to %.0f%%)", 100 * index.low, 100 * index.high);
    return label;
}

static void say_knob(struct writer *writer, const struct space *space, size_t best)
{
    static const char heading[] = "Matters most";
    const struct sensitivity *found = fittest_sensitivity(writer->evidence, &space->grid, best);
    if (!found || found->inputs.count < 2)
        return;
    const struct grid *grid = &found->space->grid;
    struct label place = workload_words(found->space, found->row), text = {""};
    if (grid->design->level_count > 1)
        label_add(&place, " for %s", short_name(grid->design, found->row).text);
    if (found->refusal || found->is_within_noise) {
        SAY(writer, HEADLINE, heading, "No parameter can be ranked %s: %s.", place.text,
            found->refusal ? found->refusal : "the points differ by less than their intervals");
        return;
    }
    const struct sobol_indices *indices = found->indices;
    size_t top = indices[1].total.value > indices[0].total.value, next = !top;
    for (size_t i = 2; i < found->inputs.count; i++) {
        if (indices[i].total.value > indices[top].total.value) {
            next = top;
            top = i;
        } else if (indices[i].total.value > indices[next].total.value) {
            next = i;
        }
    }
    label_add(&text,
              "%s has a part in %s of the variance of %s %s, over the values studied. Next is %s "
              "with %s%s.",
              found->inputs.of[top]->key, share_words(indices[top].total).text, writer->goal,
              place.text, found->inputs.of[next]->key, share_words(indices[next].total).text,
              indices[next].total.high >= indices[top].total.low
                  ? "; the intervals overlap, so raise samples.count to be sure of the order"
                  : "");
    say(writer, HEADLINE, heading, text);
}

static void say_warnings(struct writer *writer, const struct space *space, size_t best)
{
    const struct space *points = writer->evidence->points;
    const struct grid *grid = &points->grid;
    size_t counts[WARNINGS] = {0}, impossible = 0, example = 0;
    bool hits_best[WARNINGS] = {false};
    for (size_t row = 0; row < grid->row_count; row++) {
        if (!grid->possible[row] && impossible++ == 0)
            example = row;
        const char *words = grid->warned[row] ? text_at(grid, row, "warnings") : "";
        for (size_t w = 0; *words && w < WARNINGS; w++) {
            if (!strstr(words, warning_specs[w].words))
                continue;
            counts[w]++;
            hits_best[w] |= best != NO_ROW && is_same_design(points, row, space, best);
        }
    }
    if (impossible)
        SAY(writer, WARNING, "Impossible", "%zu of %zu points cannot be built. The first: %s.",
            impossible, grid->row_count, text_at(grid, example, "status"));
    for (size_t w = 0; w < WARNINGS; w++)
        if (counts[w])
            SAY(writer, WARNING, "Warning", "\"%s\" at %zu of %zu points%s: %s.",
                warning_specs[w].words, counts[w], grid->row_count,
                hits_best[w] && counts[w] < grid->row_count ? ", the best among them" : "",
                warning_specs[w].advice);
    if (writer->evidence->lost_replicates)
        SAY(writer, WARNING, "Warning",
            "The replicates are not those of these results, so there are no intervals.");
}

/* Returns the row that it calls the best. */
static size_t say_headlines(struct writer *writer, const struct space *space,
                            const struct group *contest)
{
    const struct space *points = writer->evidence->points;
    struct group real = buildable(writer, space, contest);
    size_t bound = space_best(space, contest), best = space_best(space, &real);
    const char *subject = "best design";
    if (space->samples_conditions) {
        SAY(writer, HEADLINE, "Samples",
            "They differ in workload or system too, so no design is named the best.");
        best = say_range(writer, space, best);
        subject = "best point";
    } else {
        say_best(writer, space, &real);
        if (bound != best)
            SAY(writer, HEADLINE, "Bound", "A cache without limit (%s) would reach %s.",
                design_words(space, bound).text, value_words(space, bound).text);
        if (count_valued(space, contest) == 1) {
            subject = "design";
            const struct group *usual = usual_contest(points, NO_ROW);
            if (usual)
                say_range(writer, points, space_best(points, usual));
        }
    }
    say_bottleneck(writer, space, best, subject);
    say_knob(writer, space, best);
    if (!space->samples_conditions)
        say_each_workload(writer);
    return best;
}

bool findings_write(const struct evidence *evidence, struct answers *answers)
{
    struct writer writer = {evidence, answers, evidence->points->settings->goal.name, false};
    const struct group *contest = evidence->means ? usual_contest(evidence->means, NO_ROW) : NULL;
    const struct space *space = contest ? evidence->means : evidence->points;
    if (!contest)
        contest = usual_contest(space, NO_ROW);
    size_t best = contest ? say_headlines(&writer, space, contest) : NO_ROW;
    if (!contest)
        SAY(&writer, WARNING, "No result", "No point has a value of %s.", writer.goal);
    else if (evidence->means && !space->is_mean)
        SAY(&writer, WARNING, "No mean", "No design has a result on every workload.");
    say_warnings(&writer, space, best);
    return !writer.failed;
}
