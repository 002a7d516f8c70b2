#include "src/study/yaml_tree.h"

#include "models/base/common.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

/* Both are searched linearly. */
enum { MAX_KEYS = 1000, MAX_ANCHORS = 1000 };

struct anchor {
    const char *name;
    struct yaml_node node;
    size_t node_count, text_bytes, height;
};

struct reader {
    yaml_parser_t parser;
    yaml_event_t event; /* The current one. */
    const char *bytes, *name;
    size_t byte_count;
    bool has_lines;
    struct arena *arena;
    struct anchor *anchors;
    size_t anchor_count, node_count, text_bytes;
    size_t deepest; /* Within the node being read. */
    struct error *err;
};

static struct origin at_mark(const struct reader *reader, yaml_mark_t mark)
{
    return (struct origin){reader->name, reader->has_lines ? mark.line + 1 : 0};
}

static bool line_has(const struct reader *reader, size_t line, const char *part)
{
    for (size_t i = 0, current = 0; i < reader->byte_count && current <= line; i++) {
        if (current == line && strlen(part) <= reader->byte_count - i &&
            memcmp(reader->bytes + i, part, strlen(part)) == 0)
            return true;
        current += reader->bytes[i] == '\n';
    }
    return false;
}

static bool fail_syntax(const struct reader *reader)
{
    const yaml_parser_t *parser = &reader->parser;
    if (parser->error == YAML_MEMORY_ERROR)
        return FAIL_MEMORY(reader->err);
    if (parser->error == YAML_READER_ERROR) {
        yaml_mark_t mark = {0};
        for (size_t i = 0; i < MIN(parser->problem_offset, reader->byte_count); i++)
            mark.line += reader->bytes[i] == '\n';
        return FAIL_INPUT(reader->err, at_mark(reader, mark),
                          "not text in UTF-8 or UTF-16 (%s); expected a YAML file saved as UTF-8",
                          parser->problem);
    }
    struct origin at = at_mark(reader, parser->problem_mark);
    if (line_has(reader, parser->problem_mark.line, "\t"))
        return FAIL_INPUT(reader->err, at, "YAML allows no tab here; indent with spaces");
    if (line_has(reader, parser->problem_mark.line, NO_BREAK_SPACE) ||
        line_has(reader, parser->problem_mark.line - 1, NO_BREAK_SPACE))
        return FAIL_INPUT(
            reader->err, at,
            "bad YAML at or after a no-break space (U+00A0); retype it as a plain space");
    if (line_has(reader, parser->problem_mark.line, ":[") ||
        line_has(reader, parser->problem_mark.line, ":{"))
        return FAIL_INPUT(reader->err, at,
                          "bad YAML: %s; put a space after each colon, as in {uniform: [1, 8]}",
                          parser->problem);
    if (line_has(reader, parser->problem_mark.line, "```"))
        return FAIL_INPUT(reader->err, at, "``` is Markdown, not YAML; remove this line");
    char context[128] = "";
    if (parser->context && reader->has_lines)
        snprintf(context, sizeof context, " %s from line %zu", parser->context,
                 parser->context_mark.line + 1);
    return FAIL_INPUT(reader->err, at,
                      "bad YAML: %s%s; check the indentation and brackets, and put text with "
                      "punctuation in quotes",
                      parser->problem, context);
}

static bool advance(struct reader *reader)
{
    yaml_event_delete(&reader->event);
    return yaml_parser_parse(&reader->parser, &reader->event) || fail_syntax(reader);
}

static bool count_nodes(struct reader *reader, size_t count, size_t depth, struct origin at)
{
    reader->node_count += count;
    reader->deepest = MAX(reader->deepest, depth);
    if (depth > YAML_MAX_DEPTH)
        return FAIL_INPUT(reader->err, at, "nested more than %d deep", YAML_MAX_DEPTH);
    if (reader->node_count > YAML_MAX_NODES)
        return FAIL_INPUT(reader->err, at, "more than %d values, counting what aliases repeat",
                          YAML_MAX_NODES);
    if (reader->text_bytes > YAML_MAX_TEXT_BYTES)
        return FAIL_INPUT(reader->err, at, "more than %d MiB of text, counting what aliases repeat",
                          YAML_MAX_TEXT_BYTES >> 20);
    return true;
}

static bool read_alias(struct reader *reader, size_t depth, struct yaml_node *node)
{
    const char *name = (const char *)reader->event.data.alias.anchor;
    for (size_t i = reader->anchor_count; i-- > 0;) {
        const struct anchor *anchor = &reader->anchors[i];
        if (strcmp(anchor->name, name) == 0) {
            struct origin at = node->at;
            *node = anchor->node;
            node->at = at;
            reader->text_bytes += anchor->text_bytes;
            return count_nodes(reader, anchor->node_count, depth + anchor->height, at);
        }
    }
    return FAIL_INPUT(reader->err, node->at, "*%.80s refers to no earlier, complete &%.80s", name,
                      name);
}

static bool read_scalar(struct reader *reader, struct yaml_node *node)
{
    const char *text = (const char *)reader->event.data.scalar.value;
    size_t length = reader->event.data.scalar.length;
    if (strlen(text) != length)
        return FAIL_INPUT(reader->err, node->at, "a value holds a NUL character");
    bool is_null = reader->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
                   (strcmp(text, "~") == 0 || strcasecmp(text, "null") == 0);
    reader->text_bytes += length;
    node->text = arena_text(reader->arena, text, is_null ? 0 : length);
    return node->text || FAIL_MEMORY(reader->err);
}

static bool append(struct reader *reader, struct yaml_node *parent, struct yaml_node item)
{
    if (parent->kind == NODE_MAP && parent->count == MAX_KEYS)
        return FAIL_INPUT(reader->err, item.at, "more than %d keys in one map", MAX_KEYS);
    return yaml_append(reader->arena, parent, item) || FAIL_MEMORY(reader->err);
}

static bool read_node(struct reader *reader, size_t depth, struct yaml_node *node);

static bool read_list(struct reader *reader, size_t depth, struct yaml_node *list)
{
    list->kind = NODE_LIST;
    for (size_t last_end = 0; advance(reader); last_end = reader->event.end_mark.index) {
        if (reader->event.type == YAML_SEQUENCE_END_EVENT)
            return true;
        size_t start = reader->event.start_mark.index;
        struct yaml_node item;
        if (!read_node(reader, depth + 1, &item))
            break;
        item.follows_bare_comma = list->count && start == last_end + 1;
        if (!append(reader, list, item))
            break;
    }
    return false;
}

/* `<<: *defaults` adds the entries that the map does not have itself. */
static bool merge_into(struct reader *reader, struct yaml_node *map, const struct yaml_node *source)
{
    if (source->kind == NODE_SCALAR)
        return FAIL_INPUT(reader->err, source->at, "<< takes a map, as in <<: *defaults");
    for (size_t i = 0; i < source->count; i++) {
        const struct yaml_node *item = &source->items[i];
        if (source->kind == NODE_LIST ? !merge_into(reader, map, item)
                                      : !yaml_find(map, item->key) && !append(reader, map, *item))
            return false;
    }
    return true;
}

static bool read_entry(struct reader *reader, size_t depth, struct yaml_node *entry)
{
    struct yaml_node key;
    if (!read_node(reader, depth, &key))
        return false;
    if (key.kind != NODE_SCALAR)
        return FAIL_INPUT(reader->err, key.at, "a key must be a name, not a list or a map");
    if (!advance(reader) || !read_node(reader, depth, entry))
        return false;
    entry->key = key.text;
    entry->at = key.at;
    return true;
}

/* In braces, `alpha: 0,9` is a value of 0 and then a key 9 without one. */
static bool check_whole_number(const struct reader *reader, const struct yaml_node *map,
                               const struct yaml_node *entry)
{
    const struct yaml_node *last = map->count ? &map->items[map->count - 1] : NULL;
    bool is_split = last && last->text && strpbrk(last->text, "0123456789") && entry->text &&
                    !*entry->text && isdigit((unsigned char)*entry->key);
    return !is_split ||
           FAIL_INPUT(
               reader->err, entry->at,
               "a comma ends the value of %.80s before '%.40s'; write a decimal point (0.5), no "
               "thousands separator (1000), and a list in brackets ([1, 2])",
               last->key, entry->key);
}

static bool read_map(struct reader *reader, size_t depth, struct yaml_node *map)
{
    struct yaml_node entry, merged = {0};
    bool has_braces = reader->event.data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
    map->kind = NODE_MAP;
    while (advance(reader)) {
        if (reader->event.type == YAML_MAPPING_END_EVENT)
            return !merged.key || merge_into(reader, map, &merged);
        if (!read_entry(reader, depth + 1, &entry) ||
            (has_braces && !check_whole_number(reader, map, &entry)))
            break;
        bool is_merge = strcmp(entry.key, "<<") == 0;
        const struct yaml_node *first =
            is_merge && merged.key ? &merged : yaml_find(map, entry.key);
        if (first)
            return yaml_fail_repeated(entry.key, first->at, entry.at, reader->err);
        if (is_merge)
            merged = entry;
        else if (!append(reader, map, entry))
            break;
    }
    return false;
}

static bool add_anchor(struct reader *reader, struct anchor anchor)
{
    if (reader->anchor_count == MAX_ANCHORS)
        return FAIL_INPUT(reader->err, anchor.node.at, "more than %d anchors", MAX_ANCHORS);
    reader->anchors =
        arena_grow(reader->arena, reader->anchors, reader->anchor_count, sizeof anchor);
    if (!reader->anchors)
        return FAIL_MEMORY(reader->err);
    reader->anchors[reader->anchor_count++] = anchor;
    return true;
}

/* Reads the node that the current event starts, and stops at its last event. */
static bool read_node(struct reader *reader, size_t depth, struct yaml_node *node)
{
    const yaml_event_t *event = &reader->event;
    *node = (struct yaml_node){.at = at_mark(reader, event->start_mark)};
    if (event->type == YAML_ALIAS_EVENT)
        return read_alias(reader, depth, node);

    /* The events that start a scalar, a list and a map all begin with these two fields. */
    const char *name = (const char *)event->data.scalar.anchor;
    const char *tag = (const char *)event->data.scalar.tag;
    if (tag && !strstr(tag, "yaml.org"))
        return FAIL_INPUT(reader->err, node->at,
                          "the tag '%.80s' means nothing here; remove it, or quote the text", tag);
    if (name && !(name = arena_text(reader->arena, name, strlen(name))))
        return FAIL_MEMORY(reader->err);

    size_t nodes_before = reader->node_count, deepest_before = reader->deepest;
    size_t bytes_before = reader->text_bytes;
    reader->deepest = 0;
    if (!count_nodes(reader, 1, depth, node->at))
        return false;
    bool ok = event->type == YAML_SCALAR_EVENT           ? read_scalar(reader, node)
              : event->type == YAML_SEQUENCE_START_EVENT ? read_list(reader, depth, node)
                                                         : read_map(reader, depth, node);
    struct anchor anchor = {name, *node, reader->node_count - nodes_before,
                            reader->text_bytes - bytes_before, reader->deepest - depth};
    reader->deepest = MAX(reader->deepest, deepest_before);
    return ok && (!name || add_anchor(reader, anchor));
}

static bool read_stream(struct reader *reader, struct yaml_node *root)
{
    bool has_root = false;
    *root = (struct yaml_node){.kind = NODE_MAP, .at = {reader->name, 0}};
    while (advance(reader)) {
        if (reader->event.type == YAML_STREAM_END_EVENT)
            return true;
        if (reader->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        struct yaml_node node;
        if (!advance(reader) || !read_node(reader, 0, &node))
            break;
        if (node.kind == NODE_SCALAR && !*node.text)
            continue;
        if (has_root)
            return FAIL_INPUT(reader->err, node.at,
                              "a second YAML document; remove the '---' before it");
        *root = node;
        has_root = true;
    }
    return false;
}

static const struct yaml_node *read_bytes(struct reader reader, const char *name)
{
    struct yaml_node *root = arena_array(reader.arena, 1, sizeof *root);
    reader.name = arena_text(reader.arena, name, strlen(name));
    if (!root || !reader.name || !yaml_parser_initialize(&reader.parser)) {
        (void)FAIL_MEMORY(reader.err);
        return NULL;
    }
    /* libyaml knows UTF-16 only by its byte-order mark; without one, ASCII shows it by a zero. */
    if (reader.byte_count >= 2 && !reader.bytes[0] != !reader.bytes[1])
        yaml_parser_set_encoding(&reader.parser,
                                 reader.bytes[0] ? YAML_UTF16LE_ENCODING : YAML_UTF16BE_ENCODING);
    yaml_parser_set_input_string(&reader.parser, (const unsigned char *)reader.bytes,
                                 reader.byte_count);
    bool ok = read_stream(&reader, root);
    yaml_event_delete(&reader.event);
    yaml_parser_delete(&reader.parser);
    return ok ? root : NULL;
}

static struct reader text_reader(struct arena *arena, const char *bytes, size_t byte_count,
                                 struct error *err)
{
    return (struct reader){
        .bytes = bytes, .byte_count = byte_count, .has_lines = true, .arena = arena, .err = err};
}

const struct yaml_node *yaml_read_text(struct arena *arena, const char *text, const char *name,
                                       struct error *err)
{
    return read_bytes(text_reader(arena, text, strlen(text), err), name);
}

const struct yaml_node *yaml_read_word(struct arena *arena, const char *text, const char *name,
                                       struct error *err)
{
    struct reader reader = text_reader(arena, text, strlen(text), err);
    reader.has_lines = false;
    return read_bytes(reader, name);
}

static bool load_file(const char *path, char *bytes, size_t *count, struct error *err)
{
    struct origin at = {path, 0};
    FILE *file = fopen(path, "rb");
    if (!file)
        return FAIL_INPUT(err, at, "cannot open it: %s", strerror(errno));
    *count = fread(bytes, 1, YAML_MAX_FILE_BYTES + 1, file);
    bool ok = !ferror(file) || FAIL_INPUT(err, at, "cannot read it: %s", strerror(errno));
    fclose(file);
    if (ok && *count > YAML_MAX_FILE_BYTES)
        return FAIL_INPUT(err, at, "larger than %d MiB; is this the YAML file that you meant?",
                          YAML_MAX_FILE_BYTES >> 20);
    return ok;
}

const struct yaml_node *yaml_read_file(struct arena *arena, const char *path, struct error *err)
{
    const struct yaml_node *root = NULL;
    char *bytes = malloc(YAML_MAX_FILE_BYTES + 1);
    size_t count = 0;
    if (bytes ? load_file(path, bytes, &count, err) : FAIL_MEMORY(err))
        root = read_bytes(text_reader(arena, bytes, count, err), path);
    free(bytes);
    return root;
}
