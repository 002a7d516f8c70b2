#include "src/study/schema.h"

const char *const workload_type_names[] = {"zipf", "stream",  "graph", "trace",
                                           "mix",  "profile", NULL};

#define BIT(value) (1U << (value))
#define ZIPF BIT(WORKLOAD_ZIPF)
#define STREAM BIT(WORKLOAD_STREAM)
#define GRAPH BIT(WORKLOAD_GRAPH)
#define TRACE BIT(WORKLOAD_TRACE)
#define MIX BIT(WORKLOAD_MIX)
#define PROFILE BIT(WORKLOAD_PROFILE)
#define BANSHEE BIT(SCHEME_BANSHEE)
#define ALLOY BIT(SCHEME_ALLOY)
#define UNISON BIT(SCHEME_UNISON)
#define TDC BIT(SCHEME_TDC)
#define HMA BIT(SCHEME_HMA)
#define PAGED (BANSHEE | UNISON | TDC | HMA | BIT(SCHEME_STATIC))

#define FOR_TYPES(types) .when.workload_types = (types)
#define FOR_SCHEMES(set) .when.schemes = (set)
#define FOR_COUNTERS FOR_SCHEMES(BANSHEE), .when.policies = ~BIT(POLICY_LRU)
#define FOR_SIMULATION .when.engines = BIT(ENGINE_SIMULATE)
#define FOR_IN_PACKAGE FOR_SCHEMES(~BIT(SCHEME_NOCACHE))

#define WORDS(...)                                                                                 \
    .choices = (const char *const[])                                                               \
    {                                                                                              \
        __VA_ARGS__, NULL                                                                          \
    }
#define RANGE(low, high) .min = (low), .max = (high)
#define LONGEST_RUN 1e15

/* Key, field of struct point, kind, default, axis label, help; then limits and conditions. */
#define ROW(key_, field, kind_, default_, label_, help_, ...)                                      \
    {                                                                                              \
        .key = (key_), .offset = offsetof(struct point, field), .kind = PARAM_##kind_,             \
        .default_text = (default_), .label = (label_), .help = (help_), __VA_ARGS__                \
    }

/* clang-format off */
const struct param_spec param_specs[] = {
    ROW("preset", preset, PRESET, "paper", "Preset",
        "the system to start from; other keys override its values", ),
#include "src/study/parameters/workload.inc"
#include "src/study/parameters/trace.inc"
#include "src/study/parameters/mix.inc"
#include "src/study/parameters/cache.inc"
#include "src/study/parameters/system.inc"
#include "src/study/parameters/run.inc"
};
/* clang-format on */

const size_t param_count = LENGTH(param_specs);

_Static_assert(LENGTH(param_specs) <= MAX_PARAMS, "raise MAX_PARAMS");
_Static_assert(sizeof(enum workload_type) == sizeof(int), "a choice is stored as an int");
