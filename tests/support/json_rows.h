/* Reads the rows that --format json prints. */
#pragma once

#include "tests/support/testing.h"

#include <jansson.h>

static inline json_t *cell_of(const json_t *rows, size_t row, const char *column)
{
    json_t *cell = json_object_get(json_array_get(rows, row), column);
    assert_non_null(cell);
    return cell;
}
