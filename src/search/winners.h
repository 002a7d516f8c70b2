/* A finished search as tables and as a study. */
#pragma once

#include "src/report/table.h"
#include "src/search/search.h"

/* A row for each contest, from the fresh seed. For a terminal, values have units and fewer
 * columns. NULL when out of memory. */
struct table *winners_table(const struct search *search, bool is_for_terminal);

/* The default and the winners as the designs of the `resolved` study, on the fresh seed. The text
 * is from malloc; NULL on failure. */
char *winners_study(const struct search *search, const char *resolved, struct error *err);

static inline bool has_feasible_winner(const struct search *search, size_t contest)
{
    return search->winners[contest].design != DEFAULT_DESIGN &&
           search->winners[contest].excess <= 0;
}
