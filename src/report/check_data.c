/* What `check` found, as CSV and JSON. */
#include "src/report/check_report.h"

#include "src/report/json.h"
#include "src/report/text.h"

enum {
    RUN,
    LEVEL,
    RULE,
    MESSAGE,
    OBSERVED,
    EXPECTED,
    UNIT,
    LEAST,
    MOST,
    TOLERANCE,
    CAUSE,
    COLUMNS
};

static const char *const column_names[COLUMNS] = {
    "run",  "level",        "rule",         "message",   "observed", "expected",
    "unit", "expected_min", "expected_max", "tolerance", "cause"};

static void read_finding(const struct judgement *judgement, const struct finding *finding,
                         struct cell cells[static COLUMNS])
{
    cells[RUN] = text_cell(judgement->name);
    cells[LEVEL] = text_cell(level_names[finding->level]);
    cells[RULE] = text_cell(finding->rule);
    cells[MESSAGE] = text_cell(finding->message);
    cells[OBSERVED] = number_cell(finding->observed);
    cells[EXPECTED] = number_cell(finding->expected);
    cells[UNIT] = text_cell(finding->unit);
    cells[LEAST] = number_cell(finding->least);
    cells[MOST] = number_cell(finding->most);
    cells[TOLERANCE] = number_cell(finding->tolerance);
    cells[CAUSE] = text_cell(finding->cause);
}

static bool add_plain_row(struct table *table, const struct judgement *judgement, const char *level,
                          struct derived_figure figure)
{
    struct cell cells[COLUMNS] = {
        [RUN] = text_cell(judgement->name),     [LEVEL] = text_cell(level),
        [RULE] = text_cell(figure.name),        [MESSAGE] = text_cell(figure.label),
        [OBSERVED] = number_cell(figure.value), [UNIT] = text_cell(figure.unit)};
    return table_add_row(table, cells);
}

static bool add_rows(struct table *table, const struct judgement *judgement)
{
    bool ok = true;
    for (size_t i = 0; ok && i < judgement->finding_count; i++) {
        struct cell cells[COLUMNS];
        read_finding(judgement, &judgement->findings[i], cells);
        ok = table_add_row(table, cells);
    }
    for (size_t i = 0; ok && i < judgement->unchecked_count; i++) {
        const struct unchecked *unchecked = &judgement->unchecked[i];
        ok = add_plain_row(table, judgement, "unchecked",
                           (struct derived_figure){unchecked->rule, unchecked->reason, NULL, NAN});
    }
    for (size_t i = 0; ok && i < judgement->figure_count; i++)
        ok = add_plain_row(table, judgement, "figure", judgement->figures[i]);
    return ok && (!judgement->span ||
                  add_plain_row(table, judgement, "figure",
                                (struct derived_figure){"span", judgement->span, NULL, NAN}));
}

struct table *check_table(const struct check *check)
{
    struct table *table = table_create(column_names, COLUMNS);
    bool ok = table && add_rows(table, &check->comparison);
    for (const struct judgement *run = check->runs; ok && run < check->runs + check->run_count;
         run++)
        ok = add_plain_row(table, run, "verdict",
                           (struct derived_figure){NULL, level_names[run->verdict], NULL, NAN}) &&
             add_rows(table, run);
    if (ok)
        return table;
    table_destroy(table);
    return NULL;
}

static json_t *json_from_text(const char *text)
{
    return json_from_cell(text_cell(text));
}

static bool append_findings(json_t *array, const struct judgement *judgement, enum level level)
{
    for (size_t i = 0; i < judgement->finding_count; i++) {
        if (judgement->findings[i].level != level)
            continue;
        struct cell cells[COLUMNS];
        read_finding(judgement, &judgement->findings[i], cells);
        json_t *object = json_object();
        if (json_array_append_new(array, object) != 0)
            return false;
        for (size_t column = 0; column < COLUMNS; column++)
            if (json_object_set_new(object, column_names[column], json_from_cell(cells[column])))
                return false;
    }
    return true;
}

/* NULL when out of memory. */
static json_t *json_from_run(const struct judgement *run)
{
    json_t *figures = json_object(), *unchecked = json_array(), *passed = json_array();
    bool ok = append_findings(passed, run, LEVEL_PASS);
    for (size_t i = 0; ok && i < run->figure_count; i++)
        ok = !json_object_set_new(figures, run->figures[i].name,
                                  json_from_cell(number_cell(run->figures[i].value)));
    for (size_t i = 0; ok && i < run->unchecked_count; i++)
        ok = !json_array_append_new(unchecked,
                                    json_pack("{ss so}", "rule", run->unchecked[i].rule, "reason",
                                              json_from_text(run->unchecked[i].reason)));
    json_t *object = json_pack(
        "{so ss so so so so so so so}", "run", json_from_text(run->name), "verdict",
        level_names[run->verdict], "simulator", json_from_text(run->dialect), "config",
        json_from_text(run->config_path), "design", json_from_text(run->design), "span",
        json_from_text(run->span), "figures", figures, "unchecked", unchecked, "passed", passed);
    if (ok)
        return object;
    json_decref(object);
    return NULL;
}

bool check_write_json(const struct check *check, FILE *stream, struct error *err)
{
    json_t *findings = json_array(), *runs = json_array();
    bool ok = true;
    for (enum level level = LEVEL_FAIL; level > LEVEL_PASS; level--) {
        ok = ok && append_findings(findings, &check->comparison, level);
        for (size_t i = 0; i < check->run_count; i++)
            ok = ok && append_findings(findings, &check->runs[i], level);
    }
    for (size_t i = 0; i < check->run_count; i++)
        ok = ok && !json_array_append_new(runs, json_from_run(&check->runs[i]));
    json_t *root = json_pack("{ss so so}", "verdict", level_names[check->verdict], "findings",
                             findings, "runs", runs);
    if (ok && root) {
        json_dumpf(root, stream, JSON_INDENT(2) | JSON_REAL_PRECISION(FULL_DIGITS));
        fputc('\n', stream);
    }
    ok = ok && root;
    json_decref(root);
    return ok || FAIL_MEMORY(err);
}
