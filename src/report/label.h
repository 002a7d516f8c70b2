/* The words on a figure, and the room that they take. Lengths are in points. */
#pragma once

#include "models/system/metrics.h"
#include "src/report/grid.h"

enum { FONT_POINTS = 8, LINE_POINTS = 10 };

/* Printable UTF-8, but for the line breaks of label_wrap. Start with `struct label a = {""}`. */
struct label {
    char text[768];
};

/* What is not printable becomes a space, and what does not fit is dropped. */
__attribute__((format(printf, 2, 3))) void label_add(struct label *label, const char *format, ...);

/* Adds the text, after the separator unless the label is empty. */
void label_join(struct label *label, const char *separator, const char *text);

/* Of the widest line: an estimate that errs on the wide side. */
double label_width(const char *text);
size_t label_lines(const char *text);

/* Cuts out the middle, since long names tend to differ at their ends. */
struct label label_shorten(const char *text, double width);

/* The same for one of several labels. If it would then read as another does, it starts just before
 * they differ. */
struct label label_shorten_among(const struct label *labels, size_t count, size_t index,
                                 double width);

/* Breaks lines at spaces, and shortens any word that is too wide. */
struct label label_wrap(const char *text, double width);

/* "Page size" */
struct label dimension_label(const struct dimension *dimension);

/* "4 KiB" */
struct label level_label(const struct dimension *dimension, struct cell level);

/* "Page size = 4 KiB" */
struct label setting_label(const struct dimension *dimension, struct cell level);

/* The same for a key or a panel, where a workload's or design's name can stand alone. */
struct label entry_label(const struct dimension *dimension, struct cell level);

/* "Read latency (ns)"; `multiple` is "" or a word such as "millions". */
struct label metric_label(const struct metric_spec *spec, const char *multiple);
