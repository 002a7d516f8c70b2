/* Draws figures from a study's tables, through gnuplot. */
#pragma once

#include "src/report/table.h"
#include "src/study/figure_spec.h"

struct answers;

struct figure_sources {
    const struct table *results;
    const struct table *timeline;  /* Or NULL. */
    const struct answers *answers; /* Or NULL: then there are no means or sensitivities. */
};

struct drawn_figure {
    const char *name;    /* Of its files, without an ending. */
    const char *caption; /* Plain text, which may hold a user's names. */
};

struct drawn_figures {
    struct drawn_figure *items;
    size_t count;
};

/* Writes NAME.{gp,dat,svg,pdf,png} for each figure into `folder`, which is made if its parent
 * exists. With an empty list, figures are chosen from the tables. *drawn lives in the arena and
 * lists those whose .gp and .dat were written, also on failure. Without gnuplot all of those are
 * written, and the error says what to install. */
bool figures_draw(struct arena *arena, const struct figure_sources *sources,
                  const struct figure_list *asked, const char *folder, struct drawn_figures *drawn,
                  struct error *err);
