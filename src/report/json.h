/* Cells as JSON values. */
#pragma once

#include "src/report/table.h"

#include <jansson.h>

/* A new reference; NULL when out of memory. Bytes that are not UTF-8 become question marks. */
json_t *json_from_cell(struct cell cell);
