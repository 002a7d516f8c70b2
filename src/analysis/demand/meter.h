/* Measures a demand at one page size, from requests as they pass. Memory is bounded: it follows a
 * sample of the pages, which it thins as they grow in number. */
#pragma once

#include "models/analytic/demand.h"

struct meter;

/* The footprint and the requests to come are estimates, or 0. NULL when out of memory. */
struct meter *meter_create(uint64_t page_bytes, uint64_t seed, double footprint_bytes,
                           double requests);

/* Each returns false when out of memory. */
bool meter_feed(struct meter *meter, const request *requests, size_t count,
                const struct request_totals *totals);
bool meter_finish(struct meter *meter, struct demand *demand);

/* The classes describe what comes after this call, which is made once. */
void meter_start_steady_part(struct meter *meter);

void meter_destroy(struct meter *meter);
