/* What readers chose, skipped and doubted, kept for the command to print. Point a workload's `log`
 * at one; it has a report on each file once the workload is closed. */
#pragma once

#include "models/base/common.h"

enum { MAX_REMARKS = 8, REMARK_BYTES = 256, REPORT_NAME_BYTES = 512 };

enum remark_level { REMARK_NOTE, REMARK_WARNING };

struct file_report {
    char name[REPORT_NAME_BYTES];
    const char *format, *description;
    bool is_whole;    /* The file was read to its end. */
    uint64_t records; /* A graph's are its edges. */
    /* Before the on-chip cache. `reads` leaves out instruction fetches, which `fetches` counts
     * even where `workload.fetches` drops them. */
    uint64_t reads, writes, fetches;
    uint64_t skipped_lines; /* Titles, a program's own output, and records of no access. */
    size_t remark_count;
    struct reading_remark {
        enum remark_level level;
        char text[REMARK_BYTES];
    } remarks[MAX_REMARKS];
};

/* Start it zeroed. */
struct reading_log {
    struct file_report *reports;
    size_t count;
};

void file_report_start(struct file_report *report, const char *name, const char *format,
                       const char *description);

__attribute__((format(printf, 3, 4))) void
file_report_remark(struct file_report *report, enum remark_level level, const char *format, ...);

/* Of two reports on one file, keeps the one that read further. Any thread may call it, and `log`
 * may be NULL. A report for which there is no memory is lost. */
void reading_log_add(struct reading_log *log, const struct file_report *report);

void reading_log_release(struct reading_log *log);
