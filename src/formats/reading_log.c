#include "src/formats/reading_log.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void file_report_start(struct file_report *report, const char *name, const char *format,
                       const char *description)
{
    *report = (struct file_report){.format = format, .description = description};
    snprintf(report->name, sizeof report->name, "%s", name);
}

void file_report_remark(struct file_report *report, enum remark_level level, const char *format,
                        ...)
{
    if (report->remark_count == MAX_REMARKS)
        return;
    struct reading_remark *remark = &report->remarks[report->remark_count++];
    remark->level = level;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(remark->text, sizeof remark->text, format, arguments);
    va_end(arguments);
}

static void add(struct reading_log *log, const struct file_report *report)
{
    for (size_t i = 0; i < log->count; i++) {
        struct file_report *old = &log->reports[i];
        if (strcmp(old->name, report->name) != 0 || strcmp(old->format, report->format) != 0)
            continue;
        if (report->records >= old->records && (report->is_whole || !old->is_whole))
            *old = *report;
        return;
    }
    struct file_report *reports = reallocarray(log->reports, log->count + 1, sizeof *reports);
    if (!reports)
        return;
    log->reports = reports;
    reports[log->count++] = *report;
}

void reading_log_add(struct reading_log *log, const struct file_report *report)
{
#pragma omp critical(reading_log)
    if (log)
        add(log, report);
}

void reading_log_release(struct reading_log *log)
{
    free(log->reports);
    *log = (struct reading_log){0};
}
