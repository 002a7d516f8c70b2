#include "src/sweep/history.h"

#include "src/sweep/timeline.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

enum { LOG_STEP_BITS = 2 }; /* Four steps for each doubling. */

void history_start(struct history *history, bool is_even)
{
    *history = (struct history){.count = 1, .is_even = is_even};
}

/* The first end of a step after this position. Those of a thinner spacing are among them. */
static uint64_t step_end_after(const struct history *history, uint64_t position)
{
    uint64_t step = SPAN_REQUESTS;
    if (history->is_even)
        step <<= history->thinnings;
    else if (position > 0)
        step =
            MAX(step, UINT64_C(1) << floor_log2(position) << history->thinnings >> LOG_STEP_BITS);
    return (position / step + 1) * step;
}

static bool stays(const struct history *history, uint64_t before, uint64_t position)
{
    return position == history->warmup || position >= step_end_after(history, before);
}

static void thin(struct history *history)
{
    struct mark *marks = history->marks;
    history->thinnings++;
    size_t kept = 1;
    for (size_t i = 1; i < history->count; i++)
        if (stays(history, marks[kept - 1].requests, marks[i].requests))
            marks[kept++] = marks[i];
    history->count = kept;
}

void history_add(struct history *history, struct mark mark, uint64_t warmup)
{
    const struct mark *last = &history->marks[history->count - 1];
    history->warmup = warmup;
    if (history->count > 1 && !stays(history, last[-1].requests, last->requests))
        history->count--;
    while (history->count == LENGTH(history->marks))
        thin(history);
    history->marks[history->count++] = mark;
}

static uint64_t end_of(const struct history *history)
{
    return history->marks[history->count - 1].requests;
}

uint64_t history_next_position(const struct history *history)
{
    return step_end_after(history, end_of(history));
}

const struct history *history_longest(const struct history *histories, size_t count)
{
    const struct history *longest = histories;
    for (size_t i = 1; i < count; i++)
        if (end_of(&histories[i]) > end_of(longest))
            longest = &histories[i];
    return longest;
}

/* The position lies within the history. */
static double misses_at(const struct history *history, uint64_t position)
{
    const struct mark *after = &history->marks[1];
    while (after->requests < position)
        after++;
    double share_left =
        (double)(after->requests - position) / (double)(after->requests - after[-1].requests);
    return after->misses - share_left * (after->misses - after[-1].misses);
}

struct history_interval history_summarize(const struct history *histories, size_t count,
                                          size_t interval)
{
    const struct history *longest = history_longest(histories, count);
    uint64_t from = longest->marks[interval].requests, to = longest->marks[interval + 1].requests;
    double mean = 0, squares = 0, runs = 0;
    for (const struct history *history = histories; history < histories + count; history++) {
        if (end_of(history) < to)
            continue;
        double rate = (misses_at(history, to) - misses_at(history, from)) / (double)(to - from);
        double deviation = rate - mean;
        mean += deviation / ++runs;
        squares += deviation * (rate - mean);
    }
    return (struct history_interval){
        .from_requests = from,
        .to_requests = to,
        .is_measured = from >= longest->warmup,
        .miss_rate = fmin(fmax(mean, 0), 1), /* A set sample's misses can outnumber the requests. */
        .miss_rate_ci95 =
            runs > 1 ? gsl_cdf_tdist_Pinv(0.975, runs - 1) * sqrt(squares / (runs - 1) / runs)
                     : NAN,
        .replicates = (size_t)runs,
    };
}
