/* The rows that one figure shows, arranged by panel, by layer and along x. Axes that it does not
 * show are held at one value, so each place holds one row and nothing is averaged. */
#pragma once

#include "src/report/figures.h"
#include "src/report/selection.h"

/* The combinations of some dimensions' values, in order. With no dimensions there is one. */
struct facet {
    const struct dimension *dimensions[MAX_FIGURE_COLUMNS + 4];
    size_t dimension_count;
    bool spreads; /* A row that ignores a dimension belongs to each of its values. */
    size_t limit; /* Of entries; any more are thinned out evenly. */
    size_t *rows; /* For each entry, a row that has its values. */
    size_t count;
};

struct chart {
    struct arena *arena;
    const struct grid *grid;
    const struct figure_spec *spec;
    const struct figure_sources *sources;
    bool holds_nothing;         /* Hidden axes keep all their values: see `selection`. */
    struct selection selection; /* The rows that chart_fill kept. */
    struct facet panels;
    struct facet layers; /* The series of a line plot, or the rows of a heat map. */
    struct facet across;
    struct label held;     /* "Ways = 4, Page size = 4 KiB" */
    struct label cautions; /* Sentences on what is left out or doubtful. */
    size_t *places;        /* See chart_row. */
    bool overlays_engines; /* Each place then has a second row: see chart_model_row. */
    struct cell *cells;    /* Room for a row of the table. */
};

/* Sets up an empty chart, after checking that the table has the columns that the figure names. */
bool chart_start(struct arena *arena, const struct grid *grid, const struct figure_spec *spec,
                 struct chart *chart, struct error *err);

/* Gives the dimension to the facet, unless it is NULL or the chart has it already. */
void chart_place(struct chart *chart, struct facet *facet, const struct dimension *dimension);

/* Does that for `design` and `cache.scheme` where they are axes: they are compared, not held. */
void chart_place_designs(struct chart *chart, struct facet *facet);

/* Shows both engines at each place, if the figure says nothing of them and the table has both. */
void chart_overlay_engines(struct chart *chart);

/* Once the facets have their dimensions and limits, finds the rows. False when out of memory. */
bool chart_fill(struct chart *chart);

#define NO_ROW ((size_t)-1)

/* The row at that place, which may be an impossible point, or NO_ROW. */
size_t chart_row(const struct chart *chart, size_t panel, size_t layer, size_t place);

/* Where engines are overlaid, chart_row is the simulated row, and this the analytic one. */
size_t chart_model_row(const struct chart *chart, size_t panel, size_t layer, size_t place);

struct estimate {
    double mean, ci95; /* NaN where there is none. */
};

/* Of any column. The row may be NO_ROW. */
struct estimate chart_value(const struct chart *chart, size_t row, const char *column);

/* Of a row that has been read. Empty or NaN if the table has no such column. */
struct cell cell_named(const struct table *table, const struct cell *cells, const char *name);
double number_named(const struct table *table, const struct cell *cells, const char *name);

/* What a column of results holds, or NULL if it is not one. */
const struct metric_spec *result_spec(const char *column);

bool facet_includes(const struct facet *facet, size_t entry, size_t row);

/* An entry's values, named ("Ways = 4") or bare ("4"). Those that all entries share are left out,
 * unless they are bare and alone. */
struct label facet_label(const struct facet *facet, size_t entry, bool named);
