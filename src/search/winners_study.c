#include "src/search/winners.h"

#include "src/study/yaml_write.h"

#include <stdlib.h>
#include <string.h>

struct writer {
    const struct search *search;
    struct arena arena;
    bool is_out_of_memory; /* Checked once, at the end. */
};

static void add(struct writer *writer, struct yaml_node *parent, struct yaml_node item)
{
    if ((item.kind == NODE_SCALAR && !item.text) || !yaml_append(&writer->arena, parent, item))
        writer->is_out_of_memory = true;
}

static void add_number(struct writer *writer, struct yaml_node *map, const char *key, double number,
                       enum quantity_kind kind)
{
    const char *text = arena_printf(&writer->arena, "%s", quantity_format(number, kind).text);
    add(writer, map, (struct yaml_node){.key = key, .text = text});
}

/* Whether the designs set it, in place of the study. */
static bool is_replaced(const struct space *space, const char *key)
{
    static const char *const keys[] = {"name",
                                       "search",
                                       "figures",
                                       "answers",
                                       "samples",
                                       "designs",
                                       "run.seed",
                                       "run.replicates",
                                       "run.engine",
                                       "run.precision",
                                       "run.precision_absolute"};
    for (size_t i = 0; i < LENGTH(keys); i++)
        if (strcmp(key, keys[i]) == 0)
            return true;
    for (size_t i = 0; i < study_column_count(space->study); i++)
        if (space->roles[i] == ROLE_SEARCHED &&
            strcmp(study_column(space->study, i)->key, key) == 0)
            return true;
    return false;
}

/* Copies the entries that stay. `section` is the map's own key, or NULL. */
static void add_rest(struct writer *writer, struct yaml_node *to, const struct yaml_node *from,
                     const char *section)
{
    for (const struct yaml_node *item = from->items; item < from->items + from->count; item++) {
        char key[128];
        snprintf(key, sizeof key, "%s%s%s", section ? section : "", section ? "." : "", item->key);
        if (is_replaced(&writer->search->space, key))
            continue;
        struct yaml_node rest = {.kind = NODE_MAP, .key = item->key};
        bool is_section = item->kind == NODE_MAP && !section && !param_find(key);
        if (is_section)
            add_rest(writer, &rest, item, item->key);
        if (!is_section || rest.count)
            add(writer, to, is_section ? rest : *item);
    }
}

static struct yaml_node design_node(struct writer *writer, const struct yaml_node *designs,
                                    const char *name, size_t slot)
{
    const struct space *space = &writer->search->space;
    struct point point = space_point(space, slot);
    struct yaml_node map = {.kind = NODE_MAP};
    add(writer, &map, (struct yaml_node){.key = "name", .text = name});
    for (size_t i = 0; designs && i < designs->count; i++) {
        const struct yaml_node *own_name = yaml_find(&designs->items[i], "name");
        if (own_name && strcmp(own_name->text, point.design_name) == 0)
            add_rest(writer, &map, &designs->items[i], NULL);
    }
    for (size_t i = 0; i < study_column_count(space->study); i++) {
        const struct study_column *column = study_column(space->study, i);
        struct param_value value = study_value(space->study, &point, i);
        if (space->roles[i] != ROLE_SEARCHED || !param_find(column->key) ||
            value.kind == VALUE_UNUSED)
            continue;
        if (value.kind == VALUE_NUMBER)
            add_number(writer, &map, column->key, value.number,
                       (enum quantity_kind)column->spec->kind);
        else
            add(writer, &map, (struct yaml_node){.key = column->key, .text = value.word});
    }
    add_number(writer, &map, "run.seed", (double)writer->search->fresh_seed, QUANTITY_COUNT);
    add_number(writer, &map, "run.replicates", (double)writer->search->fresh_replicates,
               QUANTITY_COUNT);
    return map;
}

static bool has_won_before(const struct search *search, size_t contest)
{
    for (size_t i = 0; i < contest; i++)
        if (has_feasible_winner(search, i) &&
            search->winners[i].design == search->winners[contest].design)
            return true;
    return false;
}

static struct yaml_node designs_node(struct writer *writer, const struct yaml_node *designs)
{
    const struct search *search = writer->search;
    struct yaml_node list = {.kind = NODE_LIST, .key = "designs"};
    add(writer, &list, design_node(writer, designs, "default", DEFAULT_DESIGN));
    for (size_t i = 0; i < search->space.contest_count; i++) {
        if (!has_feasible_winner(search, i) || has_won_before(search, i))
            continue;
        size_t slot =
            space_slot(&search->space, search->space.contests[i].first, search->winners[i].design);
        add(writer, &list,
            design_node(writer, designs, arena_printf(&writer->arena, "winner %zu", i + 1), slot));
    }
    return list;
}

static bool write_study(struct writer *writer, const struct yaml_node *study, char **text,
                        struct error *err)
{
    struct yaml_node root = {.kind = NODE_MAP};
    const char *name =
        arena_printf(&writer->arena, "%s-winners", study_name(writer->search->space.study));
    add(writer, &root, (struct yaml_node){.key = "name", .text = name});
    add(writer, &root, designs_node(writer, yaml_find(study, "designs")));
    add_rest(writer, &root, study, NULL);
    size_t length;
    FILE *stream = writer->is_out_of_memory ? NULL : open_memstream(text, &length);
    if (!stream)
        return FAIL_MEMORY(err);
    fputs("# The winners of a search, each numbered by its first row in winners.csv.\n", stream);
    bool ok = yaml_write(&root, stream, err);
    return (fclose(stream) == 0 || FAIL_MEMORY(err)) && ok;
}

char *winners_study(const struct search *search, const char *resolved, struct error *err)
{
    struct writer writer = {.search = search};
    const struct yaml_node *study = yaml_read_text(&writer.arena, resolved, "the study", err);
    char *text = NULL;
    bool ok = study && write_study(&writer, study, &text, err);
    arena_free(&writer.arena);
    if (ok)
        return text;
    free(text);
    return NULL;
}
