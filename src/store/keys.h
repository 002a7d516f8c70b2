/* A key for each point: a digest of all that its replicates' results depend on. */
#pragma once

#include "src/store/bytes.h"
#include "src/study/study.h"

/* Raise it with every change that alters a result, so that stored points are computed again.
 * test_store.c holds a digest of some results to it. */
enum { MODEL_VERSION = 1 };

struct study_identity {
    struct digest program; /* The model version, and the names of the parameters and results. */
    struct digest values;  /* Of every point in order, with how many replicates it wants. */
    struct digest inputs;  /* The files and devices of every point in order. */
};

struct point_keys;

/* Reads every input file through. NULL on failure. */
struct point_keys *point_keys_create(const struct study *study, struct error *err);
void point_keys_destroy(struct point_keys *keys);

/* NULL for a point that reads a pipe, or a file that cannot be read. */
const struct digest *point_key(const struct point_keys *keys, size_t point);
bool point_keys_are_complete(const struct point_keys *keys);

/* Fails if a file that the point reads has been written to since it was keyed. */
bool point_keys_check_files(const struct point_keys *keys, size_t point, struct error *err);

const struct study_identity *point_keys_identity(const struct point_keys *keys);

/* These two read no file. */
struct digest identity_of_program(void);
struct digest identity_of_values(const struct study *study);
