/* Reads the library's KEY=VALUE text by the schema, without the study loader and its libraries. */
#pragma once

#include "src/study/point.h"

/* Fills in point->cache and point->run.seed, for a design that the library can serve. */
bool design_text_read(const char *text, struct point *point, struct error *err);
