/* A table as the JSON that the page's script reads. */
#pragma once

#include "src/report/grid.h"
#include "src/report/html/report.h"

/* `results` is the grid of the report's first table. False when out of memory. */
bool html_write_table(const struct html_table *table, const struct grid *results, FILE *stream);
