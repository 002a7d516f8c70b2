/* `break-even`: the rules for paper and pencil, for each point of a study. */
#include "src/cli/sweeping.h"

#include "models/analytic/break_even.h"
#include "src/report/grid.h"

static const char *const rule_names[] = {"repaying_hits",
                                         "break_even_hit_rate",
                                         "balanced_in_share",
                                         "balanced_hit_rate",
                                         "hit_rate",
                                         "fills_per_miss",
                                         "speedup_bound",
                                         "fills_per_flush",
                                         "flush_interval_seconds"};

struct question {
    const struct study *study;
    enum table_format format;
    double hit_rate, fills_per_miss, dirty_share; /* The first two may be AUTO. */
    size_t *axes;                                 /* The columns that tell the points apart. */
    size_t axis_count;
};

static void put_rules(const struct question *question, const struct point *point,
                      struct cell *cells)
{
    const struct memory_config *memory = point->system.memory;
    struct break_even_case given = {
        point->cache,
        {memory_peak_gbps(&memory[IN_PACKAGE]), memory_peak_gbps(&memory[OFF_PACKAGE])},
        question->fills_per_miss,
        question->dirty_share};
    double balanced = break_even_balanced_hit_rate(&given);
    double hit_rate = question->hit_rate == AUTO ? balanced : question->hit_rate;
    double rules[LENGTH(rule_names)] = {break_even_repaying_hits(&given),
                                        break_even_hit_rate(&given),
                                        system_in_package_share(&point->system),
                                        balanced,
                                        hit_rate,
                                        break_even_fills_per_miss(&given, hit_rate),
                                        break_even_speedup(&given, hit_rate),
                                        break_even_fills_per_flush(&given),
                                        break_even_flush_seconds(&given, hit_rate)};
    for (size_t i = 0; i < LENGTH(rules); i++)
        cells[i] = number_cell(rules[i]);
}

static void put_row(const struct question *question, size_t index, struct cell *cells,
                    struct quantity_text *rooms)
{
    struct point point = study_point(question->study, index);
    for (size_t i = 0; i < question->axis_count; i++, cells++) {
        const struct param_spec *spec = study_column(question->study, question->axes[i])->spec;
        *cells = cell_from_value(spec, study_value(question->study, &point, question->axes[i]));
        if (question->format == FORMAT_TABLE)
            *cells = cell_with_unit(spec, *cells, &rooms[i]);
    }
    struct cache_facts facts = cache_facts(&point.cache);
    const char *why_not = facts.impossible || facts.blocks ? facts.impossible : "not a cache";
    *cells++ = text_cell(why_not ? why_not : "ok");
    for (size_t i = 0; i < LENGTH(rule_names); i++)
        cells[i] = EMPTY_CELL;
    if (!why_not)
        put_rules(question, &point, cells);
}

/* A terminal has room for one point's rules only as a list. */
static bool print_list(const char *const *names, const struct cell *cells, size_t count,
                       struct error *err)
{
    struct table *table = table_create((const char *[]){"name", "value"}, 2);
    bool ok = table != NULL;
    for (size_t i = 0; ok && i < count; i++)
        ok = cells[i].kind == CELL_EMPTY ||
             table_add_row(table, (struct cell[]){text_cell(names[i]), cells[i]});
    return print_table(table, ok, FORMAT_TABLE, err);
}

static bool print_rules(struct question *question, struct arena *arena, struct error *err)
{
    size_t columns = study_column_count(question->study), count = 0;
    size_t most = columns + 1 + LENGTH(rule_names), points = study_point_count(question->study);
    const char **names = arena_array(arena, most, sizeof *names);
    struct cell *cells = arena_array(arena, most, sizeof *cells);
    struct quantity_text *rooms = arena_array(arena, columns, sizeof *rooms);
    question->axes = arena_array(arena, columns, sizeof *question->axes);
    if (!names || !cells || !rooms || !question->axes)
        return FAIL_MEMORY(err);
    for (size_t column = 0; column < columns; column++)
        if (study_column(question->study, column)->is_axis) {
            question->axes[question->axis_count++] = column;
            names[count++] = study_column(question->study, column)->key;
        }
    names[count++] = "status";
    for (size_t i = 0; i < LENGTH(rule_names); i++)
        names[count++] = rule_names[i];
    if (points == 1 && question->format == FORMAT_TABLE) {
        put_row(question, 0, cells, rooms);
        return print_list(names, cells, count, err);
    }
    struct table *table = table_create(names, count);
    bool ok = table != NULL;
    for (size_t index = 0; ok && index < points; index++) {
        put_row(question, index, cells, rooms);
        ok = table_add_row(table, cells);
    }
    return print_table(table, ok, question->format, err);
}

static bool break_even(const struct arguments *arguments, struct error *err)
{
    struct question question = {.hit_rate = AUTO, .fills_per_miss = AUTO};
    if (!option_format(arguments, &question.format, err) ||
        !option_number(arguments, "hit-rate", QUANTITY_NUMBER, 0, 1, &question.hit_rate, err) ||
        !option_number(arguments, "fills-per-miss", QUANTITY_NUMBER, 0, 1, &question.fills_per_miss,
                       err) ||
        !option_number(arguments, "dirty-share", QUANTITY_NUMBER, 0, 1, &question.dirty_share, err))
        return false;
    struct study *study = study_from_words(arguments, err);
    struct arena arena = {0};
    question.study = study;
    bool ok = study && print_rules(&question, &arena, err);
    arena_free(&arena);
    study_destroy(study);
    return ok;
}

const struct command break_even_command = {
    .name = "break-even",
    .usage = "[STUDY] [KEY=VALUE...] [OPTION...]",
    .summary = "when a fill pays, a cache loses, both memories are full, a buffer flushes",
    .details = "The rules need no workload: they take reads that only the peak bandwidths limit\n"
               "(docs/analytic.md). Keys and axes are as for eval:\n"
               "  banshee-dse break-even 'cache.scheme=[banshee,alloy,unison]' --dirty-share 0.3",
    .options =
        (const struct command_option[]){
            {"fills-per-miss", 0, "F",
             "fills for each miss (default: the most that the design makes)"},
            {"dirty-share", 0, "D", "the share of evictions that are dirty (default 0)"},
            {"hit-rate", 0, "H", "for the speedup and the flushes (default: the balanced one)"},
            FORMAT_OPTION,
            {0}},
    .run = break_even,
};
