/* What a pass keeps of each page, and the classes that pages are sorted into afterwards. */
#pragma once

#include "models/analytic/demand.h"

/* Sums over a page's finished visits at one scale. */
struct visit_sums {
    float count, writing, opened_by_write;
    float squared_requests, squared_gaps;
};

/* Times count requests from 1, so that 0 is never. */
struct page_history {
    uint64_t first_ever, last, last_read, last_write;
    uint64_t first, requests, writes; /* Since the steady part began. */
    struct {
        uint64_t start, earlier_requests; /* Of the visit under way. */
        struct visit_sums sums;
    } scales[VISIT_SCALES];
};

void page_history_start_visits(struct page_history *page, uint64_t time, bool is_write);

static inline void page_history_note(struct page_history *page, uint64_t time, bool is_write,
                                     bool is_steady)
{
    if (is_steady) {
        if (!page->requests || time - page->last > 1)
            page_history_start_visits(page, time, is_write);
        page->requests++;
        page->writes += is_write;
    }
    page->first_ever = page->last ? page->first_ever : time;
    page->last = *(is_write ? &page->last_write : &page->last_read) = time;
}

/* Sets the classes and their one region, from a sample whose pages each stand for `weight`. The
 * steady part has `steady_requests`. Ends the pages' visits. False when out of memory. */
bool demand_classify(struct page_history *pages, size_t count, double weight,
                     double steady_requests, struct demand *demand);
