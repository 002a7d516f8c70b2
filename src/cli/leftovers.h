/* Removes from a result folder what an earlier run wrote and this one did not. A file counts as
 * ours only if it says so itself, or is on the folder's list. */
#pragma once

#include "models/base/error.h"

/* Removes the file if the mark stands near its start. */
bool remove_if_marked(const char *path, const char *mark, struct error *err);

/* Every figure of ours in the folder. A copy that a user made under another name stays. */
bool remove_figures(const char *folder, struct error *err);

/* Each table on the folder's list but those named, which become the list. */
bool remove_other_tables(const char *folder, const char *const *files, size_t count,
                         struct error *err);
