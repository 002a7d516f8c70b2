/* Conservation of bytes: what each memory moved, against what the design's events must move. */
#include "src/check/layers.h"

enum direction { READ, WRITTEN, BOTH, DIRECTIONS };

/* Fewer events than this explain a gap too easily by chance. */
enum { TELLING_EVENTS = 8 };

static void bound(double *count, enum extreme extreme, double least, double most)
{
    *count = known_or(*count, extreme == LEAST ? least : most);
}

struct traffic extreme_traffic(const struct observed_run *run, const struct cache_design *design,
                               enum extreme extreme)
{
    struct counts counts = run->cache.counts;
    struct cache_design bounded = *design;
    double *of = counts.of, requests = counts_requests(&counts);
    double page_lines = (double)design->page_bytes / LINE_BYTES, group = FOOTPRINT_GROUP_LINES;
    bool has_large = design->large_ways != 0;
    bound(&of[COUNT_FILLS], extreme, 0, counts_misses(&counts));
    bound(&of[COUNT_DIRTY_EVICTIONS], extreme, 0, of[COUNT_FILLS]);
    bound(&of[COUNT_TAG_PROBES], extreme, 0, of[COUNT_WRITES]);
    bound(&of[COUNT_COUNTER_ACCESSES], extreme, 0, requests);
    double dirty = of[COUNT_DIRTY_EVICTIONS], accesses = of[COUNT_COUNTER_ACCESSES];
    bound(&of[COUNT_COUNTER_WRITES], extreme, design->rules == RULES_ZSIM ? accesses : 0, accesses);
    bound(&of[COUNT_USED_LINES], extreme, 0, group * requests);
    bound(&of[COUNT_DIRTY_LINES], extreme, group * dirty, page_lines * dirty);
    bound(&of[COUNT_LARGE_FILLS], extreme, 0, has_large ? of[COUNT_FILLS] : 0);
    bound(&of[COUNT_LARGE_DIRTY_EVICTIONS], extreme, 0, has_large ? dirty : 0);
    bound(&of[COUNT_BYPASSED_READS], extreme, design->balance ? of[COUNT_READ_MISSES] : 0, 0);
    bound(&of[COUNT_DRAINED_LINES], extreme, 0, design->balance ? dirty : 0);
    if (design->footprint_lines == AUTO) /* Another simulator's may be any fixed size. */
        bounded.footprint_lines = extreme == LEAST ? 1 : page_lines;
    for (int kind = 0; kind < COUNT_KINDS; kind++)
        of[kind] = known_or(of[kind], 0);
    return cache_traffic(&bounded, &counts);
}

/* What one memory should have moved in one direction. */
struct due {
    double bytes[EXTREMES], transfers[EXTREMES];
    double bytes_in_flight, largest_bytes;
};

static void add_due(struct due *due, const struct subject *subject, enum extreme extreme,
                    double bytes, double count)
{
    due->bytes[extreme] += bytes * count;
    due->transfers[extreme] += count;
    if (extreme == MOST && count > 0) {
        due->bytes_in_flight += bytes * subject_in_flight(subject, count);
        due->largest_bytes = fmax(due->largest_bytes, bytes);
    }
}

/* In the fork, a write miss that fills Alloy reads its line instead of writing it. */
static void follow_forks_alloy(struct due *due, const struct subject *subject,
                               enum direction direction, enum extreme extreme)
{
    const double *of = subject->run.cache.counts.of;
    double fewest = fmax(0, of[COUNT_FILLS] - of[COUNT_READ_MISSES]);
    double most = fmin(of[COUNT_FILLS], of[COUNT_WRITE_MISSES]);
    if (direction == READ)
        add_due(due, subject, extreme, LINE_BYTES, extreme == LEAST ? fewest : most);
    else if (direction == WRITTEN)
        add_due(due, subject, extreme, LINE_BYTES, extreme == LEAST ? -most : -fewest);
}

static struct due due_of(const struct subject *subject, const struct cache_design *design,
                         enum memory_side side, enum direction direction)
{
    bool is_fork = subject->run.simulator == SIMULATOR_ZSIM_FORK;
    struct due due = {0};
    for (enum extreme extreme = 0; extreme < EXTREMES; extreme++) {
        struct traffic traffic = extreme_traffic(&subject->run, design, extreme);
        for (size_t i = 0; i < traffic.transfer_count; i++) {
            const struct transfer *transfer = &traffic.transfers[i];
            if (transfer->side == side &&
                (direction == BOTH || transfer_is_write(transfer) == (direction == WRITTEN)))
                add_due(&due, subject, extreme, transfer->bytes, transfer->count);
        }
        if (is_fork && design->scheme == SCHEME_ALLOY && side == OFF_PACKAGE)
            follow_forks_alloy(&due, subject, direction, extreme);
    }
    /* The fork's balancing reads dirty data out, on both sides, without counting evictions. */
    if (is_fork && design->balance && direction != WRITTEN)
        due.bytes[MOST] = due.transfers[MOST] = INFINITY;
    return due;
}

static double bytes_moved(const struct observed_channel *total, enum direction direction)
{
    return direction == READ      ? total->read_bytes
           : direction == WRITTEN ? total->write_bytes
                                  : total->bytes;
}

/* Only the fork counts transfers as the traffic rules do. */
static double transfers_made(const struct observed_run *run, enum memory_side side,
                             enum direction direction)
{
    const struct observed_channel *total = &run->memory[side].total;
    if (run->simulator != SIMULATOR_ZSIM_FORK || total->model != MEMORY_DDR)
        return UNKNOWN;
    return (direction != WRITTEN ? total->reads : 0) + (direction != READ ? total->writes : 0);
}

enum cache_scheme scheme_that_fits(const struct trial *trial)
{
    enum cache_scheme found = SCHEMES;
    for (enum cache_scheme scheme = 0; scheme < SCHEMES; scheme++) {
        struct cache_design design = trial->run->design;
        design.scheme = scheme;
        design.footprint_lines = AUTO;
        design.page_bytes = MAX(design.page_bytes, BASE_PAGE_BYTES);
        bool fits = scheme != SCHEME_HMA && scheme != SCHEME_STATIC;
        for (enum memory_side side = 0; fits && side < MEMORY_SIDES; side++) {
            struct due due = due_of(trial->subject, &design, side, BOTH);
            double made = known_or(transfers_made(trial->run, side, BOTH), 0);
            fits = made <= due.transfers[MOST] &&
                   made >= due.transfers[LEAST] - subject_in_flight(trial->subject, made);
        }
        if (fits && found != SCHEMES)
            return SCHEMES;
        found = fits ? scheme : found;
    }
    return found;
}

/* An event that, at a likely size, accounts for a gap. */
struct culprit {
    const char *event;
    double count, bytes, misfit_bytes;
};

static struct culprit find_culprit(const struct trial *trial, double gap_bytes)
{
    const struct counts *counts = trial->counts;
    const double *of = counts->of, tag = SMALLEST_TRANSFER_BYTES;
    double page = (double)trial->run->design.page_bytes;
    double footprint = trial->run->design.footprint_lines * LINE_BYTES;
    const struct culprit events[] = {
        {"fills", .count = of[COUNT_FILLS]},
        {"dirty evictions", .count = of[COUNT_DIRTY_EVICTIONS]},
        {"clean evictions", .count = of[COUNT_CLEAN_EVICTIONS]},
        {"evictions", .count = counts_evictions(counts)},
        {"counter accesses", .count = of[COUNT_COUNTER_ACCESSES]},
        {"tag probes", .count = of[COUNT_TAG_PROBES]},
        {"reads", .count = of[COUNT_READS]},
        {"writes", .count = of[COUNT_WRITES]},
        {"read hits", .count = counts_read_hits(counts)},
        {"write hits", .count = counts_write_hits(counts)},
        {"read misses", .count = of[COUNT_READ_MISSES]},
        {"write misses", .count = of[COUNT_WRITE_MISSES]},
        {"hits", .count = counts_requests(counts) - counts_misses(counts)},
        {"misses", .count = counts_misses(counts)},
        {"requests", .count = counts_requests(counts)},
        {"dirty lines evicted", .count = of[COUNT_DIRTY_LINES]},
    };
    const double sizes[] = {tag,  LINE_BYTES, LINE_BYTES + tag,  2 * LINE_BYTES, footprint,
                            page, page / 2,   page - LINE_BYTES, page + tag,     footprint / 2};
    struct culprit best = {.misfit_bytes = INFINITY};
    for (const struct culprit *event = events; event < events + LENGTH(events); event++)
        for (size_t i = 0; i < LENGTH(sizes); i++) {
            double misfit = fabs(gap_bytes - event->count * sizes[i]);
            if (event->count >= TELLING_EVENTS && sizes[i] > 0 && misfit < best.misfit_bytes)
                best = (struct culprit){event->event, event->count, sizes[i], misfit};
        }
    return best;
}

static const char *cause_of(struct trial *trial, const struct culprit *culprit, double gap_bytes,
                            const char *memory)
{
    if (culprit)
        return trial_text(trial, "%s B %s %s for each of the %s %s",
                          figure_text(culprit->bytes).text,
                          gap_bytes < 0 ? "are not" : "too many are", memory,
                          figure_text(culprit->count).text, culprit->event);
    return gap_bytes < 0 ? "transfers are dropped or too short, or an event is counted twice"
                         : "transfers are repeated or too long, or an event is not counted";
}

/* Returns whether the direction was checked, and passed. */
static bool hold_direction(struct trial *trial, enum memory_side side, enum direction direction)
{
    static const char *const verbs[] = {"read", "written", "moved"};
    static const char *const nouns[] = {"reads", "writes", "transfers"};
    const struct observed_run *run = trial->run;
    struct due due = due_of(trial->subject, &run->design, side, direction);
    double bytes = bytes_moved(&run->memory[side].total, direction);
    double made = transfers_made(run, side, direction), missing = due.transfers[MOST] - made;
    double gap = bytes - (bytes < due.bytes[LEAST] ? due.bytes[LEAST] : due.bytes[MOST]);
    struct culprit culprit = find_culprit(trial, fabs(gap));

    /* From a cold start nothing can have been served that was not asked for. And bytes are in
     * flight only if transfers are, but never just those of every event of one kind. */
    double tolerance = fmin(due.bytes_in_flight, fabs(missing) * due.largest_bytes);
    if ((run->starts_cold && bytes > due.bytes[MOST]) ||
        (culprit.misfit_bytes == 0 && culprit.count == fabs(missing)))
        tolerance = 0;
    const double close_enough = 0.01;
    bool is_explained =
        culprit.misfit_bytes <= fmin(due.bytes_in_flight + 1, close_enough * fabs(gap));
    bool may_be_burst = !is_explained && gap < 0 && -gap <= missing * due.largest_bytes &&
                        subject_may_end_in_burst(trial->subject, missing);
    const char *burst = "transfers are dropped, or the run ended in a burst that was never timed";
    const char *name = subject_side_name(trial->subject, side);
    const char *basis =
        trial_text(trial, "by the traffic rules of %s", cache_scheme_names[run->design.scheme]);
    const char *memory = trial_text(trial, "%s %s", verbs[direction], name);
    if (HOLD(trial, trial_text(trial, "%s bytes %s", name, verbs[direction]), "B", bytes,
             BETWEEN(due.bytes[LEAST], due.bytes[MOST]), .tolerance = tolerance, .basis = basis,
             .below = may_be_burst ? burst
                                   : cause_of(trial, is_explained ? &culprit : NULL, gap, memory),
             .at_worst = may_be_burst ? LEVEL_WARN : 0))
        return false;
    bool can_lag = made < due.transfers[LEAST] || !run->starts_cold;
    return !HOLD(trial, trial_text(trial, "%s %s", name, nouns[direction]), "transfers", made,
                 BETWEEN(due.transfers[LEAST], due.transfers[MOST]),
                 .tolerance = can_lag ? subject_in_flight(trial->subject, due.transfers[LEAST]) : 0,
                 .basis = basis, .below = "transfers are dropped or merged",
                 .above = "transfers are repeated or split",
                 .at_worst = may_be_burst ? LEVEL_WARN : 0);
}

/* For any memory: a transfer has at least one byte, and a row hit is a transfer. */
static void hold_own_counters(struct trial *trial, enum memory_side side)
{
    const struct observed_channel *total = &trial->run->memory[side].total;
    const char *name = subject_side_name(trial->subject, side);
    double transfers = total->reads + total->writes;
    if (total->bytes < transfers)
        HOLD(trial, trial_text(trial, "%s bytes moved", name), "B", total->bytes,
             AT_LEAST(transfers), .tolerance = subject_in_flight(trial->subject, transfers),
             .basis = "one for each transfer", .below = "bytes are not counted");
    HOLD(trial, trial_text(trial, "%s row hits", name), "transfers",
         total->read_row_hits + total->write_row_hits, AT_MOST(transfers),
         .basis = "its reads and writes", .above = "row hits are counted twice");
}

void rule_bytes(struct trial *trial)
{
    const struct observed_run *run = trial->run;
    for (enum memory_side side = 0; side < MEMORY_SIDES; side++)
        hold_own_counters(trial, side);
    if (!trial_is_of(trial, OF_ANY))
        return;
    if (!is_known(counts_requests(trial->counts) + counts_misses(trial->counts))) {
        trial_skip(trial, "needs the hits and misses of reads and of writes");
        return;
    }
    for (enum memory_side side = 0; side < MEMORY_SIDES; side++) {
        const struct observed_channel *total = &run->memory[side].total;
        bool is_absent = side == IN_PACKAGE && run->design.scheme == SCHEME_NOCACHE;
        if (side == IN_PACKAGE && run->tags_in_sram) {
            trial_skip(trial, "the models have no in-package traffic rules for tags in SRAM");
        } else if (!is_known(total->bytes) && !is_absent) {
            trial_skip(trial, trial_text(trial, "the file does not give the %s bytes",
                                         subject_side_name(trial->subject, side)));
        } else {
            bool reads_hold = hold_direction(trial, side, READ);
            if (hold_direction(trial, side, WRITTEN) && reads_hold)
                hold_direction(trial, side, BOTH);
        }
    }
}
