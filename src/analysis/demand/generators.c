#include "src/analysis/demand/generators.h"

#include "models/cache/design.h"
#include "src/workload/source.h"
#include "src/workload/stream_geometry.h"

enum { MOST_PROGRAM_CLASSES = 96 };

/* At most; or 0 if a program has no closed form. */
static size_t count_regions(const struct workload_params *params)
{
    if (params->type != WORKLOAD_MIX)
        return params->type == WORKLOAD_STREAM
                   ? 2
                   : params->type == WORKLOAD_ZIPF && !params->drift_requests;
    size_t count = 0;
    for (size_t i = 0; i < params->programs.count; i++) {
        size_t own = count_regions(&params->programs.items[i]);
        if (!own || params->phase_requests)
            return 0;
        count += own;
    }
    return count;
}

bool has_closed_form(const struct workload_params *params)
{
    size_t regions = count_regions(params);
    return regions > 0 && regions <= DEMAND_MAX_REGIONS;
}

void demand_add_stream(const struct workload_params *params, const struct program_part *part,
                       struct demand *demand)
{
    struct stream_geometry is = stream_geometry_of(params);
    double page = demand->page_bytes, stride = (double)is.stride_bytes;
    double steps = (double)is.lap_steps, copies = (double)part->copies;
    double span_pages = floor((steps - 1) * stride / page) + 1;
    double array_pages = fmin(steps, span_pages), page_lines = steps / array_pages;
    double lap = steps * (double)(is.arrays + is.written) * copies / part->share;
    double groups = fmax(1, page_lines * fmin(1, stride / (FOOTPRINT_GROUP_LINES * LINE_BYTES)));
    /* Copies are taken to lie array by array. */
    double spacing =
        part->copies > 1 ? part->spacing_bytes / (double)is.arrays : (double)is.spacing_bytes;
    for (uint64_t writes = 0; writes <= 1; writes++) {
        uint64_t read_only = (is.arrays - is.written) * part->copies;
        uint64_t arrays = writes ? is.written * part->copies : read_only;
        if (!arrays)
            continue;
        double requests = page_lines * (double)(1 + writes);
        struct page_class class = {.pages = (double)arrays * array_pages,
                                   .page_rate = requests / lap,
                                   .write_share = (double)writes / 2,
                                   .first_request = lap / 2,
                                   .groups = {groups, groups, groups, 1}};
        demand->regions[demand->region_count++] = (struct page_region){
            .pages = class.pages,
            .start_page = (part->start_byte + (double)(writes * read_only) * spacing) / page,
            .piece_pages = span_pages,
            .spacing_pages = spacing / page,
            .pieces = arrays,
            .stride_pages = fmod(stride, page) == 0 ? (uint64_t)(stride / page) : 1};
        demand_add_class(
            demand, &class,
            (struct visit_pattern){.requests = requests, .writing_share = (double)writes});
    }
}

static bool add_program(const struct workload_params *params, struct program_part part,
                        struct demand *demand, struct error *err)
{
    if (params->type != WORKLOAD_MIX) {
        (params->type == WORKLOAD_ZIPF ? demand_add_zipf : demand_add_stream)(params, &part,
                                                                              demand);
        return true;
    }
    double total_weight = 0;
    for (size_t i = 0; i < params->programs.count; i++)
        total_weight += params->programs.items[i].weight;
    /* The copies of a mix are taken to lie program by program. */
    for (size_t i = 0; i < params->programs.count; i++) {
        const struct workload_params *program = &params->programs.items[i];
        struct workload_traits traits;
        if (!workload_describe(program, &traits, err))
            return false;
        struct program_part own = {part.share * program->weight / total_weight,
                                   part.copies * (uint64_t)program->copies, part.start_byte,
                                   (double)staggered_bytes(traits.extent_bytes), part.most_classes};
        if (!add_program(program, own, demand, err))
            return false;
        part.start_byte += (double)own.copies * own.spacing_bytes;
    }
    return true;
}

/* A loop's writes come straight after its reads. Elsewhere a visit is all reads or all writes, and
 * the time since the last read is exponential. */
static void add_read_recency(const struct page_class *class, struct read_recency *recency)
{
    enum { OCTAVE_BINS = 8 };
    const struct visit_pattern *visit = class->visits;
    double writes = class->pages * class->page_rate * class->write_share;
    double rate = class->page_rate / visit->requests * (1 - visit->opening_write_share);
    double read[REUSE_BINS], earlier = 0;
    for (size_t bin = 0; bin < NEVER_BIN; bin++) {
        double visits = rate * reuse_bin_start(bin + 1);
        if (visit->gap_variation == 0) {
            read[bin] = fmin(1, visits);
        } else if (bin / OCTAVE_BINS < 2) {
            read[bin] = -expm1(-visits);
        } else { /* The time has doubled. */
            read[bin] = read[bin - OCTAVE_BINS] * (2 - read[bin - OCTAVE_BINS]);
        }
        recency->pages_read[bin] += (float)(class->pages * (earlier + read[bin]) / 2);
        if (visit->gap_variation > 0)
            recency->writes[bin] += (float)(writes * (read[bin] - earlier));
        earlier = read[bin];
    }
    if (visit->gap_variation > 0)
        recency->writes[NEVER_BIN] += (float)(writes * (1 - earlier));
    else
        recency->writes[0] += (float)writes;
}

bool demand_from_parameters(const struct workload_params *params, struct demand *demand,
                            struct error *err)
{
    size_t regions = MAX(count_regions(params), 1);
    struct program_part whole = {
        .share = 1,
        .copies = 1,
        .most_classes = MIN(DEMAND_MAX_CLASSES / regions, (size_t)MOST_PROGRAM_CLASSES)};
    if (!add_program(params, whole, demand, err))
        return false;
    double visits = 0, random_visits = 0;
    for (size_t i = 0; i < demand->class_count; i++) {
        const struct page_class *class = &demand->classes[i];
        double share = class->pages * class->page_rate;
        demand->write_share += share * class->write_share;
        visits += share / class->visits->requests;
        random_visits += share / class->visits->requests * class->visits->gap_variation;
        add_read_recency(class, &demand->read_recency);
    }
    demand->write_share = fmin(demand->write_share, 1);
    demand->read_recency.unevenness = random_visits / visits;
    return true;
}
