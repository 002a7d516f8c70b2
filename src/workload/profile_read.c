/* Reads a profile's file. Whatever version 1 allowed must stay readable. */
#include "src/base/nearest.h"
#include "src/study/quantity.h"
#include "src/study/yaml_tree.h"
#include "src/workload/profile.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#define KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define MOST_WEIGHT 1e18

enum { MAX_PHASES = 1024, MAX_REGIONS = 1024, DEFAULT_MPKI = 20 };

struct limits {
    enum quantity_kind kind;
    double least, most;
};

static const struct limits a_weight = {QUANTITY_NUMBER, 0, MOST_WEIGHT},
                           a_fraction = {QUANTITY_NUMBER, 0, 1},
                           some_lines = {QUANTITY_NUMBER, 1, BASE_PAGE_LINES},
                           a_footprint = {QUANTITY_SIZE, BASE_PAGE_BYTES, TIB};

static bool read_number(const struct yaml_node *node, const char *what, struct limits limits,
                        double *value, struct error *err)
{
    if (!yaml_expect(node, NODE_SCALAR, what, err) ||
        !quantity_parse(node->text, limits.kind, what, node->at, value, err))
        return false;
    return (*value >= limits.least && *value <= limits.most) ||
           FAIL_INPUT(err, node->at, "%s is %.40s; expected %s to %s", what, node->text,
                      quantity_format(limits.least, limits.kind).text,
                      quantity_format(limits.most, limits.kind).text);
}

/* Leaves the value alone if the key is not there. */
static bool read_key(const struct yaml_node *map, const char *key, struct limits limits,
                     double *value, struct error *err)
{
    const struct yaml_node *node = yaml_find(map, key);
    return !node || read_number(node, key, limits, value, err);
}

static bool check_entry(const struct yaml_node *map, const char *what, const char *const *known,
                        size_t required, struct error *err)
{
    if (!yaml_expect(map, NODE_MAP, what, err) || !yaml_check_keys(map, known, err))
        return false;
    for (size_t i = 0; i < required; i++)
        if (!yaml_find(map, known[i]))
            return FAIL_INPUT(err, map->at, "%s needs `%s`", what, known[i]);
    return true;
}

static bool check_list(const struct yaml_node *list, size_t most, struct error *err)
{
    return yaml_expect(list, NODE_LIST, list->key, err) &&
           ((list->count && list->count <= most) ||
            FAIL_INPUT(err, list->at, "`%s` has %zu entries; expected 1 to %zu", list->key,
                       list->count, most));
}

static bool read_weights(const struct yaml_node *map, const char *key, size_t count,
                         const char *one_for, double *weights, struct error *err)
{
    const struct yaml_node *list = yaml_find(map, key);
    if (!list)
        return true;
    if (!yaml_expect(list, NODE_LIST, key, err))
        return false;
    if (list->count != count)
        return FAIL_INPUT(err, list->at, "`%s` has %zu numbers; expected %zu, one for each %s", key,
                          list->count, count, one_for) ||
               yaml_blame_commas(list, err);
    for (size_t i = 0; i < count; i++)
        if (!read_number(&list->items[i], key, a_weight, &weights[i], err))
            return false;
    return true;
}

static bool check_weights(const double *weights, size_t count, const char *what, struct origin at,
                          struct error *err)
{
    return sum_of(weights, count) > 1 / MOST_WEIGHT ||
           FAIL_INPUT(err, at, "%s add up to 0; make one of them more", what);
}

/* A number, or [mean, spread]. */
static bool read_spread(const struct yaml_node *node, struct limits limits, struct spread *value,
                        struct error *err)
{
    if (node->kind != NODE_LIST)
        return read_number(node, node->key, limits, &value->mean, err);
    if (node->count != 2)
        return FAIL_INPUT(err, node->at, "`%s` is a number, or [mean, spread]", node->key) ||
               yaml_blame_commas(node, err);
    if (!read_number(&node->items[0], node->key, limits, &value->mean, err) ||
        !read_number(&node->items[1], "its spread", a_weight, &value->spread, err))
        return false;
    value->spread =
        fmin(value->spread, fmin(value->mean - limits.least, limits.most - value->mean));
    return true;
}

static bool read_kind(const struct yaml_node *map, size_t kind_count, struct burst_kind *kind,
                      struct error *err)
{
    static const char choice[] = "way to pick a line";
    const struct limits a_length = {QUANTITY_NUMBER, 1, PROFILE_MAX_BURST};
    const struct limits a_gap = {QUANTITY_NUMBER, 0, 1e12};
    return check_entry(map, "a burst",
                       KEYS("count", "gap", "requests", "next", "reads", "writes", "updates"), 4,
                       err) &&
           read_key(map, "count", a_weight, &kind->count, err) &&
           read_spread(yaml_find(map, "gap"), a_gap, &kind->gap, err) &&
           read_spread(yaml_find(map, "requests"), a_length, &kind->requests, err) &&
           read_weights(map, "next", kind_count, "of the group's bursts", kind->next, err) &&
           check_weights(kind->next, kind_count, "the numbers of `next`", map->at, err) &&
           read_weights(map, "reads", LINE_CHOICES, choice, kind->lines[ACCESS_READ], err) &&
           read_weights(map, "writes", LINE_CHOICES, choice, kind->lines[ACCESS_WRITE], err) &&
           read_weights(map, "updates", LINE_CHOICES, choice, kind->lines[ACCESS_UPDATE], err) &&
           check_weights((double[]){kind_weight(kind)}, 1, "`reads`, `writes` and `updates`",
                         map->at, err);
}

static bool read_kinds(const struct yaml_node *map, struct page_group *group, struct error *err)
{
    const struct yaml_node *list = yaml_find(map, "bursts");
    for (const char *const *key = KEYS("order", "run_lines", "write_fraction"); *key; key++)
        if (yaml_find(map, *key))
            return FAIL_INPUT(err, yaml_find(map, *key)->at,
                              "`%s` and `bursts` both say how pages are used; remove one", *key);
    if (!check_list(list, PROFILE_MAX_KINDS, err))
        return false;
    double time = 0;
    group->kind_count = list->count;
    for (size_t i = 0; i < list->count; i++) {
        if (!read_kind(&list->items[i], list->count, &group->kinds[i], err))
            return false;
        time += group->kinds[i].count * group->kinds[i].gap.mean;
    }
    return check_weights(&time, 1, "the bursts' `count` times `gap`", list->at, err);
}

static bool read_plain(const struct yaml_node *map, struct page_group *group, struct error *err)
{
    const struct yaml_node *order = yaml_find(map, "order");
    if (order && !yaml_expect(order, NODE_SCALAR, "order", err))
        return false;
    bool is_loop = order && strcasecmp(order->text, "loop") == 0;
    if (order && !is_loop && strcasecmp(order->text, "random") != 0)
        return FAIL_INPUT(err, order->at, "order is '%.40s'; %s", order->text,
                          nearest_hint(order->text, KEYS("random", "loop")).text);
    double run_lines = is_loop ? group->lines : 1, write_fraction = 0;
    if (!read_key(map, "run_lines", (struct limits){QUANTITY_NUMBER, 1, group->lines}, &run_lines,
                  err) ||
        !read_key(map, "write_fraction", a_fraction, &write_fraction, err))
        return false;
    group_make_plain(group, is_loop, run_lines, write_fraction);
    return true;
}

static bool read_group(const struct yaml_node *map, struct page_group *group, struct error *err)
{
    double footprint_bytes = 0;
    group->lines = group->line_offsets = BASE_PAGE_LINES;
    if (!check_entry(map, "a group",
                     KEYS("footprint", "name", "share", "order", "run_lines", "write_fraction",
                          "lines_per_page", "line_span", "line_offsets", "interleaving", "bursts"),
                     1, err) ||
        !read_key(map, "footprint", a_footprint, &footprint_bytes, err) ||
        !read_key(map, "lines_per_page", some_lines, &group->lines, err) ||
        !read_key(map, "line_span", some_lines, &group->line_span, err) ||
        !read_key(map, "line_offsets", some_lines, &group->line_offsets, err) ||
        !read_key(map, "interleaving", a_fraction, &group->interleaving, err))
        return false;
    group->pages = divide_up((uint64_t)footprint_bytes, BASE_PAGE_BYTES);
    group->line_span = fmax(group->line_span, group->lines);
    return yaml_find(map, "bursts") ? read_kinds(map, group, err) : read_plain(map, group, err);
}

static bool read_groups(struct arena *arena, const struct yaml_node *list, struct profile *profile,
                        struct error *err)
{
    if (!check_list(list, PROFILE_MAX_GROUPS, err))
        return false;
    profile->group_count = list->count;
    profile->groups = arena_array(arena, list->count, sizeof *profile->groups);
    if (!profile->groups)
        return FAIL_MEMORY(err);
    for (size_t i = 0; i < list->count; i++)
        if (!read_group(&list->items[i], &profile->groups[i], err))
            return false;
    return true;
}

/* Without `phases`, the groups' own shares make the only one. */
static bool read_shares(const struct yaml_node *groups, struct profile_phase *phase,
                        struct error *err)
{
    phase->requests = 1;
    for (size_t i = 0; i < groups->count; i++) {
        const struct yaml_node *group = &groups->items[i];
        phase->shares[i] = 1;
        if (groups->count > 1 && !yaml_find(group, "share"))
            return FAIL_INPUT(err, group->at, "a group needs `share`: its part of the requests");
        if (!read_key(group, "share", a_weight, &phase->shares[i], err))
            return false;
    }
    return check_weights(phase->shares, groups->count, "the groups' shares", groups->at, err);
}

static bool read_phase(const struct yaml_node *map, size_t group_count, struct profile_phase *phase,
                       struct error *err)
{
    double requests = 0;
    bool ok = check_entry(map, "a phase", KEYS("requests", "shares"), 2, err) &&
              read_key(map, "requests", (struct limits){QUANTITY_COUNT, 1, 1e15}, &requests, err) &&
              read_weights(map, "shares", group_count, "group", phase->shares, err) &&
              check_weights(phase->shares, group_count, "the phase's shares", map->at, err);
    phase->requests = (uint64_t)requests;
    return ok;
}

static bool read_phases(struct arena *arena, const struct yaml_node *root, struct profile *profile,
                        struct error *err)
{
    const struct yaml_node *list = yaml_find(root, "phases"), *groups = yaml_find(root, "groups");
    if (list && !check_list(list, MAX_PHASES, err))
        return false;
    profile->phase_count = list ? list->count : 1;
    profile->phases = arena_array(arena, profile->phase_count, sizeof *profile->phases);
    if (!profile->phases)
        return FAIL_MEMORY(err);
    if (!list)
        return read_shares(groups, profile->phases, err);
    for (size_t i = 0; i < groups->count; i++)
        if (yaml_find(&groups->items[i], "share"))
            return FAIL_INPUT(err, yaml_find(&groups->items[i], "share")->at,
                              "`phases` gives the shares; remove this `share`");
    for (size_t i = 0; i < list->count; i++)
        if (!read_phase(&list->items[i], groups->count, &profile->phases[i], err))
            return false;
    return true;
}

static bool read_region(const struct yaml_node *map, size_t group_count, uint64_t *end_page,
                        struct profile_region *region, struct error *err)
{
    double size_bytes = 0, skip_bytes = 0, stride_bytes = BASE_PAGE_BYTES;
    const struct limits a_stride = {QUANTITY_SIZE, BASE_PAGE_BYTES, LARGE_PAGE_BYTES};
    bool ok = check_entry(map, "a region", KEYS("size", "shares", "skip", "stride"), 2, err) &&
              read_key(map, "size", a_footprint, &size_bytes, err) &&
              read_key(map, "skip", (struct limits){QUANTITY_SIZE, 0, TIB}, &skip_bytes, err) &&
              read_key(map, "stride", a_stride, &stride_bytes, err) &&
              read_weights(map, "shares", group_count, "group", region->shares, err);
    region->start_page = *end_page + divide_up((uint64_t)skip_bytes, BASE_PAGE_BYTES);
    region->span_pages = divide_up((uint64_t)size_bytes, BASE_PAGE_BYTES);
    region->stride_pages = divide_up((uint64_t)stride_bytes, BASE_PAGE_BYTES);
    *end_page = region->start_page + region->span_pages;
    return ok;
}

static void place_side_by_side(struct profile *profile)
{
    uint64_t end_page = 0;
    for (size_t i = 0; i < profile->group_count; i++) {
        profile->regions[i].start_page = end_page;
        profile->regions[i].span_pages = profile->groups[i].pages;
        profile->regions[i].stride_pages = 1;
        profile->regions[i].shares[i] = 1;
        end_page += profile->groups[i].pages;
    }
}

static bool read_regions(struct arena *arena, const struct yaml_node *list, struct profile *profile,
                         struct error *err)
{
    if (list && !check_list(list, MAX_REGIONS, err))
        return false;
    profile->region_count = list ? list->count : profile->group_count;
    profile->regions = arena_array(arena, profile->region_count, sizeof *profile->regions);
    if (!profile->regions)
        return FAIL_MEMORY(err);
    if (!list) {
        place_side_by_side(profile);
        return true;
    }
    uint64_t end_page = 0;
    for (size_t i = 0; i < list->count; i++)
        if (!read_region(&list->items[i], profile->group_count, &end_page, &profile->regions[i],
                         err))
            return false;
    for (size_t group = 0; group < profile->group_count; group++) {
        double placed = 0;
        for (size_t i = 0; i < list->count; i++)
            placed += profile->regions[i].shares[group];
        if (placed == 0)
            return FAIL_INPUT(err, list->at, "no region has a share of group %zu; give it one",
                              group + 1);
    }
    return true;
}

/* Tells a profile from any other YAML text, as which a trace may pass. */
static bool check_is_profile(const struct yaml_node *root, const char *path, struct error *err)
{
    const struct yaml_node *version = yaml_find(root, "format_version");
    return version
               ? yaml_check_version(version, PROFILE_FORMAT_VERSION, err)
               : FAIL_INPUT(err, ((struct origin){path, 0}),
                            "a profile starts with `format_version: %d`; if this is a trace, make "
                            "its profile with 'banshee-dse profile TRACE -o FILE'",
                            PROFILE_FORMAT_VERSION);
}

bool profile_read(struct arena *arena, const char *path, struct profile *profile, struct error *err)
{
    const struct yaml_node *root = yaml_read_file(arena, path, err);
    double lag = 1;
    *profile = (struct profile){.mpki = DEFAULT_MPKI};
    bool ok =
        root && check_is_profile(root, path, err) &&
        check_entry(root, "a profile",
                    KEYS("groups", "format_version", "name", "mpki", "writeback_lag", "measured",
                         "phases", "regions"),
                    1, err) &&
        read_key(root, "mpki", (struct limits){QUANTITY_NUMBER, 1e-9, 1e9}, &profile->mpki, err) &&
        read_key(root, "writeback_lag", (struct limits){QUANTITY_COUNT, 1, 1e15}, &lag, err) &&
        read_groups(arena, yaml_find(root, "groups"), profile, err) &&
        read_phases(arena, root, profile, err) &&
        read_regions(arena, yaml_find(root, "regions"), profile, err);
    profile->writeback_lag = (uint64_t)lag;
    return ok;
}
