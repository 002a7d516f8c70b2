/* Building, searching and checking the nodes of yaml_tree.h. */
#include "src/study/yaml_tree.h"

#include "src/base/nearest.h"
#include "src/study/quantity.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define DIGITS "0123456789"

bool yaml_append(struct arena *arena, struct yaml_node *parent, struct yaml_node item)
{
    struct yaml_node *items = arena_grow(arena, (void *)parent->items, parent->count, sizeof item);
    if (!items)
        return false;
    items[parent->count++] = item;
    parent->items = items;
    return true;
}

const struct yaml_node *yaml_find(const struct yaml_node *map, const char *key)
{
    for (size_t i = 0; map && map->kind == NODE_MAP && i < map->count; i++)
        if (strcmp(map->items[i].key, key) == 0)
            return &map->items[i];
    return NULL;
}

bool yaml_expect(const struct yaml_node *node, enum node_kind kind, const char *what,
                 struct error *err)
{
    static const char *const names[] = {[NODE_SCALAR] = "a single value",
                                        [NODE_LIST] = "a list",
                                        [NODE_MAP] = "a map (key: value)"};
    if (node->kind == kind)
        return true;
    if (node->kind != NODE_SCALAR)
        return FAIL_INPUT(err, node->at, "%s is %s; expected %s", what, names[node->kind],
                          names[kind]);
    if (!*node->text)
        return FAIL_INPUT(err, node->at, "%s has no value; expected %s", what, names[kind]);
    return FAIL_INPUT(err, node->at, "%s is '%.80s'; expected %s%s", what, node->text, names[kind],
                      strstr(node->text, NO_BREAK_SPACE)
                          ? "; retype its no-break space (U+00A0) as a plain space"
                          : "");
}

bool yaml_check_version(const struct yaml_node *node, int newest, struct error *err)
{
    static const char key[] = "format_version";
    double version;
    return !node ||
           (yaml_expect(node, NODE_SCALAR, key, err) &&
            quantity_parse(node->text, QUANTITY_COUNT, key, node->at, &version, err) &&
            ((version >= 1 && version <= newest) ||
             FAIL_INPUT(err, node->at,
                        "%s is %.40s, but this program reads version %d; correct it, or use a "
                        "newer banshee-dse",
                        key, node->text, newest)));
}

/* Whether the item and the one before it were typed like the halves of 0,5. */
static bool is_second_half(const struct yaml_node *item)
{
    if (!item->follows_bare_comma || !item->text || !item[-1].text)
        return false;
    const char *first = item[-1].text;
    return isdigit((unsigned char)*item->text) && *first && !first[strspn(first, DIGITS)];
}

/* The first such item. NULL also where a decimal point, or a run such as 1,2,4, shows that the
 * commas part values. */
static const struct yaml_node *find_second_half(const struct yaml_node *list)
{
    const struct yaml_node *found = NULL;
    for (size_t i = 0; list->kind == NODE_LIST && i < list->count; i++) {
        const struct yaml_node *item = &list->items[i];
        bool is_half = is_second_half(item);
        if ((item->text && strchr(item->text, '.')) || (is_half && is_second_half(item - 1)))
            return NULL;
        if (is_half && !found)
            found = item;
    }
    return found;
}

bool yaml_check_commas(const struct yaml_node *list, bool has_fractions, const char *what,
                       struct error *err)
{
    const struct yaml_node *half = find_second_half(list);
    bool is_suspect = half && half->text[0] == '0' && isdigit((unsigned char)half->text[1]);
    for (size_t i = 1; half && has_fractions && i < list->count; i++)
        is_suspect |= !list->items[i].follows_bare_comma;
    return !is_suspect ||
           FAIL_INPUT(err, half->at,
                      "%s lists %.40s,%.40s, which may be one number or two; write a decimal point "
                      "for a decimal comma, no thousands separator, and a space after each comma "
                      "between values",
                      what, half[-1].text, half->text);
}

/* The same, in any list within the node. */
static const struct yaml_node *search_second_half(const struct yaml_node *node)
{
    const struct yaml_node *half = find_second_half(node);
    for (size_t i = 0; !half && i < node->count; i++)
        half = search_second_half(&node->items[i]);
    return half;
}

bool yaml_blame_commas(const struct yaml_node *node, struct error *err)
{
    const struct yaml_node *half = search_second_half(node);
    size_t used = strlen(err->message);
    if (half && err->kind == ERROR_INPUT && !strstr(err->message, "decimal"))
        snprintf(err->message + used, sizeof err->message - used,
                 " (if %.40s,%.*s has a decimal comma, write a point)", half[-1].text,
                 (int)strspn(half->text, DIGITS), half->text);
    return false;
}

bool yaml_fail_unknown(const struct yaml_node *entry, const char *key, const char *hint,
                       struct error *err)
{
    /* Inside braces, `alpha:0.9` is one key. */
    if (entry->kind == NODE_SCALAR && !*entry->text && strpbrk(entry->key, ":="))
        hint = "write key: value, with a space after the colon";
    if (strstr(entry->key, NO_BREAK_SPACE))
        hint = "it holds a no-break space (U+00A0); retype that as a plain space";
    return FAIL_INPUT(err, entry->at, "unknown key '%.80s'; %s", key, hint);
}

bool yaml_fail_repeated(const char *key, struct origin first, struct origin second,
                        struct error *err)
{
    if (first.line == second.line)
        return FAIL_INPUT(err, second, "%.80s is given twice; keep one, or list the values: [a, b]",
                          key);
    return FAIL_INPUT(err, second, "%.80s is given twice, first on line %zu; keep one", key,
                      first.line);
}

bool yaml_check_keys(const struct yaml_node *map, const char *const *known, struct error *err)
{
    for (size_t i = 0; map->kind == NODE_MAP && i < map->count; i++) {
        const struct yaml_node *entry = &map->items[i];
        const char *const *name = known;
        while (*name && strcmp(*name, entry->key) != 0)
            name++;
        if (!*name)
            return yaml_fail_unknown(entry, entry->key, nearest_hint(entry->key, known).text, err);
    }
    return true;
}
