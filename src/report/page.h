/* Lays out a figure: its title, notes and key above a grid of plots, one for each metric and
 * panel. plots/page.gp draws what page_write describes. Lengths are in points. */
#pragma once

#include "src/report/scale.h"

struct plot {
    const struct metric_spec *metric;
    bool is_blank;
    size_t panel;
    struct value_scale scale;
};

struct page {
    const struct chart *chart;
    struct plot *plots; /* Metric by metric. */
    size_t plot_count;

    /* A type of figure may change these before page_arrange. */
    double left, right; /* Margins of each plot. */
    double least_plot_width, plot_height;
    struct label *key;
    size_t key_count;
    const char *note;       /* A sentence on how to read it, or "". */
    const char *x_title;    /* NULL for the names of the axes along x. */
    const char *blank_text; /* In a plot with nothing to show. */
    double strip_height;    /* Between the x axis and its labels. */
    bool ranges_shared;     /* By all panels of a metric. */

    struct place_scale x; /* To be given its places before page_arrange. */
    size_t columns;
    double width, plot_width;
    double axis_width; /* The part of the left margin that the y axis takes. */
};

/* Each function that returns bool yields false when out of memory. */
bool page_start(const struct chart *chart, const struct metric_spec *const *metrics,
                size_t metric_count, struct page *page);

/* The same for the metrics that the figure names. */
bool page_start_as_asked(const struct chart *chart, struct page *page);

/* Of the means that share the plot's range, each widened by that multiple of its interval. */
struct extent page_extent(const struct page *page, const struct plot *plot, double intervals);

struct extent extent_with_estimate(struct extent extent, struct estimate value, double intervals);

/* The margin that the tics and label of any plot's scale fit in. */
double page_value_axis_width(const struct page *page);

/* The same for one plot, whether or not it is among the page's. */
double page_axis_width(const struct page *page, const struct plot *plot);
struct label page_value_label(const struct page *page, const struct plot *plot);

/* Starts the key with the chart's layers, if there are several, after `before` entries that the
 * caller sets. page_add_key then has room for two more. NULL when out of memory. */
struct label *page_key_of_layers(struct page *page, size_t before);
void page_add_key(struct page *page, const char *text);

/* The widest that a plot can be on a page of two columns. */
double page_widest_plot(const struct page *page);

/* Chooses the columns, the widths and the tics along x. */
void page_arrange(struct page *page);

bool page_write(const struct page *page, FILE *script);

/* Opens the block of a plot's layer in the data file, under the name that the templates use. */
void page_begin_block(const struct page *page, size_t plot, size_t layer, FILE *data);

/* Each type of figure: arranges the chart, then writes its settings and its data. */
bool write_line_figure(struct chart *chart, FILE *script, FILE *data);
bool write_heatmap_figure(struct chart *chart, FILE *script, FILE *data);
bool write_stacked_figure(struct chart *chart, FILE *script, FILE *data);
bool write_bars_figure(struct chart *chart, FILE *script, FILE *data);
bool write_scatter_figure(struct chart *chart, FILE *script, FILE *data);
bool write_sensitivity_figure(struct chart *chart, FILE *script, FILE *data);
bool write_timeline_figure(struct chart *chart, FILE *script, FILE *data);
