#include "src/cli/sweeping.h"

#include "src/cli/progress.h"
#include "src/formats/reading_log.h"
#include "src/report/results_table.h"

#include <string.h>

enum { MAX_THREADS = 1024 };

struct study *study_from_words(const struct arguments *arguments, struct error *err)
{
    const char *first = arguments->word_count ? arguments->words[0] : NULL;
    bool has_study = first && !strchr(first, '=') && !param_find(first);
    return study_load(has_study ? first : NULL, arguments->words + has_study,
                      arguments->word_count - has_study, err);
}

bool sweep_options_read(const struct arguments *arguments, struct sweep_options *options,
                        struct error *err)
{
    const char *vector_names[VECTOR_PATHS + 1] = {0};
    memcpy(vector_names, vector_path_names, sizeof vector_path_names);
    double threads = 0, memory_bytes = 0;
    int path = (int)vector_path_best();
    if (!option_number(arguments, "jobs", QUANTITY_COUNT, 1, MAX_THREADS, &threads, err) ||
        !option_number(arguments, "memory", QUANTITY_SIZE, MIB, 1024 * TIB, &memory_bytes, err) ||
        !option_choice(arguments, "vector", vector_names, &path, err))
        return false;
    *options = (struct sweep_options){.threads = (int)threads,
                                      .memory_budget_bytes = (uint64_t)memory_bytes,
                                      .vector_path = (enum vector_path)path};
    return vector_path_is_supported(options->vector_path) ||
           FAIL_INPUT(err, NO_ORIGIN, "this processor has no %s; use --vector %s",
                      vector_names[path], vector_names[vector_path_best()]);
}

static bool print_estimate_row(const struct sweep_estimate *estimate, enum table_format format,
                               struct error *err)
{
    static const char *const names[] = {"points",       "impossible_points", "simulations",
                                        "threads",      "least_seconds",     "most_seconds",
                                        "memory_bytes", "solutions"};
    struct cell cells[] = {number_cell((double)estimate->points),
                           number_cell((double)estimate->impossible_points),
                           number_cell((double)estimate->simulations),
                           number_cell(estimate->threads),
                           number_cell(estimate->least_seconds),
                           number_cell(estimate->most_seconds),
                           number_cell((double)estimate->memory_bytes),
                           number_cell((double)estimate->solutions)};
    struct table *table = table_create(names, LENGTH(names));
    return print_table(table, table && table_add_row(table, cells), format, err);
}

static void print_axes(const struct study *study)
{
    size_t count = 0;
    for (size_t i = 0; i < study_column_count(study); i++)
        if (study_column(study, i)->is_axis)
            printf("%s%s", count++ ? ", " : "Axes:         ", study_column(study, i)->key);
    if (count)
        putchar('\n');
}

bool print_estimate(const struct study *study, const struct sweep_options *options,
                    enum table_format format, struct error *err)
{
    struct sweep_estimate estimate;
    if (!sweep_estimate(study, options, &estimate, err))
        return false;
    if (format != FORMAT_TABLE)
        return print_estimate_row(&estimate, format, err);
    print_axes(study);
    printf("Points:       %zu", estimate.points);
    if (estimate.impossible_points)
        printf(" (%zu impossible)", estimate.impossible_points);
    if (estimate.reuse.points || estimate.reuse.other_points)
        printf("\nStored:       %zu point%s", estimate.reuse.points,
               estimate.reuse.points == 1 ? "" : "s");
    if (estimate.reuse.other_points)
        printf(", and some replicates of %zu more", estimate.reuse.other_points);
    printf("\nSimulations:  %zu\n", estimate.simulations);
    if (estimate.solutions)
        printf("Solutions:    %zu, by the analytic engine\n", estimate.solutions);
    struct quantity_text least = quantity_approximate(estimate.least_seconds, QUANTITY_TIME);
    struct quantity_text most = quantity_approximate(estimate.most_seconds, QUANTITY_TIME);
    printf("Time:         about %s", least.text);
    if (strcmp(least.text, most.text) != 0)
        printf(" to %s", most.text);
    printf(" on %d thread%s\n", estimate.threads, estimate.threads == 1 ? "" : "s");
    printf("Memory:       about %s\n",
           quantity_approximate((double)estimate.memory_bytes, QUANTITY_SIZE).text);
    return true;
}

struct results *sweep_with_progress(struct study *study, struct sweep_options options,
                                    double *seconds, struct error *err)
{
    struct reading_log log = {0};
    study_set_log(study, &log);
    struct progress progress = progress_start();
    options.progress = progress_update;
    options.progress_context = &progress;
    struct results *results = sweep_run(study, &options, err);
    *seconds = progress_finish(&progress);
    print_reading_log(&log);
    study_set_log(study, NULL);
    reading_log_release(&log);
    return results;
}

static void print_warning(const char *words, size_t count, size_t total, const char *advice)
{
    if (count && total > 1)
        fprintf(stderr, "warning: %s (%zu of %zu points): %s\n", words, count, total, advice);
    else if (count)
        fprintf(stderr, "warning: %s: %s\n", words, advice);
}

void print_warnings(const struct results *results)
{
    size_t counts[WARNINGS] = {0}, impossible = 0;
    const char *first_reason = NULL;
    for (size_t i = 0; i < results->point_count; i++) {
        const struct point_result *point = &results->points[i];
        if (point->impossible) {
            first_reason = impossible++ ? first_reason : point->impossible;
            continue;
        }
        uint32_t warnings = point_warnings(point);
        for (int warning = 0; warning < WARNINGS; warning++)
            counts[warning] += warnings >> warning & 1;
    }
    char reason[256];
    snprintf(reason, sizeof reason, "%s%s", first_reason ? first_reason : "",
             impossible > 1 ? "; the status column has each point's reason" : "");
    print_warning("impossible", impossible, results->point_count, reason);
    for (int warning = 0; warning < WARNINGS; warning++)
        print_warning(warning_specs[warning].words, counts[warning], results->point_count,
                      warning_specs[warning].advice);
}

void print_gaps(const struct results *results, FILE *stream)
{
    const struct engine_gaps *gaps = &results->gaps;
    if (gaps->pairs)
        fprintf(stream,
                "The engines differ by %.2f points of miss rate (at worst %.2f) and %.1f%% of "
                "speedup (at worst %.1f%%), on average over %zu pair%s.\n",
                100 * gaps->miss_rate.mean, 100 * gaps->miss_rate.worst, 100 * gaps->speedup.mean,
                100 * gaps->speedup.worst, gaps->pairs, gaps->pairs == 1 ? "" : "s");
}

bool print_results(const struct table *results, enum table_format format, struct error *err)
{
    if (format != FORMAT_TABLE)
        return table_write(results, format, stdout, "standard output", err);
    struct table *table = terminal_table(results);
    return print_table(table, table, format, err);
}
