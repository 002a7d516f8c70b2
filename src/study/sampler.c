#include "src/study/sampler.h"

#include <search.h>
#include <string.h>

/* Tells workloads apart: for each dimension what was drawn for the workload, if anything; then its
 * entry and the size of its on-chip cache. */
struct signature {
    size_t count;
    double *numbers;
    uint32_t id;
};

enum { SIGNATURE_EXTRAS = 2 };
#define NOT_DRAWN (-2.0) /* No value, nor AUTO. */

struct draw {
    const struct sampler *sampler;
    size_t row;
    struct layer_stack stack;
    const struct program_place *place; /* NULL outside a mix. */
    double *signature;                 /* NULL unless a workload is being drawn. */
    struct point point;
};

static bool is_same_place(const struct program_place *a, const struct program_place *b)
{
    return a && b ? a->index == b->index && is_same_place(a->outer, b->outer) : a == b;
}

/* Every setting that varies and can apply has one. */
static size_t dimension_of(const struct draw *draw, const struct param_spec *spec)
{
    const struct column *dimensions = draw->sampler->dimensions;
    size_t i = 0;
    while (i + 1 < draw->sampler->sequence.dimensions &&
           !(dimensions[i].described.spec == spec &&
             is_same_place(dimensions[i].program, draw->place)))
        i++;
    return i;
}

static struct value draw_value(const struct draw *draw, const struct param_spec *spec,
                               const struct setting *setting)
{
    if (!setting_varies(setting))
        return setting->values[0];
    const struct sampler *sampler = draw->sampler;
    size_t dimension = dimension_of(draw, spec);
    double share = sequence_share(&sampler->sequence, draw->row, dimension,
                                  sampler->dimensions[dimension].described.key);
    const struct distribution *distribution = setting->distribution;
    bool is_choice = !distribution || distribution->kind == DISTRIBUTION_CHOICE;
    size_t choice = is_choice ? distribution_choose(distribution, setting->count, share) : 0;
    double number = is_choice ? (double)choice : distribution_quantile(distribution, share);
    if (draw->signature && param_is_of_workload(spec))
        draw->signature[dimension] = number;
    return is_choice ? setting->values[choice] : (struct value){.number = number};
}

static void draw_param(struct draw *draw, size_t param)
{
    const struct param_spec *spec = &param_specs[param];
    const struct setting *setting = layer_stack_find(&draw->stack, param, &draw->point);
    if (!setting)
        return;
    struct value value = draw_value(draw, spec, setting);
    value_store(spec, &value, &draw->point);
    if (spec->kind == PARAM_PRESET)
        draw->stack.preset = value.object;
}

static void draw_step(struct draw *draw, enum step step)
{
    draw_param(draw, draw->sampler->step_params[step]);
}

/* A mix's programs go into the arena. False when out of memory. */
static bool draw_workload(struct draw *draw, struct arena *arena)
{
    draw->point.workload.origin = draw->stack.workload->at;
    draw_step(draw, STEP_TYPE);
    for (size_t param = 0; param < param_count; param++)
        if (draw->sampler->is_of_workload[param] && param_specs[param].kind != PARAM_PROGRAMS)
            draw_param(draw, param);
    const struct setting *mix =
        layer_stack_find(&draw->stack, draw->sampler->step_params[STEP_PROGRAMS], &draw->point);
    if (!mix)
        return true;
    struct workload_params *programs = arena_array(arena, mix->program_count, sizeof *programs);
    for (size_t i = 0; programs && i < mix->program_count; i++) {
        struct program_place place = {draw->place, i};
        struct draw inner = {draw->sampler,
                             draw->row,
                             {draw->stack.defaults, .workload = &mix->programs[i]},
                             &place,
                             .signature = draw->signature};
        if (!draw_workload(&inner, arena))
            return false;
        programs[i] = inner.point.workload;
    }
    draw->point.workload.programs = (struct workload_list){programs, mix->program_count};
    return programs;
}

static struct draw start_draw(const struct sampler *sampler, const struct sample_group *group,
                              size_t row)
{
    return (struct draw){
        sampler, row,
        .stack = {sampler->defaults, sampler->layers, group->workload, .design = group->design}};
}

/* Finds the distinct workloads. */
struct collector {
    struct loader *loader;
    struct sampler *sampler;
    struct arena arena;
    struct arena programs; /* Of the latest draw. */
    void *tree;            /* Of struct signature. */
    struct signature latest;
};

static int compare_signatures(const void *left, const void *right)
{
    const struct signature *a = left, *b = right;
    for (size_t i = 0; i < a->count; i++)
        RETURN_IF_ORDERED(a->numbers[i], b->numbers[i]);
    return 0;
}

static bool add_workload(struct collector *collector, struct workload_params workload)
{
    struct sampler *sampler = collector->sampler;
    struct loader *loader = collector->loader;
    if (!workload_list_copy(loader, &workload.programs, workload.system_llc_bytes))
        return false;
    collector->latest.id = (uint32_t)sampler->workload_count;
    struct signature *kept = arena_array(&collector->arena, 1, sizeof *kept);
    double *numbers = arena_array(&collector->arena, collector->latest.count, sizeof *numbers);
    sampler->workloads =
        arena_grow(loader->arena, sampler->workloads, sampler->workload_count, sizeof workload);
    if (!kept || !numbers || !sampler->workloads)
        return FAIL_MEMORY(loader->err);
    sampler->workloads[sampler->workload_count++] = workload;
    *kept = collector->latest;
    kept->numbers = memcpy(numbers, kept->numbers, kept->count * sizeof *numbers);
    return tsearch(kept, &collector->tree, compare_signatures) || FAIL_MEMORY(loader->err);
}

/* Leaves the id in collector->latest. */
static bool identify_workload(struct collector *collector, const struct sample_group *group,
                              size_t row)
{
    const struct sampler *sampler = collector->sampler;
    size_t dimensions = sampler->sequence.dimensions;
    struct draw draw = start_draw(sampler, group, row);
    draw.signature = collector->latest.numbers;
    for (size_t i = 0; i < dimensions; i++)
        draw.signature[i] = NOT_DRAWN;
    bool ok = draw_workload(&draw, &collector->programs) || FAIL_MEMORY(collector->loader->err);
    if (ok) {
        draw_step(&draw, STEP_PRESET);
        draw_step(&draw, STEP_SYSTEM_LLC);
        draw.signature[dimensions] = (double)(group->workload - sampler->layers->workloads);
        draw.signature[dimensions + 1] = (double)draw.point.workload.system_llc_bytes;
        struct signature **known = tfind(&collector->latest, &collector->tree, compare_signatures);
        if (known)
            collector->latest.id = (*known)->id;
        else
            ok = add_workload(collector, draw.point.workload);
    }
    arena_clear(&collector->programs);
    return ok;
}

static bool identify_all(struct collector *collector)
{
    struct sampler *sampler = collector->sampler;
    for (size_t i = 0; i < sampler->group_count; i++) {
        struct sample_group *group = &sampler->groups[i];
        if (group->engine_index > 0) {
            group->workload_ids = group[-1].workload_ids;
            continue;
        }
        uint32_t *ids = loader_array(collector->loader, sampler->rows, sizeof *ids);
        if (!(group->workload_ids = ids))
            return false;
        for (size_t row = 0; row < sampler->rows; row++) {
            if (!identify_workload(collector, group, row))
                return false;
            ids[row] = collector->latest.id;
        }
    }
    return true;
}

static bool collect_workloads(struct loader *loader, struct sampler *sampler)
{
    struct collector collector = {loader, sampler,
                                  .latest.count = sampler->sequence.dimensions + SIGNATURE_EXTRAS};
    collector.latest.numbers = loader_array(loader, collector.latest.count, sizeof(double));
    bool ok = collector.latest.numbers && identify_all(&collector);
    tdestroy(collector.tree, leave_to_arena);
    arena_free(&collector.arena);
    arena_free(&collector.programs);
    return ok;
}

static const struct setting *find_engines(const struct draw *draw)
{
    return layer_stack_find(&draw->stack, draw->sampler->step_params[STEP_ENGINE], &draw->point);
}

static bool add_groups(struct loader *loader, struct sampler *sampler, struct sample_group group)
{
    struct draw draw = start_draw(sampler, &group, 0);
    draw_step(&draw, STEP_PRESET);
    const struct setting *engines = find_engines(&draw);
    for (size_t i = 0; i < engines->count; i++) {
        group.engine_index = i;
        group.analytic_offset = 0;
        for (size_t model = 0; model < engines->count; model++)
            if ((int)engines->values[model].number == ENGINE_ANALYTIC)
                group.analytic_offset = (ptrdiff_t)model - (ptrdiff_t)i;
        sampler->groups =
            arena_grow(loader->arena, sampler->groups, sampler->group_count, sizeof group);
        if (!sampler->groups)
            return FAIL_MEMORY(loader->err);
        sampler->groups[sampler->group_count++] = group;
    }
    return sampler->group_count * sampler->rows <= STUDY_MAX_POINTS ||
           FAIL_INPUT(loader->err, sampler->sequence.at,
                      "with %zu rows for each workload, design and engine the study has more than "
                      "%d points; lower samples.count",
                      sampler->rows, STUDY_MAX_POINTS);
}

static bool find_dimensions(struct loader *loader, struct sampler *sampler,
                            const struct column_set *columns)
{
    size_t count = 0;
    if (!(sampler->dimensions = loader_array(loader, columns->count, sizeof *columns->items)))
        return false;
    for (size_t i = 0; i < columns->count; i++)
        if (columns->items[i].described.is_sampled)
            sampler->dimensions[count++] = columns->items[i];
    return sequence_prepare(&sampler->sequence, count, loader->err);
}

bool sampler_build(struct loader *loader, struct sampler *sampler, const struct layer *defaults,
                   const struct layers *layers, const struct column_set *columns)
{
    sampler->defaults = defaults;
    sampler->layers = layers;
    for (size_t param = 0; param < param_count; param++) {
        sampler->is_of_workload[param] = param_is_of_workload(&param_specs[param]);
        sampler->is_plain[param] = !sampler->is_of_workload[param];
    }
    for (enum step step = 0; step < STEPS; step++) {
        sampler->step_params[step] = param_index(step_keys[step]);
        sampler->is_plain[sampler->step_params[step]] = false;
    }
    if (!find_dimensions(loader, sampler, columns))
        return false;
    sampler->rows = sampler->sequence.count * sequence_blocks(&sampler->sequence);
    for (size_t workload = 0; workload < layers->workload_count; workload++)
        for (size_t design = 0; design < MAX(layers->design_count, 1); design++)
            if (!add_groups(loader, sampler,
                            (struct sample_group){
                                &layers->workloads[workload],
                                .design = layers->design_count ? &layers->designs[design] : NULL}))
                return false;
    return collect_workloads(loader, sampler);
}

static const char *block_name(const struct sampler *sampler, size_t block)
{
    if (sampler->sequence.method != METHOD_SALTELLI)
        return NULL;
    return block == BLOCK_A   ? "A"
           : block == BLOCK_B ? "B"
                              : sampler->dimensions[block - FIRST_MIXED_BLOCK].described.key;
}

struct point sampler_point(const struct sampler *sampler, size_t index)
{
    const struct sample_group *group = &sampler->groups[index / sampler->rows];
    size_t row = index % sampler->rows, blocks = sequence_blocks(&sampler->sequence);
    struct draw draw = start_draw(sampler, group, row);
    draw.point = (struct point){.workload_name = group->workload->name,
                                .design_name = group->design ? group->design->name : "",
                                .sample = (int64_t)(row / blocks),
                                .sample_block = block_name(sampler, row % blocks),
                                .workload_id = group->workload_ids[row],
                                .workload = sampler->workloads[group->workload_ids[row]]};
    draw_step(&draw, STEP_PRESET);
    draw_step(&draw, STEP_SCHEME);
    draw_step(&draw, STEP_POLICY);
    /* A drawn preset may list fewer engines than the first did. */
    const struct setting *engines = find_engines(&draw);
    draw.point.run.engine =
        (enum engine)engines->values[group->engine_index % engines->count].number;
    for (size_t param = 0; param < param_count; param++)
        if (sampler->is_plain[param])
            draw_param(&draw, param);
    return draw.point;
}

bool sampler_analytic_twin(const struct sampler *sampler, size_t index, size_t *twin)
{
    ptrdiff_t offset = sampler->groups[index / sampler->rows].analytic_offset;
    *twin = (size_t)((ptrdiff_t)index + offset * (ptrdiff_t)sampler->rows);
    return offset != 0;
}
