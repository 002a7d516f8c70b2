/* The folder that `run` writes. It never overwrites a folder that holds something else. */
#pragma once

#include "models/base/error.h"
#include "src/base/arena.h"

/* results/NAME, with the name made safe. NULL when out of memory. */
const char *result_folder_default(struct arena *arena, const char *study_name);

/* Fails unless the folder is missing, empty or one of ours, and can be written. Leaves no trace. */
bool result_folder_check(const char *folder, struct error *err);

/* Makes the folder, and marks it as ours. */
bool result_folder_create(const char *folder, struct error *err);

/* Of the result folders that hold this one, one or two levels up, the nearer; or NULL. */
const char *result_folder_above(struct arena *arena, const char *folder);

/* The right to write in a folder, which ends with the process. Start with {0}. */
struct folder_claim {
    const char *known_entry; /* One that an unmarked folder may hold, or NULL. */
    const char *folder;      /* NULL unless it is held. */
    int marker;
    bool made_marker;
    size_t made_folders;
};

/* Checks, makes and marks the folder. Fails if another process has claimed it. */
bool result_folder_claim(struct folder_claim *claim, const char *folder, struct error *err);

/* Takes back what the claim made, if nothing else was written there. */
void result_folder_release(struct folder_claim *claim);

bool result_folder_save(const char *path, const char *text, struct error *err);
