/* Where a stream's arrays lie, and how they are swept. */
#pragma once

#include "src/study/workload_params.h"

struct stream_geometry {
    uint64_t arrays, written, stride_bytes, array_bytes, spacing_bytes, lap_steps;
};

struct stream_geometry stream_geometry_of(const struct workload_params *params);
