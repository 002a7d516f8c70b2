/* Runs one of the cluster's programs, without a shell. */
#pragma once

#include "models/base/error.h"
#include "src/base/arena.h"

bool tool_is_on_path(const char *name);

/* NULL ends the words, of which the first is the program. Sets *output to its standard output. If
 * it fails, the error has what it said. */
bool tool_run(struct arena *arena, const char *const *words, const char **output,
              struct error *err);
