/* Workloads as the analytic engine sees them. */
#pragma once

#include "models/analytic/demand.h"

/* `words` are KEY=VALUE, between spaces. The caller frees the result. */
struct demand *demand_for(const char *words, uint64_t page_bytes);
