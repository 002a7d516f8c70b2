/* A device given by its idle latency and bandwidths, or by a bandwidth-latency curve. */
#include "src/study/device_fields.h"

#define MOST_GBPS 1e5
#define MOST_NS 1e7

#define FIELD(name, kind, min, max, meaning)                                                       \
    DEVICE_FIELD(#name, measured.name, kind, min, max, meaning, true)

enum { IDLE_LATENCY, READ_GBPS, WRITE_GBPS };

static const struct device_field fields[] = {
    [IDLE_LATENCY] = FIELD(idle_latency_ns, NUMBER, 1, MOST_NS, "a lone read's nanoseconds"),
    [READ_GBPS] = FIELD(read_gbps, NUMBER, 0.001, MOST_GBPS, "sustained GB/s with only reads"),
    [WRITE_GBPS] = FIELD(write_gbps, NUMBER, 0.001, MOST_GBPS, "sustained GB/s with only writes"),
    FIELD(peak_gbps, NUMBER, 0.001, MOST_GBPS, "the bus's nominal GB/s"),
    FIELD(block_bytes, SIZE, 1, 1 << 20, "the least bytes that the medium moves"),
    FIELD(curve_write_fraction, NUMBER, 0, 0.99, "the share of writes in the curve's traffic"),
    {0},
};

static const struct device_field point_gbps = {"a point's bandwidth", .max = MOST_GBPS,
                                               .meaning = "GB/s, not MB/s"};
static const struct device_field point_latency = {"a point's latency", .min = 1, .max = MOST_NS,
                                                  .meaning = "nanoseconds"};

static bool read_point(const struct yaml_node *node, struct curve_point *point, struct error *err)
{
    if (node->kind != NODE_LIST || node->count != 2)
        return FAIL_INPUT(err, node->at,
                          "a point of the curve must be [GB/s, nanoseconds], as in [12.5, 140]") ||
               yaml_blame_commas(node, err);
    return device_read_number(&node->items[0], &point_gbps, &point->gbps, err) &&
           device_read_number(&node->items[1], &point_latency, &point->latency_ns, err);
}

static bool read_points(const struct yaml_node *curve, struct measured_device *device,
                        struct error *err)
{
    if (curve->kind != NODE_LIST || curve->count < 2 || curve->count > MAX_CURVE_POINTS)
        return FAIL_INPUT(err, curve->at,
                          "curve must list 2 to %d points of [GB/s, nanoseconds], from idle to "
                          "saturation, as in [[0, 90], [60, 115], [100, 160]]",
                          MAX_CURVE_POINTS);
    for (size_t i = 0; i < curve->count; i++) {
        struct curve_point *point = &device->curve[i];
        if (!read_point(&curve->items[i], point, err))
            return false;
        if (i > 0 && point->gbps <= point[-1].gbps)
            return FAIL_INPUT(err, curve->items[i].at,
                              "the curve's bandwidth goes from %g to %g GB/s, but must rise; sort "
                              "the points, and drop those where a saturated curve turns back",
                              point[-1].gbps, point->gbps);
        /* Noise may make latency dip, but the closed loop needs one solution. */
        if (i > 0)
            point->latency_ns = MAX(point->latency_ns, point[-1].latency_ns);
    }
    device->point_count = curve->count;
    return true;
}

/* The last point is the most that the curve's own mix of reads and writes sustains. */
static bool derive_from_curve(const struct yaml_node *map, struct measured_device *device,
                              struct error *err)
{
    for (int field = IDLE_LATENCY; field <= READ_GBPS; field++) {
        const struct yaml_node *node = yaml_find(map, fields[field].key);
        if (node)
            return FAIL_INPUT(err, node->at, "%s follows from the curve; remove one of the two",
                              node->key);
    }
    double top_gbps = device->curve[device->point_count - 1].gbps;
    double writes = device->curve_write_fraction;
    if (device->write_gbps == 0)
        device->write_gbps = top_gbps;
    double reading_share = 1 - writes * top_gbps / device->write_gbps;
    if (reading_share <= 0)
        return FAIL_INPUT(err, yaml_find(map, "write_gbps")->at,
                          "write_gbps is %g, but the curve's last point alone writes %g GB/s; "
                          "check it and curve_write_fraction",
                          device->write_gbps, writes * top_gbps);
    device->read_gbps = (1 - writes) * top_gbps / reading_share;
    device->idle_latency_ns = device->curve->latency_ns;
    return true;
}

static bool check_figures(const struct yaml_node *map, struct error *err)
{
    const struct yaml_node *stray = yaml_find(map, "curve_write_fraction");
    if (stray)
        return FAIL_INPUT(err, stray->at, "there is no curve for %s; add one, or remove this line",
                          stray->key);
    for (int field = IDLE_LATENCY; field <= WRITE_GBPS; field++)
        if (!yaml_find(map, fields[field].key))
            return device_fail_missing(map, fields[field].key, fields[field].meaning, err);
    return true;
}

static bool finish(const struct yaml_node *map, struct dram_device *device, struct error *err)
{
    struct measured_device *measured = &device->measured;
    const struct yaml_node *curve = yaml_find(map, "curve");
    if (curve ? !read_points(curve, measured, err) || !derive_from_curve(map, measured, err)
              : !check_figures(map, err))
        return false;
    double most_gbps = MAX(measured->read_gbps, measured->write_gbps);
    if (measured->peak_gbps == 0)
        measured->peak_gbps = most_gbps;
    if (measured->peak_gbps < most_gbps)
        return FAIL_INPUT(err, yaml_find(map, "peak_gbps")->at,
                          "peak_gbps is %g, but the device sustains %g GB/s; give both for the "
                          "same number of channels",
                          measured->peak_gbps, most_gbps);
    device->is_measured = true;
    return true;
}

const struct device_form device_by_measurements = {fields, {"curve"}, finish};
