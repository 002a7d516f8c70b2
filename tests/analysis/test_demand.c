#include "src/analysis/demand.h"
#include "src/analysis/demand/meter.h"
#include "src/workload/workload.h"
#include "tests/support/demands.h"
#include "tests/support/sweeps.h"
#include "tests/support/testing.h"

#include <stdlib.h>

static double pages_of(const struct demand *demand)
{
    double pages = 0;
    for (size_t i = 0; i < demand->class_count; i++)
        pages += demand->classes[i].pages;
    return pages;
}

/* Of the requests, to so many of the first region's hottest pages. */
static double hottest_share(const struct demand *demand, double pages)
{
    double share = 0;
    for (size_t i = 0; i < demand->class_count && pages > 0; i++) {
        share += fmin(pages, demand->classes[i].pages) * demand->classes[i].page_rate;
        pages -= demand->classes[i].pages;
    }
    return share;
}

static void check_invariants(const struct demand *demand)
{
    double region_pages[DEMAND_MAX_REGIONS] = {0}, writes = 0;
    assert_in_range(demand->class_count, 1, DEMAND_MAX_CLASSES);
    for (size_t i = 0; i < demand->class_count; i++) {
        const struct page_class *class = &demand->classes[i];
        assert_true(class->pages > 0 && class->page_rate > 0 &&
                    class->region < demand->region_count);
        if (i && class[-1].region == class->region)
            assert_true(class[-1].page_rate >= class->page_rate);
        region_pages[class->region] += class->pages;
        for (size_t scale = 0; scale < VISIT_SCALES; scale++) {
            const struct visit_pattern *visit = &class->visits[scale];
            assert_true(visit->requests > 1 - 1e-9 && visit->requests_variation >= 0 &&
                        visit->gap_variation >= 0);
            assert_true(visit->opening_write_share <= visit->writing_share &&
                        visit->writing_share <= 1);
        }
    }
    for (size_t r = 0; r < demand->region_count; r++)
        assert_near(region_pages[r] / demand->regions[r].pages, 1, 1e-9);
    for (size_t bin = 0; bin < REUSE_BINS; bin++)
        writes += demand->read_recency.writes[bin];
    assert_near(writes, demand->write_share, 1e-4);
    assert_near(hottest_share(demand, INFINITY), 1, 1e-9);
    assert_true(demand->locality.of[LOCALITY_REQUESTS] > 0 &&
                demand->instructions_per_request >= 0);
}

static void test_generators_keep_the_invariants(void **state)
{
    (void)state;
    static const char *const workloads[] = {
        "workload.alpha=0",
        "workload.alpha=100 workload.run_lines=64",
        "workload.footprint=4KiB",
        "workload.footprint=1TiB workload.alpha=1 workload.run_lines=1 workload.write_fraction=1",
        "workload.footprint=3004KiB workload.cluster=1GiB",
        "workload.type=stream",
        "workload.type=stream workload.stride=20KiB workload.arrays=99 workload.written_arrays=0"};
    static const uint64_t sizes[] = {64, 2 * KIB, 64 * KIB, 2 * MIB};
    for (size_t w = 0; w < LENGTH(workloads); w++)
        for (size_t s = 0; s < LENGTH(sizes); s++) {
            struct demand *demand = demand_for(workloads[w], sizes[s]);
            assert_false(demand->is_measured);
            check_invariants(demand);
            free(demand);
        }
}

static void test_zipf_classes_follow_the_law(void **state)
{
    (void)state;
    struct demand *demand = demand_for("workload.footprint=64MiB workload.alpha=0.8", 4 * KIB);
    double total = 0, top = 0;
    for (int rank = 1; rank <= 16384; rank++)
        total += pow(rank, -0.8);
    for (int rank = 1; rank <= 16384; rank++) {
        top += pow(rank, -0.8);
        if (is_power_of_two((uint64_t)rank))
            assert_near(hottest_share(demand, rank), top / total, 0.001);
    }
    assert_near(demand->classes->visits->requests, 8, 1e-9);
    free(demand);
}

/* Measures so many requests of a workload, whatever its type. */
static struct demand *measure(const char *words, uint64_t page_bytes, size_t requests)
{
    struct study *study = study_of(words);
    struct point point = study_point(study, 0);
    struct error error;
    struct workload *workload =
        workload_open(&point.workload, (struct workload_seed){1, 0}, NULL, &error);
    struct meter *meter = meter_create(page_bytes, 1, 0, 0);
    struct demand *demand = calloc(1, sizeof *demand);
    assert_true(workload && meter && demand);
    struct request_buffer buffer = {0};
    meter_start_steady_part(meter);
    for (size_t done = 0; done < requests; done += buffer.count) {
        struct request_totals totals;
        buffer.count = 0;
        assert_true(workload_read(workload, 4096, &buffer, &totals, &error));
        assert_true(meter_feed(meter, buffer.items, buffer.count, &totals));
    }
    assert_true(meter_finish(meter, demand));
    free(buffer.items);
    meter_destroy(meter);
    workload_close(workload);
    study_destroy(study);
    return demand;
}

static void test_a_pass_agrees_with_the_closed_form(void **state)
{
    (void)state;
    const char *words = "workload.footprint=16MiB workload.cluster=8KiB";
    static const uint64_t sizes[] = {KIB, 4 * KIB, 64 * KIB};
    for (size_t s = 0; s < LENGTH(sizes); s++) {
        struct demand *derived = demand_for(words, sizes[s]),
                      *measured = measure(words, sizes[s], 1 << 22);
        double pages = pages_of(derived), visits = 0;
        assert_near(pages_of(measured) / pages, 1, 0.05);
        assert_near(hottest_share(measured, pages / 8), hottest_share(derived, pages / 8), 0.03);
        assert_near(measured->write_share, 0.2, 0.01);
        for (size_t i = 0; i < measured->class_count; i++)
            visits += measured->classes[i].pages * measured->classes[i].page_rate /
                      measured->classes[i].visits->requests;
        assert_near(visits * derived->classes->visits->requests, 1, 0.06);
        free(derived);
        free(measured);
    }
}

static void test_a_pass_finds_a_loop(void **state)
{
    (void)state;
    const double pages = 1024, laps = 4, lap_requests = pages * 64;
    struct demand *demand = measure(
        "workload.type=stream workload.footprint=4MiB workload.arrays=1 workload.written_arrays=0",
        4 * KIB, (size_t)(laps * lap_requests));
    assert_near(pages_of(demand), pages, 1e-6);
    assert_near(demand->regions->unevenness, 0, 1e-6);
    for (size_t i = 0; i < demand->class_count; i++) {
        assert_near(demand->classes[i].visits[2].requests, 64, 1e-9);
        assert_near(demand->classes[i].visits[2].gap_variation, 0, 1e-5);
    }
    double firsts = 0, returns = 0, long_spans = 0;
    for (size_t i = 0; i < demand->reuse.window_count; i++) {
        const struct reuse_window *window = &demand->reuse.windows[i];
        firsts += window->by_distance[STAY_OPENED_BY_READ][NEVER_BIN];
        returns += window->by_distance[STAY_OPENED_BY_READ][reuse_bin((uint64_t)pages - 1)];
        long_spans += window->by_span[STAY_OPENED_BY_READ]
                                     [floor_log2((uint64_t)(2 * lap_requests)) - SPAN_TICK_BITS];
    }
    assert_near(firsts, pages, 0);
    assert_near(returns, (laps - 1) * pages, 0);
    assert_near(long_spans, laps / 2 * pages, 0);
    free(demand);
}

static void test_a_thinned_pass_keeps_the_totals(void **state)
{
    (void)state;
    struct demand *demand = measure(
        "workload.footprint=16MiB workload.alpha=0 workload.run_lines=64", LINE_BYTES, 1 << 21);
    assert_near(pages_of(demand), 16.0 * MIB / LINE_BYTES, 0.02 * 16 * MIB / LINE_BYTES);
    assert_near(hottest_share(demand, INFINITY), 1, 1e-9);
    assert_near(demand->reuse.windows[demand->reuse.window_count - 1].end_request, 1 << 21, 0);
    free(demand);
}

static void test_a_graph_is_measured_over_whole_iterations(void **state)
{
    (void)state;
    struct demand *demand =
        demand_for("workload.type=graph workload.scale=12 workload.graph=uniform workload.degree=1 "
                   "workload.vertex_bytes=4KiB workload.llc=64KiB",
                   64 * KIB);
    assert_true(demand->is_measured && demand->length_requests == 0);
    check_invariants(demand);
    /* An iteration writes each vertex once. */
    assert_near(demand->period_requests * demand->write_share, 4096 * 64, 0.01 * 4096 * 64);
    free(demand);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_generators_keep_the_invariants),
        cmocka_unit_test(test_zipf_classes_follow_the_law),
        cmocka_unit_test(test_a_pass_agrees_with_the_closed_form),
        cmocka_unit_test(test_a_pass_finds_a_loop),
        cmocka_unit_test(test_a_thinned_pass_keeps_the_totals),
        cmocka_unit_test(test_a_graph_is_measured_over_whole_iterations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
