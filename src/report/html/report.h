/* report.html: findings, figures, tables and the study in one file that needs nothing else. */
#pragma once

#include "src/answers/answers.h"

/* A line near the start of every such file. */
#define HTML_REPORT_MARK "<meta name=\"generator\" content=\"banshee-dse\">"

/* Of each table. 10,000 rows of results take about 6 MB. */
enum { HTML_MOST_ROWS = 20000 };

struct html_figure {
    const char *name, *caption;
    const char *svg; /* The file's text, or NULL if it was not drawn. */
};

struct html_table {
    const char *file; /* The name of its CSV file. */
    const struct table *table;
};

struct html_report {
    const char *name, *study_text;
    const struct finding *findings;
    const struct html_figure *figures;
    const struct html_table *tables; /* The results come first. */
    size_t finding_count, figure_count, table_count;
};

bool html_report_save(const struct html_report *report, const char *path, struct error *err);
