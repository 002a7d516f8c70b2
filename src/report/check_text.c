/* What `check` found, for a terminal. */
#include "src/report/check_report.h"

#include "src/check/trial.h"
#include "src/report/text.h"
#include "src/study/quantity.h"

#include <stdarg.h>
#include <string.h>

enum { WIDTH = 100, TEXT_BYTES = 4096 };

/* Without --all. */
enum { MOST_FINDINGS_SHOWN = 5, MOST_RUNS_SHOWN = 40, MOST_RUNS_EXPLAINED = 8 };

static const char *const verdicts[LEVELS] = {
    [LEVEL_PASS] = "PASS", [LEVEL_WARN] = "WARN", [LEVEL_FAIL] = "FAIL"};

/* Breaks lines between words, and indents all but the first. */
__attribute__((format(printf, 3, 4))) static void write_wrapped(FILE *stream, int indent,
                                                                const char *format, ...)
{
    char text[TEXT_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    size_t column = 0;
    for (char *word = text; *word;) {
        size_t gap = strspn(word, " "), length = gap + strcspn(word + gap, " ");
        if (column > (size_t)indent && column + length > WIDTH) {
            column = (size_t)fprintf(stream, "\n%*s", indent, "") - 1;
            word += gap;
            continue;
        }
        char after = word[length];
        word[length] = '\0';
        write_printable(word, stream);
        word[length] = after;
        word += length;
        column += length;
    }
    fputc('\n', stream);
}

static size_t count_at(const struct judgement *judgement, enum level level)
{
    size_t count = 0;
    for (size_t i = 0; i < judgement->finding_count; i++)
        count += judgement->findings[i].level == level;
    return count;
}

static void write_headline(const struct judgement *run, FILE *stream)
{
    size_t passes = count_at(run, LEVEL_PASS);
    size_t unchecked = run->unchecked_count;
    if (run->verdict == LEVEL_PASS && unchecked)
        write_wrapped(stream, 6,
                      "PASS  %s: nothing wrong in %zu check%s, but %zu could not be made",
                      run->name, passes, passes == 1 ? "" : "s", unchecked);
    else if (run->verdict == LEVEL_PASS)
        write_wrapped(stream, 6, "PASS  %s: nothing wrong in %zu check%s", run->name, passes,
                      passes == 1 ? "" : "s");
    else
        write_wrapped(stream, 6, "%s  %s: %s", verdicts[run->verdict], run->name,
                      run->findings->cause);
}

static void write_findings(const struct judgement *judgement, enum level lowest, FILE *stream)
{
    /* A run's headline has given its first. */
    const char *last_cause =
        judgement->verdict && judgement->name ? judgement->findings->cause : NULL;
    size_t hidden = 0;
    for (size_t i = 0; i < judgement->finding_count; i++) {
        const struct finding *finding = &judgement->findings[i];
        if (finding->level < lowest)
            break;
        if (lowest > LEVEL_PASS && i >= MOST_FINDINGS_SHOWN) {
            hidden++;
            continue;
        }
        write_wrapped(stream, 8, "  %s  [%s] %s", level_names[finding->level], finding->rule,
                      finding->message);
        if (finding->cause && (!last_cause || strcmp(finding->cause, last_cause) != 0))
            write_wrapped(stream, 8, "        Likely: %s", last_cause = finding->cause);
    }
    if (hidden)
        fprintf(stream, "  ... and %zu more; --all shows them\n", hidden);
}

static void append(char text[static TEXT_BYTES], const char *separator, const char *first,
                   const char *second)
{
    size_t used = strlen(text);
    snprintf(text + used, TEXT_BYTES - used, "%s%s%s", used ? separator : "", first, second);
}

/* Names the figure's value and then its `suffix`, if the run has it. */
static void append_figure(char text[static TEXT_BYTES], const struct judgement *run,
                          const char *prefix, const char *name, double scale, const char *suffix)
{
    char key[64];
    snprintf(key, sizeof key, "%s%s", prefix, name);
    double value = judgement_figure(run, key);
    if (is_known(value))
        append(text, ", ", figure_text(scale * value).text, suffix);
}

static void write_memory(const struct judgement *run, const char *prefix, const char *label,
                         FILE *stream)
{
    char text[TEXT_BYTES] = "", key[64];
    snprintf(key, sizeof key, "%sread_latency_ns", prefix);
    append_figure(text, run, prefix, "gbps", 1, " GB/s");
    append_figure(text, run, prefix, "utilization", 100, "% of peak");
    if (is_known(judgement_figure(run, key)))
        append_figure(text, run, prefix, "read_latency_ns", 1, " ns a read");
    else
        append_figure(text, run, prefix, "read_latency_cycles", 1, " cycles a read");
    append_figure(text, run, prefix, "bytes_per_instruction", 1, " B an instruction");
    append_figure(text, run, prefix, "bytes", 1e-6, " MB moved");
    append_figure(text, run, prefix, "requested_bytes", 1e-6, " MB requested");
    if (*text)
        write_wrapped(stream, 15, "  %-12s %s", label, text);
}

static void write_figures(const struct judgement *run, FILE *stream)
{
    char cores[TEXT_BYTES] = "", cache[TEXT_BYTES] = "";
    write_wrapped(stream, 15, "  %-12s %s%s%s%s%s", "Read as", run->dialect,
                  run->design ? ", " : "", run->design ? run->design : "",
                  run->config_path ? ", from " : "", run->config_path ? run->config_path : "");
    double seconds = judgement_figure(run, "seconds");
    if (is_known(seconds))
        write_wrapped(stream, 15, "  %-12s %s simulated; every rate is over %s", "Time",
                      quantity_approximate(seconds, QUANTITY_TIME).text,
                      run->span ? run->span : "all of it");
    append_figure(cores, run, "", "instructions", 1, " instructions");
    append_figure(cores, run, "", "cycles", 1, " cycles");
    append_figure(cores, run, "", "ipc", 1, " IPC in all");
    append_figure(cache, run, "", "requests", 1, " requests");
    append_figure(cache, run, "", "miss_rate", 100, "% miss");
    append_figure(cache, run, "", "mpki", 1, " MPKI");
    append_figure(cache, run, "", "read_latency_ns", 1, " ns a read");
    if (*cores)
        write_wrapped(stream, 15, "  %-12s %s", "Cores", cores);
    if (*cache)
        write_wrapped(stream, 15, "  %-12s %s", "Cache", cache);
    write_memory(run, "in_", "In-package", stream);
    write_memory(run, "off_", *cache ? "Off-package" : "Memory", stream);
}

/* Rules with one reason share a line. */
static void write_unchecked(const struct judgement *run, FILE *stream)
{
    const char *label = "Not checked";
    for (size_t i = 0; i < run->unchecked_count; i++) {
        char rules[TEXT_BYTES] = "";
        bool is_first = true;
        for (size_t other = 0; is_first && other < run->unchecked_count; other++)
            if (strcmp(run->unchecked[other].reason, run->unchecked[i].reason) == 0) {
                is_first = other >= i;
                append(rules, ", ", run->unchecked[other].rule, "");
            }
        if (!is_first)
            continue;
        write_wrapped(stream, 17, "  %-12s %s: %s", label, rules, run->unchecked[i].reason);
        label = "";
    }
}

static void write_run(const struct judgement *run, enum level lowest, bool has_details,
                      FILE *stream)
{
    write_headline(run, stream);
    write_findings(run, lowest, stream);
    if (!has_details)
        return;
    fputc('\n', stream);
    write_figures(run, stream);
    write_unchecked(run, stream);
}

static bool write_side_by_side(const struct check *check, size_t rows, FILE *stream,
                               struct error *err)
{
    static const char *const names[] = {"run",     "verdict",   "design",  "instructions",
                                        "seconds", "miss_rate", "in_gbps", "off_gbps",
                                        "ipc",     "speedup"};
    enum { TEXTS = 3 };
    struct table *table = table_create(names, LENGTH(names));
    bool ok = table != NULL;
    for (const struct judgement *run = check->runs; ok && run < check->runs + rows; run++) {
        struct cell cells[LENGTH(names)] = {
            text_cell(run->name), text_cell(level_names[run->verdict]), text_cell(run->design)};
        for (size_t column = TEXTS; column < LENGTH(names); column++)
            cells[column] = number_cell(judgement_figure(run, names[column]));
        ok = table_add_row(table, cells);
    }
    ok = ok ? table_write(table, FORMAT_TABLE, stream, "standard output", err) : FAIL_MEMORY(err);
    table_destroy(table);
    return ok;
}

/* Of many runs, only the first with each cause. */
static void write_troubled_runs(const struct check *check, FILE *stream)
{
    const char *causes[MOST_RUNS_EXPLAINED];
    size_t count = 0;
    for (enum level level = LEVEL_FAIL; level >= LEVEL_WARN; level--)
        for (size_t i = 0; i < check->run_count && count < MOST_RUNS_EXPLAINED; i++) {
            const struct judgement *run = &check->runs[i];
            bool is_news = run->verdict == level;
            for (size_t seen = 0; is_news && seen < count; seen++)
                is_news = check->run_count <= MOST_RUNS_EXPLAINED ||
                          strcmp(causes[seen], run->findings->cause) != 0;
            if (!is_news)
                continue;
            causes[count++] = run->findings->cause;
            fputc('\n', stream);
            write_run(run, LEVEL_WARN, false, stream);
        }
}

bool check_write_text(const struct check *check, bool in_full, FILE *stream, struct error *err)
{
    enum level lowest = in_full ? LEVEL_PASS : LEVEL_NOTE;
    if (check->run_count == 1) {
        write_run(check->runs, lowest, true, stream);
        return true;
    }
    size_t counts[LEVELS] = {0};
    for (size_t i = 0; i < check->run_count; i++)
        counts[check->runs[i].verdict]++;
    fprintf(stream, "%s  %zu runs: %zu fail, %zu warn, %zu pass%s\n", verdicts[check->verdict],
            check->run_count, counts[LEVEL_FAIL], counts[LEVEL_WARN], counts[LEVEL_PASS],
            check->comparison.verdict ? "; their comparison is doubtful" : "");
    write_findings(&check->comparison, lowest, stream);
    for (size_t i = 0; in_full && i < check->run_count; i++) {
        fputc('\n', stream);
        write_run(&check->runs[i], lowest, true, stream);
    }
    if (!in_full)
        write_troubled_runs(check, stream);
    fputc('\n', stream);
    size_t rows = in_full ? check->run_count : MIN(check->run_count, MOST_RUNS_SHOWN);
    if (!write_side_by_side(check, rows, stream, err))
        return false;
    if (rows < check->run_count)
        fprintf(stream, "... and %zu more\n", check->run_count - rows);
    if (!in_full)
        fputs("\nEach GB/s is over that run's seconds; each speedup is over the first run of its "
              "workload.\n--all gives every run's findings, figures and unchecked rules.\n",
              stream);
    return true;
}
