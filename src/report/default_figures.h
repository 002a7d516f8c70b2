/* The figures of a study that asks for none. */
#pragma once

#include "src/report/figures.h"
#include "src/report/grid.h"
#include "src/study/figure_spec.h"

/* The list lives in the arena. False when out of memory. */
bool default_figures(struct arena *arena, const struct grid *grid,
                     const struct figure_sources *sources, struct figure_list *figures);
