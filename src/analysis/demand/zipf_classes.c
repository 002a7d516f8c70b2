/* The popularity of a Zipf workload's pages, at any page size. */
#include "models/cache/design.h"
#include "src/analysis/demand/generators.h"
#include "src/workload/profile.h"
#include "src/workload/run_shape.h"

#include <string.h>

enum {
    OCTAVE_BITS = 3, /* The rates of a bin are within 12.5%. */
    LAW_BINS = 60 << OCTAVE_BITS,
    EXACT_RANKS = 32,
};

/* Units of memory by their weight, the heaviest first. The sums are over a bin's units. */
struct law {
    size_t count;
    struct law_bin {
        double units, weight;
        double focus_weight; /* Of each unit's heaviest cluster. */
    } bins[LAW_BINS];
};

/* Weights that are 2^-60 of the largest need not be told apart. The
 * leading bits of a double are a logarithm that is linear within each octave. */
static size_t bin_of(double weight, double largest)
{
    int64_t bits, top_bits;
    memcpy(&bits, &weight, sizeof bits);
    memcpy(&top_bits, &largest, sizeof top_bits);
    int64_t bin = (top_bits - bits) >> (52 - OCTAVE_BITS);
    return (size_t)MIN(MAX(bin, 0), LAW_BINS - 1);
}

static void bin_add(struct law_bin *bin, struct law_bin part)
{
    bin->units += part.units;
    bin->weight += part.weight;
    bin->focus_weight += part.focus_weight;
}

static void drop_empty_bins(struct law *law)
{
    law->count = 0;
    for (size_t i = 0; i < LAW_BINS; i++)
        if (law->bins[i].units > 0)
            law->bins[law->count++] = law->bins[i];
}

/* The sum of r^-alpha for r above `from`, up to `to`. Past the first ranks it is an integral. */
static double rank_weight(double alpha, double from, double to)
{
    double sum = 0;
    while (from < fmin(to, EXACT_RANKS))
        sum += pow(++from, -alpha);
    double span = log((to + 0.5) / (from + 0.5)), growth = (1 - alpha) * span;
    return sum + pow(from + 0.5, 1 - alpha) * span * (growth == 0 ? 1 : expm1(growth) / growth);
}

/* Of units that each hold that many neighbouring ranks. */
static void law_of_ranks(double alpha, double ranks, double unit_ranks, struct law *law)
{
    const double least_weight = 1e-30; /* Keeps every rate above 0. */
    double units = ceil(ranks / unit_ranks), largest = 0;
    double step = exp(0.05 / fmin(fmax(alpha, 0.1), 2)); /* Half a bin. */
    *law = (struct law){0};
    for (uint64_t first = 0, end; (double)first < units; first = end) {
        end = MAX(first + 1, (uint64_t)fmin((double)first * step, units));
        double count = (double)(end - first);
        double weight = count * least_weight + rank_weight(alpha, (double)first * unit_ranks,
                                                           fmin((double)end * unit_ranks, ranks));
        largest = first ? largest : weight;
        bin_add(&law->bins[bin_of(weight / count, largest)],
                (struct law_bin){count, weight, weight});
    }
    drop_empty_bins(law);
}

/* Pairs the units at random: the law is convolved with itself. */
static void pair_units(struct law *law)
{
    struct law_bin means[LAW_BINS];
    size_t count = law->count;
    double units = 0;
    for (size_t i = 0; i < count; i++) {
        struct law_bin bin = law->bins[i];
        means[i] =
            (struct law_bin){bin.units, bin.weight / bin.units, bin.focus_weight / bin.units};
        units += bin.units;
    }
    *law = (struct law){0};
    for (size_t i = 0; i < count; i++) {
        double others = means[i].units / units;
        for (size_t j = i; j < count; j++) {
            double pairs = others * means[j].units / (i == j ? 2 : 1);
            double weight = means[i].weight + means[j].weight;
            double focus = MAX(means[i].focus_weight, means[j].focus_weight);
            bin_add(&law->bins[bin_of(weight, 2 * means[0].weight)],
                    (struct law_bin){pairs, pairs * weight, pairs * focus});
        }
    }
    drop_empty_bins(law);
}

/* Ward's criterion (JASA 58, 1963) on the logarithm of the weight. A bin matters by its requests
 * and by the room that it takes, so it counts as their geometric mean. */
static double merging_cost(const struct law_bin *bins)
{
    double first = sqrt(bins[0].units * bins[0].weight),
           next = sqrt(bins[1].units * bins[1].weight);
    double distance = log(bins[0].weight / bins[0].units * bins[1].units / bins[1].weight);
    return first * next / (first + next) * distance * distance;
}

/* A bin of less than one unit is an artefact of the pairing, and goes first. */
static void merge_bins(struct law *law, size_t most)
{
    double costs[LAW_BINS];
    for (size_t i = 0; i + 1 < law->count; i++)
        costs[i] = law->bins[i].units < 0.999 ? -1 : merging_cost(&law->bins[i]);
    while (law->count > 1) {
        size_t best = 0;
        for (size_t i = 1; i + 1 < law->count; i++)
            best = costs[i] < costs[best] ? i : best;
        if (law->count <= most && costs[best] >= 0)
            break;
        bin_add(&law->bins[best], law->bins[best + 1]);
        size_t after = --law->count - best - 1;
        memmove(&law->bins[best + 1], &law->bins[best + 2], after * sizeof *law->bins);
        memmove(&costs[best], &costs[best + 1], after * sizeof *costs);
        for (size_t i = best ? best - 1 : 0; i <= best && i + 1 < law->count; i++)
            costs[i] = law->bins[i].units < 0.999 ? -1 : merging_cost(&law->bins[i]);
    }
}

/* The parts into which aligned blocks cut a run: sums over them, as means over the runs. */
struct run_parts {
    double count, lines, squared_lines;
};

static struct run_parts cut_runs(const double weights[BASE_PAGE_LINES], int block_lines)
{
    struct run_parts parts = {0};
    double total = sum_of(weights, BASE_PAGE_LINES);
    for (int length = 1; length <= BASE_PAGE_LINES; length++) {
        int starts = BASE_PAGE_LINES + 1 - length, count = 0, squares = 0;
        for (int start = 0; start < starts; start++) {
            int head = MIN(length, block_lines - (start & (block_lines - 1)));
            int whole = (length - head) >> floor_log2((uint64_t)block_lines);
            int tail = length - head - whole * block_lines;
            count += 1 + whole + (tail > 0);
            squares += head * head + whole * block_lines * block_lines + tail * tail;
        }
        double chance = weights[length - 1] / total;
        parts.count += chance * count / starts;
        parts.lines += chance * length;
        parts.squared_lines += chance * squares / starts;
    }
    return parts;
}

/* The middle of a 4 KiB page is used more than its ends. But the small pages of one set all come
 * from the same place in theirs, so that does not rank them, and each gets the mean rate. */
void demand_add_zipf(const struct workload_params *params, const struct program_part *part,
                     struct demand *demand)
{
    double page = demand->page_bytes, copies = (double)part->copies;
    double ranks = ceil((double)params->footprint_bytes / BASE_PAGE_BYTES);
    double unit_bytes = fmin(fmax(page, BASE_PAGE_BYTES), (double)params->cluster_bytes);
    double pages = ceil(ranks * BASE_PAGE_BYTES / page),
           used_bytes = ranks * BASE_PAGE_BYTES / pages;
    struct law law;
    law_of_ranks(params->alpha, ranks, unit_bytes / BASE_PAGE_BYTES, &law);
    for (uint64_t bytes = (uint64_t)unit_bytes; (double)bytes < fmin(page, ranks * BASE_PAGE_BYTES);
         bytes *= 2)
        pair_units(&law);
    merge_bins(&law, pages > 1 ? part->most_classes : 1);

    double lengths[BASE_PAGE_LINES], writes = params->write_fraction;
    run_shape_weigh(params->run_lines, lengths);
    int page_lines = (int)fmin(page / LINE_BYTES, BASE_PAGE_LINES);
    struct run_parts parts = cut_runs(lengths, page_lines);
    double requests = parts.lines / parts.count;
    struct visit_pattern visit = {
        requests, fmax(0, parts.squared_lines / parts.count / (requests * requests) - 1), 1, writes,
        writes};
    const double group_bytes = FOOTPRINT_GROUP_LINES * LINE_BYTES;
    struct group_use groups = {
        .in_visit = cut_runs(lengths, MIN(page_lines, FOOTPRINT_GROUP_LINES)).count / parts.count,
        .in_page = fmax(1, used_bytes / group_bytes),
        .in_focus = fmax(1, fmin(unit_bytes, used_bytes) / group_bytes)};

    demand->regions[demand->region_count++] =
        (struct page_region){.pages = pages * copies,
                             .start_page = part->start_byte / page,
                             .piece_pages = pages,
                             .spacing_pages = part->spacing_bytes / page,
                             .pieces = part->copies,
                             .stride_pages = 1};
    struct law_bin all = {0};
    for (size_t i = 0; i < law.count; i++)
        bin_add(&all, law.bins[i]);
    for (size_t i = 0; i < law.count; i++) {
        struct page_class class = {.pages = law.bins[i].units / all.units * pages * copies,
                                   .write_share = writes,
                                   .groups = groups};
        class.page_rate = part->share * law.bins[i].weight / all.weight / class.pages;
        class.first_request = requests / class.page_rate;
        class.groups.focus_share = law.bins[i].focus_weight / law.bins[i].weight;
        demand_add_class(demand, &class, visit);
    }
}
