#include "src/study/point_grid.h"

#include "src/study/study.h"

const char *const step_keys[STEPS] = {"workload.type", "workload.llc", "workload.programs",
                                      "preset",        "system.llc",   "cache.scheme",
                                      "cache.policy",  "run.engine"};

/* The current workload behind one size of `system.llc`. Designs and presets share its ids. */
struct variant {
    int64_t system_llc_bytes;
    size_t first_id;
    struct workload_list programs;
};

struct builder {
    struct loader *loader;
    struct point_grid *grid;
    struct layer_stack stack;
    size_t step_params[STEPS];
    struct point point; /* Holds the choices of the steps so far. */
    struct variant *variants;
    size_t variant_count;
};

static const struct setting *or_below(const struct layer *layer, size_t param,
                                      const struct setting *below)
{
    return layer && layer->of[param] ? layer->of[param] : below;
}

const struct setting *layer_stack_find(const struct layer_stack *stack, size_t param,
                                       const struct point *point)
{
    const struct layers *layers = stack->layers;
    const struct setting *setting = stack->defaults->of[param];
    if (!param_applies(&param_specs[param], point))
        return setting;
    setting = or_below(stack->preset, param, setting);
    setting = or_below(layers ? &layers->study : NULL, param, setting);
    setting = or_below(stack->workload, param, setting);
    setting = or_below(stack->design, param, setting);
    return or_below(layers ? &layers->command_line : NULL, param, setting);
}

static const struct setting *find_setting(const struct builder *builder, size_t param)
{
    return layer_stack_find(&builder->stack, param, &builder->point);
}

static bool note_axis(struct builder *builder, size_t param, const struct setting *setting)
{
    builder->grid->is_axis[param] |= setting_varies(setting);
    builder->grid->is_log[param] |= setting->is_log;
    return !setting->distribution || builder->loader->is_sampled ||
           FAIL_INPUT(builder->loader->err, setting->node->at,
                      "%s is a distribution, but the study draws no samples; add samples: 256, or "
                      "on the command line samples=256",
                      param_specs[param].key);
}

bool workload_list_copy(struct loader *loader, struct workload_list *list, int64_t llc_bytes)
{
    if (list->count == 0)
        return true;
    if (!loader_spend(loader, BUDGET_PROGRAMS, list->count, list->items[0].origin))
        return false;
    struct workload_params *items = loader_array(loader, list->count, sizeof *items);
    if (!items)
        return false;
    for (size_t i = 0; i < list->count; i++) {
        items[i] = list->items[i];
        items[i].system_llc_bytes = llc_bytes;
        if (!workload_list_copy(loader, &items[i].programs, llc_bytes))
            return false;
    }
    list->items = items;
    return true;
}

static bool identify_workload(struct builder *builder, struct point *base, size_t combinations)
{
    struct loader *loader = builder->loader;
    int64_t llc_bytes = base->workload.system_llc_bytes;
    size_t i = 0;
    while (i < builder->variant_count && builder->variants[i].system_llc_bytes != llc_bytes)
        i++;
    if (i == builder->variant_count) {
        struct variant variant = {llc_bytes, builder->grid->workload_count,
                                  base->workload.programs};
        if (variant.programs.count && variant.programs.items->system_llc_bytes != llc_bytes &&
            !workload_list_copy(loader, &variant.programs, llc_bytes))
            return false;
        builder->variants = arena_grow(loader->arena, builder->variants, i, sizeof variant);
        if (!builder->variants)
            return FAIL_MEMORY(loader->err);
        builder->variants[builder->variant_count++] = variant;
        builder->grid->workload_count += combinations;
    }
    base->workload_id = builder->variants[i].first_id;
    base->workload.programs = builder->variants[i].programs;
    return true;
}

static bool is_step(const struct builder *builder, size_t param)
{
    for (enum step step = 0; step < STEPS; step++)
        if (builder->step_params[step] == param)
            return true;
    return false;
}

/* Gives the block its first point and its axes. */
static bool fill_block(struct builder *builder, struct block *block)
{
    struct axis *axes = NULL;
    size_t count = 0;
    for (size_t param = 0; param < param_count; param++) {
        const struct setting *setting = find_setting(builder, param);
        if (!setting || is_step(builder, param))
            continue;
        value_store(&param_specs[param], &setting->values[0], &block->base);
        if (!note_axis(builder, param, setting))
            return false;
        if (setting->count == 1 || builder->loader->is_sampled)
            continue;
        if (!(axes = arena_grow(builder->loader->arena, axes, count, sizeof *axes)))
            return FAIL_MEMORY(builder->loader->err);
        axes[count++] = (struct axis){&param_specs[param], setting};
    }
    block->axes = axes;
    block->axis_count = count;
    return true;
}

static bool add_block(struct builder *builder)
{
    struct loader *loader = builder->loader;
    struct point_grid *grid = builder->grid;
    struct block block = {
        .base = builder->point, .first_index = grid->point_count, .preset = builder->stack.preset};
    if (!loader_spend(loader, BUDGET_BLOCKS, 1, builder->stack.workload->at) ||
        !fill_block(builder, &block))
        return false;
    size_t points = 1, workloads = 1;
    for (size_t i = 0; i < block.axis_count; i++) {
        const struct axis *axis = &block.axes[i];
        points *= axis->setting->count;
        workloads *= param_is_of_workload(axis->spec) ? axis->setting->count : 1;
        if (grid->point_count + points > STUDY_MAX_POINTS)
            return FAIL_INPUT(loader->err, axis->setting->node->at,
                              "with %s the study has more than %d points; shorten an axis, or "
                              "split the study",
                              axis->spec->key, STUDY_MAX_POINTS);
    }
    if (!identify_workload(builder, &block.base, workloads))
        return false;
    grid->blocks = arena_grow(loader->arena, grid->blocks, grid->block_count, sizeof block);
    if (!grid->blocks)
        return FAIL_MEMORY(loader->err);
    grid->blocks[grid->block_count++] = block;
    grid->point_count += points;
    return true;
}

/* The engine is the last step, so each of its values has added one block. */
static void pair_engines(struct point_grid *grid, size_t first_block)
{
    for (size_t i = first_block; i < grid->block_count; i++)
        for (size_t model = first_block; model < grid->block_count; model++)
            if (grid->blocks[i].base.run.engine == ENGINE_SIMULATE &&
                grid->blocks[model].base.run.engine == ENGINE_ANALYTIC)
                grid->blocks[i].analytic_offset = (ptrdiff_t)model - (ptrdiff_t)i;
}

static bool take_step(struct builder *builder, enum step step);

static bool try_values(struct builder *builder, enum step step)
{
    size_t param = builder->step_params[step];
    const struct setting *setting = find_setting(builder, param);
    if (!setting)
        return take_step(builder, step + 1);
    if (!note_axis(builder, param, setting))
        return false;
    struct point before = builder->point;
    size_t first_block = builder->grid->block_count;
    for (size_t i = 0; i < setting->count; i++) {
        value_store(&param_specs[param], &setting->values[i], &builder->point);
        if (step == STEP_PRESET && builder->stack.layers)
            builder->stack.preset = setting->values[i].object;
        if (!take_step(builder, step + 1))
            return false;
    }
    if (step == STEP_ENGINE)
        pair_engines(builder->grid, first_block);
    builder->point = before;
    return true;
}

/* The steps so far have fixed the workload, but for its plain axes and `system.llc`. */
static bool try_designs(struct builder *builder)
{
    const struct layers *layers = builder->stack.layers;
    builder->variant_count = 0;
    builder->variants = NULL;
    if (!layers || layers->design_count == 0)
        return try_values(builder, STEP_PRESET);
    for (size_t i = 0; i < layers->design_count; i++) {
        builder->stack.design = &layers->designs[i];
        builder->point.design_name = builder->stack.design->name;
        if (!try_values(builder, STEP_PRESET))
            return false;
    }
    return true;
}

static bool take_step(struct builder *builder, enum step step)
{
    return step == STEPS         ? add_block(builder)
           : step == STEP_PRESET ? try_designs(builder)
                                 : try_values(builder, step);
}

static bool add_workload(struct builder builder)
{
    for (enum step step = 0; step < STEPS; step++)
        builder.step_params[step] = param_index(step_keys[step]);
    builder.stack.defaults = &builder.loader->defaults;
    builder.point.workload_name = builder.stack.workload->name;
    builder.point.design_name = "";
    builder.point.workload.origin = builder.stack.workload->at;
    return take_step(&builder, 0);
}

bool point_grid_add_study(struct loader *loader, struct point_grid *grid,
                          const struct layers *layers)
{
    for (size_t i = 0; i < layers->workload_count; i++)
        if (!add_workload((struct builder){.loader = loader,
                                           .grid = grid,
                                           .stack.layers = layers,
                                           .stack.workload = &layers->workloads[i]}))
            return false;
    return true;
}

bool point_grid_add_program(struct loader *loader, struct point_grid *grid,
                            const struct layer *program)
{
    return add_workload(
        (struct builder){.loader = loader, .grid = grid, .stack.workload = program});
}

static const struct block *block_of(const struct point_grid *grid, size_t index)
{
    size_t low = 0, high = grid->block_count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        *(grid->blocks[middle].first_index <= index ? &low : &high) = middle;
    }
    return &grid->blocks[low];
}

struct point point_grid_at(const struct point_grid *grid, size_t index)
{
    const struct block *block = block_of(grid, index);
    struct point point = block->base;
    size_t rest = index - block->first_index, id_stride = 1;
    for (size_t i = block->axis_count; i-- > 0;) {
        const struct axis *axis = &block->axes[i];
        size_t choice = rest % axis->setting->count;
        rest /= axis->setting->count;
        value_store(axis->spec, &axis->setting->values[choice], &point);
        if (param_is_of_workload(axis->spec)) {
            point.workload_id += choice * id_stride;
            id_stride *= axis->setting->count;
        }
    }
    return point;
}

bool point_grid_analytic_twin(const struct point_grid *grid, size_t index, size_t *twin)
{
    const struct block *block = block_of(grid, index), *model = block + block->analytic_offset;
    if (model == block)
        return false;
    size_t rest = index - block->first_index, stride = 1;
    *twin = model->first_index;
    for (size_t i = block->axis_count; i-- > 0;) {
        const struct axis *axis = &block->axes[i];
        if (param_applies(axis->spec, &model->base)) {
            *twin += rest % axis->setting->count * stride;
            stride *= axis->setting->count;
        }
        rest /= axis->setting->count;
    }
    return true;
}
