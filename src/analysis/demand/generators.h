/* The demand of the workloads that have a closed form. */
#pragma once

#include "models/analytic/demand.h"
#include "src/study/workload_params.h"

/* A generator's part in the whole workload. */
struct program_part {
    double share; /* Of the requests, over all its copies. */
    uint64_t copies;
    double start_byte, spacing_bytes; /* Of the first copy, and from each to the next. */
    size_t most_classes;              /* At least 2. */
};

/* Each adds a region and its classes; a stream's written arrays get a second. */
void demand_add_zipf(const struct workload_params *params, const struct program_part *part,
                     struct demand *demand);
void demand_add_stream(const struct workload_params *params, const struct program_part *part,
                       struct demand *demand);

bool has_closed_form(const struct workload_params *params);

/* Sets the classes, the regions and what follows from them, for the demand's page size. */
bool demand_from_parameters(const struct workload_params *params, struct demand *demand,
                            struct error *err);

/* Adds the class to the last region, with these visits at every scale. */
static inline void demand_add_class(struct demand *demand, struct page_class *class,
                                    struct visit_pattern visit)
{
    class->region = demand->region_count - 1;
    for (size_t scale = 0; scale < VISIT_SCALES; scale++)
        class->visits[scale] = visit;
    demand->classes[demand->class_count++] = *class;
}
