/* Where bars stand: a group for each entry along x, with a bar for each layer. */
#pragma once

#include "src/report/page.h"

enum { MOST_GROUPS = 48, MOST_BARS_IN_GROUP = 16 };

/* Gives workloads and designs their places, and fills the chart. */
bool bar_groups_fill(struct chart *chart);

/* Call it once the margins are set, in place of page_arrange. False when out of memory. */
bool bar_groups_arrange(struct page *page);

/* Both are in steps from one group to the next. */
double bar_width(const struct chart *chart);
double bar_place(const struct chart *chart, size_t layer, size_t place);

/* Writes a metric's plots, from the first, and scales them to the extents that those return. */
void bar_groups_write_metric(struct page *page, size_t first,
                             struct extent (*write_plot)(struct page *, size_t index, FILE *data),
                             FILE *data);

/* Writes the page, and the settings that templates of bars share. */
bool bar_groups_write(const struct page *page, FILE *script);

/* Ends a bar's line of data with what it stands for. */
void bar_describe(const struct chart *chart, size_t layer, size_t place, FILE *data);
