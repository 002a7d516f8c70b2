/* A cache fills with whatever comes first. Then each class of pages moves from that share of the
 * room to its steady one, as a chain of two states: cached or not. */
#include "models/analytic/rivals/residence.h"
#include "models/cache/design.h"

#include <gsl/gsl_machine.h>
#include <gsl/gsl_sort.h>

enum { WIDE_KNOTS = 40, FILLING_KNOTS = 24, MOST_MARKED_TIMES = 10 };
_Static_assert(1 + WIDE_KNOTS + FILLING_KNOTS + 3 * MOST_MARKED_TIMES <= COURSE_MAX_KNOTS, "room");

struct filling {
    size_t knot_count;
    double requests[COURSE_MAX_KNOTS];
    double first_eviction, full;                          /* About when. */
    double visited[COURSE_MAX_KNOTS][DEMAND_MAX_CLASSES]; /* The share of each class's pages. */
    /* Of the first visits in the interval up to a knot, those that find their set full. */
    double shut_out[COURSE_MAX_KNOTS][DEMAND_MAX_REGIONS];
};

static void add_knots(struct filling *filling, double first, double last, int count)
{
    for (int i = 0; i < count; i++)
        filling->requests[filling->knot_count++] =
            first * pow(last / first, (double)i / (count - 1));
}

/* Rates jump at such a time, and its neighbours keep the course's curve from rounding that off. */
static void mark_time(struct filling *filling, double requests)
{
    if (filling->knot_count + 3 > COURSE_MAX_KNOTS)
        return;
    for (int side = -1; side <= 1; side++)
        filling->requests[filling->knot_count++] = requests * (1 + side * 1e-4);
}

static void place_knots(struct filling *filling, const struct visitors *visitors, bool is_fifo,
                        double horizon)
{
    const double first_requests = 64;
    filling->knot_count = 1;
    filling->requests[0] = 0;
    add_knots(filling, fmin(first_requests, horizon / 2), horizon, WIDE_KNOTS);
    if (is_fifo)
        mark_time(filling, filling->full);
    else
        add_knots(filling, filling->first_eviction, filling->full, FILLING_KNOTS);
    for (size_t i = 0; i < visitors->count; i++)
        if (visitors->of[i].is_loop)
            mark_time(filling, 1 / visitors->of[i].rate);
    gsl_sort(filling->requests, 1, filling->knot_count);
    size_t kept = 1;
    for (size_t i = 1; i < filling->knot_count; i++)
        if (filling->requests[i] > filling->requests[kept - 1] * (1 + 1e-9))
            filling->requests[kept++] = filling->requests[i];
    filling->knot_count = kept;
}

/* Without a crowd there is one set, which is full at one moment. */
static void fill(struct filling *filling, const struct visitors *visitors,
                 const struct crowd *crowd)
{
    double earlier[DEMAND_MAX_REGIONS] = {0};
    for (size_t knot = 0; knot < filling->knot_count; knot++) {
        double pages[DEMAND_MAX_REGIONS] = {0}, overflow[DEMAND_MAX_REGIONS];
        for (size_t i = 0; i < visitors->count; i++) {
            const struct visitor *visitor = &visitors->of[i];
            filling->visited[knot][i] = visited_within(visitor, filling->requests[knot]);
            pages[visitor->class->region] += visitor->pages * filling->visited[knot][i];
        }
        if (crowd)
            crowd_overflow(crowd, pages, overflow);
        for (size_t r = 0; r < visitors->region_count; r++) {
            filling->shut_out[knot][r] = crowd
                                             ? (earlier[r] + overflow[r]) / 2
                                             : filling->requests[knot] > filling->full * (1 + 1e-6);
            earlier[r] = crowd ? overflow[r] : 0;
        }
    }
}

/* The chance that a stay of so many visits, on average, has one of a kind that has that share.
 * Under LRU their number is geometric; under FIFO it is one more than Poisson's. */
static double stay_includes(double share, double visits, bool is_fifo)
{
    share = MIN(share, 1);
    return is_fifo ? share + (1 - share) * chance_of_any(share * (visits - 1))
                   : share * visits / (1 + share * (visits - 1));
}

/* Of the lines of the groups that such visits use in a stay. */
static double stay_lines(const struct group_use *groups, double share, double visits, bool is_fifo)
{
    double rest = groups->in_page - groups->in_focus, touches = share * groups->in_visit;
    double focus = rest > 0 ? groups->focus_share : 1, used = 0;
    if (groups->in_focus > 0)
        used +=
            groups->in_focus * stay_includes(touches * focus / groups->in_focus, visits, is_fifo);
    if (rest > 0)
        used += rest * stay_includes(touches * (1 - focus) / rest, visits, is_fifo);
    return used * FOOTPRINT_GROUP_LINES;
}

/* What a page's stay leaves behind. */
struct stay {
    double dirty_share, used_lines, dirty_lines;
};

static struct stay stay_of(const struct visitor *visitor, double visits, bool is_fifo)
{
    const struct group_use *groups = &visitor->class->groups;
    double writing = visitor->visit->writing_share;
    return (struct stay){stay_includes(writing, visits, is_fifo),
                         stay_lines(groups, 1, visits, is_fifo),
                         stay_lines(groups, writing, visits, is_fifo)};
}

/* Sums over the classes, for the time up to a knot. */
struct interval {
    struct counts counts;
    double evictions;
    /* Who is evicted: the pages that each class loses, and their stays. */
    double losses;
    struct stay lost_stays;
};

/* What a class has come to by a knot, as shares of its pages. */
struct progress {
    double visited;
    double placed; /* In an empty way. */
    double lost;   /* Not cached, though visited before. */
    double lines;  /* Used by those that were placed. */
};

static double chance_lost(const struct visitor *visitor, double requests, double visited,
                          double held, double steady_hits, double first_eviction)
{
    double replacing = MAX(0, requests - first_eviction), unmoved;
    if (visitor->fill_chance == 0 || replacing == 0)
        unmoved = 1;
    else if (visitor->is_loop)
        unmoved = pow(1 - visitor->fill_chance, visitor->rate * requests);
    else
        unmoved = 1 - chance_of_any(visitor->rate * visitor->fill_chance * replacing /
                                    MAX(steady_hits, 1e-12));
    double lost = visited - unmoved * held - (1 - unmoved) * MIN(visited, steady_hits);
    return MAX(0, lost);
}

static void add_misses(const struct visitor *visitor, double placed, double missed,
                       struct counts *counts)
{
    const struct visit_pattern *visit = visitor->visit;
    double later_writes =
        visit->requests * visitor->class->write_share - visit->opening_write_share;
    double later_share =
        later_writes > 0 ? later_writes / MAX(later_writes, visit->requests - 1) : 0;
    double later = missed * visitor->later_misses;
    double writes = (placed + missed) * visit->opening_write_share + later * later_share;
    counts->of[COUNT_READ_MISSES] += placed + missed + later - writes;
    counts->of[COUNT_WRITE_MISSES] += writes;
    counts->of[COUNT_FILLS] += placed + missed * visitor->fill_chance;
}

static void follow_class(const struct filling *filling, const struct visitor *visitor, size_t index,
                         double steady_hits, bool is_fifo, struct interval *intervals)
{
    /* Time run backwards turns the first pages to come into the last ones used. */
    bool stays_put = !is_fifo && !visitor->is_loop && visitor->fill_chance == 1;
    double steady_visits = 1 + steady_hits / fmax((1 - steady_hits) * visitor->fill_chance, 1e-15);
    const struct stay steady = stay_of(visitor, steady_visits, is_fifo);
    struct progress before = {0};
    for (size_t knot = 1; knot < filling->knot_count; knot++) {
        double end = filling->requests[knot],
               visits = visitor->rate * (end - filling->requests[knot - 1]);
        struct progress now = {.visited = filling->visited[knot][index]};
        double firsts = now.visited - before.visited;
        double placed = firsts * (1 - filling->shut_out[knot][visitor->class->region]);
        now.placed = before.placed + placed;
        now.lost = stays_put ? now.visited - now.placed
                             : chance_lost(visitor, end, now.visited, now.placed, steady_hits,
                                           filling->first_eviction);
        double missed = firsts - placed;
        if (visitor->is_loop && firsts > 0)
            missed += MAX(0, visits - firsts) * now.lost;
        else
            missed += visits * (before.lost + now.lost) / 2;

        double visits_so_far = visitor->rate * end / MAX(now.visited, GSL_DBL_MIN);
        struct stay stay =
            visits_so_far < steady_visits ? stay_of(visitor, MAX(1, visits_so_far), false) : steady;
        now.lines = MAX(before.lines, now.placed * stay.used_lines);
        double evictions = missed * visitor->fill_chance,
               gained = firsts - placed - (now.lost - before.lost);
        double losses = visitor->pages * MAX(evictions - gained, 1e-6 * evictions);

        struct interval *interval = &intervals[knot];
        add_misses(visitor, visitor->pages * placed, visitor->pages * missed, &interval->counts);
        interval->counts.of[COUNT_USED_LINES] += visitor->pages * (now.lines - before.lines);
        interval->evictions += visitor->pages * evictions;
        interval->losses += losses;
        interval->lost_stays.dirty_share += losses * stay.dirty_share;
        interval->lost_stays.used_lines += losses * stay.used_lines;
        interval->lost_stays.dirty_lines += losses * stay.dirty_lines;
        before = now;
    }
}

static struct counts counts_of(const struct interval *interval)
{
    struct counts counts = interval->counts;
    double scale = interval->losses > 0 ? interval->evictions / interval->losses : 0,
           *count = counts.of;
    count[COUNT_DIRTY_EVICTIONS] =
        MIN(interval->evictions, scale * interval->lost_stays.dirty_share);
    count[COUNT_CLEAN_EVICTIONS] = interval->evictions - count[COUNT_DIRTY_EVICTIONS];
    count[COUNT_EVICTED_USED_LINES] = scale * interval->lost_stays.used_lines;
    count[COUNT_USED_LINES] += count[COUNT_EVICTED_USED_LINES];
    count[COUNT_DIRTY_LINES] = scale * interval->lost_stays.dirty_lines;
    return counts;
}

static bool solve_fifo(const struct replacement *cache, const struct visitors *visitors,
                       struct filling *filling, double *hits)
{
    if (!requests_to_visit(visitors, (double)cache->ways, 1e-9, &filling->full))
        return false;
    filling->first_eviction = filling->full;
    return fifo_residence(visitors, (double)cache->ways, hits);
}

static bool solve_lru(const struct crowd *crowd, const struct visitors *visitors,
                      struct filling *filling, double *hits)
{
    double pages = 0, sets = (double)crowd->sets;
    bool replaces = true;
    for (size_t i = 0; i < visitors->count; i++) {
        pages += visitors->of[i].pages;
        replaces &= visitors->of[i].fill_chance > 0;
        hits[i] = 0;
    }
    return requests_to_visit(visitors, fmin(sets * fewest_to_overflow(crowd->ways), 0.5 * pages),
                             0.01, &filling->first_eviction) &&
           requests_to_visit(visitors, fmin(sets * most_to_overflow(crowd->ways), 0.999 * pages),
                             0.01, &filling->full) &&
           (!replaces || lru_residence(visitors, crowd, hits));
}

bool course_from_classes(const struct replacement *cache, const struct demand *demand,
                         double horizon_requests, struct course *course)
{
    struct visitors visitors;
    struct crowd crowd;
    struct filling filling;
    double hits[DEMAND_MAX_CLASSES];
    visitors_of(demand, turnover_requests(demand, (double)(cache->sets * cache->ways)),
                cache->fill_chance, cache->open_share, &visitors);
    if (!cache->is_fifo)
        crowd_lay_out(&crowd, demand, cache->sets, cache->ways);
    if (!(cache->is_fifo ? solve_fifo(cache, &visitors, &filling, hits)
                         : solve_lru(&crowd, &visitors, &filling, hits)))
        return false;
    place_knots(&filling, &visitors, cache->is_fifo, horizon_requests);
    while (filling.requests[filling.knot_count - 2] >= horizon_requests)
        filling.knot_count--;
    fill(&filling, &visitors, cache->is_fifo ? NULL : &crowd);

    struct interval intervals[COURSE_MAX_KNOTS] = {0};
    for (size_t i = 0; i < visitors.count; i++)
        follow_class(&filling, &visitors.of[i], i, hits[i], cache->is_fifo, intervals);
    course_start(course);
    double room = (double)(cache->sets * cache->ways);
    for (size_t knot = 1; knot < filling.knot_count; knot++) {
        struct counts counts = counts_of(&intervals[knot]);
        /* The quadrature can overfill a cache of a few pages. */
        double placed = counts.of[COUNT_FILLS] - counts_evictions(&counts);
        counts.of[COUNT_CLEAN_EVICTIONS] += MAX(0, placed - room);
        room -= MIN(placed, room);
        course_extend(course, filling.requests[knot], &counts);
    }
    return true;
}
