#include "src/study/columns.h"

#include "src/study/workload_layer.h"

#include <string.h>

static const struct param_spec name_specs[] = {
    {.key = "workload",
     .label = "Workload",
     .offset = offsetof(struct point, workload_name),
     .kind = PARAM_TEXT,
     .help = "the workload's name"},
    {.key = "design",
     .label = "Design",
     .offset = offsetof(struct point, design_name),
     .kind = PARAM_TEXT,
     .help = "the design's name"},
};

static const struct param_spec sample_specs[] = {
    {.key = "sample",
     .label = "Sample",
     .offset = offsetof(struct point, sample),
     .kind = PARAM_COUNT,
     .help = "the sample's number, from 0"},
    {.key = "sample_block",
     .label = "Block",
     .offset = offsetof(struct point, sample_block),
     .kind = PARAM_TEXT,
     .help = "A, B, or the key that is taken from B"},
};

static const struct workload_params *find_program(const struct program_place *place,
                                                  const struct point *point)
{
    if (!place)
        return &point->workload;
    const struct workload_params *mix = find_program(place->outer, point);
    return mix && place->index < mix->programs.count ? &mix->programs.items[place->index] : NULL;
}

static struct param_value applied_value(const struct param_spec *spec, const struct point *point)
{
    const struct workload_params *workload = &point->workload;
    if (param_applies(spec, point) &&
        !workload_ignores(spec, workload->type == WORKLOAD_GRAPH, workload->path)) {
        struct param_value value = value_load(spec, point);
        if (value.kind != VALUE_WORD || (value.word && *value.word))
            return value;
    }
    return (struct param_value){.kind = VALUE_UNUSED};
}

struct param_value column_value(const struct column *column, const struct point *point)
{
    if (!column->program)
        return applied_value(column->described.spec, point);
    const struct workload_params *program = find_program(column->program, point);
    return program ? applied_value(column->described.spec, &(struct point){.workload = *program})
                   : (struct param_value){.kind = VALUE_UNUSED};
}

static bool add_column(struct loader *loader, struct column_set *columns, struct column column)
{
    columns->items = arena_grow(loader->arena, columns->items, columns->count, sizeof column);
    if (!columns->items || !column.described.key || !column.described.label)
        return FAIL_MEMORY(loader->err);
    columns->items[columns->count++] = column;
    return true;
}

static struct column plain_column(const struct param_spec *spec, const struct point_grid *grid,
                                  bool is_axis)
{
    struct study_column described = {spec->key, spec->label, spec, .varies = is_axis,
                                     .is_axis = is_axis};
    struct param_value first = {.kind = VALUE_UNUSED};
    for (size_t i = 0; i < grid->block_count; i++) {
        struct param_value value = applied_value(spec, &grid->blocks[i].base);
        if (value.kind == VALUE_UNUSED)
            continue;
        if (!described.is_used)
            first = value;
        described.is_used = true;
        described.varies |= value.kind != first.kind || value.number != first.number ||
                            (value.word && first.word && strcmp(value.word, first.word) != 0);
    }
    return (struct column){.described = described};
}

static bool has_column(const struct column_set *columns, const char *key)
{
    for (size_t i = 0; i < columns->count; i++)
        if (strcmp(columns->items[i].described.key, key) == 0)
            return true;
    return false;
}

static bool add_mix_axes(struct loader *loader, struct column_set *columns, const struct layer *mix,
                         const struct program_place *place, const char *prefix);

static bool add_program_axes(struct loader *loader, struct column_set *columns,
                             const struct layer *program, const struct program_place *place,
                             const char *prefix)
{
    for (size_t i = 0; i < param_count; i++) {
        const struct param_spec *spec = &param_specs[i];
        const struct setting *setting = program->of[i];
        if (!setting || !setting_varies(setting) || spec->kind == PARAM_PROGRAMS)
            continue;
        struct study_column described = {
            .key = arena_printf(loader->arena, "%s%s", prefix, spec->key + strlen(WORKLOAD_PREFIX)),
            .label = program->name
                         ? arena_printf(loader->arena, "%s of %s", spec->label, program->name)
                         : arena_printf(loader->arena, "%s of program %zu", spec->label,
                                        place->index + 1),
            .spec = spec,
            .is_used = true,
            .varies = true,
            .is_axis = true,
            .is_sampled = loader->is_sampled,
            .is_log = setting->is_log};
        if (!(described.key && has_column(columns, described.key)) &&
            !add_column(loader, columns, (struct column){described, place}))
            return false;
    }
    return add_mix_axes(loader, columns, program, place, prefix);
}

static bool add_mix_axes(struct loader *loader, struct column_set *columns, const struct layer *mix,
                         const struct program_place *place, const char *prefix)
{
    const struct setting *programs = mix->of[param_index("workload.programs")];
    for (size_t i = 0; programs && i < programs->program_count; i++) {
        struct program_place *inner = arena_array(loader->arena, 1, sizeof *inner);
        const char *inner_prefix = arena_printf(loader->arena, "%sprograms.%zu.", prefix, i + 1);
        if (!inner || !inner_prefix)
            return FAIL_MEMORY(loader->err);
        *inner = (struct program_place){place, i};
        if (!add_program_axes(loader, columns, &programs->programs[i], inner, inner_prefix))
            return false;
    }
    return true;
}

static bool add_sample_columns(struct loader *loader, const struct sequence *sequence,
                               struct column_set *columns)
{
    size_t count = sequence->method == METHOD_SALTELLI ? 2 : 1;
    for (const struct param_spec *spec = sample_specs; spec < sample_specs + count; spec++) {
        struct study_column described = {spec->key, spec->label, spec, .is_used = true,
                                         .varies = true};
        if (!add_column(loader, columns, (struct column){.described = described}))
            return false;
    }
    return true;
}

bool columns_build(struct loader *loader, const struct layers *layers,
                   const struct point_grid *grid, const struct sequence *sequence,
                   struct column_set *columns)
{
    if (!add_column(loader, columns,
                    plain_column(&name_specs[0], grid, layers->workload_count > 1)) ||
        !add_column(loader, columns,
                    plain_column(&name_specs[1], grid, layers->design_count > 1)) ||
        (loader->is_sampled && !add_sample_columns(loader, sequence, columns)))
        return false;
    for (size_t i = 0; i < param_count; i++) {
        const struct param_spec *spec = &param_specs[i];
        if (spec->kind == PARAM_PROGRAMS || spec->options & IN_MIX_ONLY)
            continue;
        struct column column = plain_column(spec, grid, grid->is_axis[i]);
        column.described.is_log = grid->is_log[i];
        column.described.is_sampled =
            loader->is_sampled && grid->is_axis[i] && spec != param_find("run.engine");
        if (!add_column(loader, columns, column))
            return false;
    }
    for (size_t i = 0; i < layers->workload_count; i++)
        if (!add_mix_axes(loader, columns, &layers->workloads[i], NULL, WORKLOAD_PREFIX))
            return false;
    return true;
}
