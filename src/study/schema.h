/* The one table of parameters. It drives YAML, KEY=VALUE, validation, columns and the manual. */
#pragma once

#include "src/base/nearest.h"
#include "src/study/point.h"
#include "src/study/quantity.h"

enum param_kind {
    PARAM_NUMBER = QUANTITY_NUMBER,
    PARAM_COUNT = QUANTITY_COUNT,
    PARAM_SIZE = QUANTITY_SIZE,
    PARAM_TIME = QUANTITY_TIME,
    PARAM_FREQUENCY = QUANTITY_FREQUENCY,
    PARAM_PERIOD = QUANTITY_PERIOD,
    PARAM_FLAG,   /* The words true and false. */
    PARAM_CHOICE, /* One of `choices`. */
    PARAM_TEXT,
    PARAM_PATH,
    PARAM_DEVICE,
    PARAM_PRESET,
    PARAM_PROGRAMS,
};

/* A numeric kind can be cast to enum quantity_kind. */
static inline bool param_is_numeric(enum param_kind kind)
{
    return kind <= PARAM_PERIOD;
}

enum param_option {
    ALLOW_AUTO = 1 << 0,
    ALLOW_NONE = 1 << 1, /* The word `none`, stored as 0. */
    POWER_OF_TWO = 1 << 2,
    IN_MIX_ONLY = 1 << 3,  /* Describes a program of a mix. */
    FOR_AUTO_LLC = 1 << 4, /* Applies only to a workload with `llc: auto`. */
    NAMES_METRIC = 1 << 5, /* A text that is the name of a simulation's metric. */
};

/* When a parameter applies: a bit for each value of the enum, or 0 for all of them. */
struct param_condition {
    unsigned workload_types, schemes, policies, engines;
};

struct param_spec {
    const char *key;   /* Dotted: "cache.page_size". */
    const char *label; /* For an axis: "Page size". */
    size_t offset;     /* In struct point. */
    enum param_kind kind;
    unsigned options;
    const char *default_text; /* As a user would write it; NULL if there is none. */
    double min, max;
    int64_t multiple_of; /* 0 for any. */
    const char *const *choices;
    struct param_condition when;
    const char *help;
};

enum { MAX_PARAMS = 128 };

extern const struct param_spec param_specs[];
extern const size_t param_count;

/* NULL if there is no such key. */
const struct param_spec *param_find(const char *key);

/* The unit of its numbers in a table: "B", "s", "Hz", "s or requests" or "". */
const char *param_unit(const struct param_spec *spec);

/* Indexed by enum workload_type, and ended by NULL. */
extern const char *const workload_type_names[];

#define WORKLOAD_PREFIX "workload."

bool param_is_of_workload(const struct param_spec *spec);

/* Whether it applies to any type whose bit is set. */
bool param_fits_types(const struct param_spec *spec, unsigned workload_types);

bool param_applies(const struct param_spec *spec, const struct point *point);

/* In words: "1 to 16, or auto"; "banshee with policy fbr", or "" if it always applies. */
struct hint param_allowed(const struct param_spec *spec);
struct hint param_scope(const struct param_spec *spec);

enum value_kind { VALUE_UNUSED, VALUE_NUMBER, VALUE_AUTO, VALUE_WORD };

struct param_value {
    enum value_kind kind; /* VALUE_UNUSED where the point ignores the parameter. */
    double number;        /* In bytes, seconds or hertz. */
    const char *word;     /* Also "auto" for VALUE_AUTO. Lives as long as the study. */
};
