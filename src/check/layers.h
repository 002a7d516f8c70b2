/* The rules that rules.c lists, by the file that holds them. */
#pragma once

#include "src/check/trial.h"

enum {
    OF_BANSHEE = 1 << SCHEME_BANSHEE,
    OF_ALLOY = 1 << SCHEME_ALLOY,
    OF_FOOTPRINTS = 1 << SCHEME_UNISON | 1 << SCHEME_TDC,
    OF_REPLACING = OF_BANSHEE | OF_ALLOY | OF_FOOTPRINTS,
    OF_FILLING = OF_REPLACING | 1 << SCHEME_HMA,
    OF_ANY = (1 << SCHEMES) - 1,
};

/* A table's times and rates may have been rounded to three digits. */
#define TABLE_ROUNDING 0.005

/* conservation.c */
void rule_scheme(struct trial *trial);
void rule_requests(struct trial *trial);
void rule_llc(struct trial *trial);
void rule_capacity(struct trial *trial);
void rule_tags(struct trial *trial);

/* bytes.c */
void rule_bytes(struct trial *trial);

/* The scheme whose traffic rules give the run's bytes, if just one does; else SCHEMES. */
enum cache_scheme scheme_that_fits(const struct trial *trial);

/* physics.c */
void rule_bandwidth(struct trial *trial);
void rule_latency(struct trial *trial);
void rule_little(struct trial *trial);
void rule_channels(struct trial *trial);
void rule_issue_width(struct trial *trial);

/* statistics.c */
void rule_sampling(struct trial *trial);
void rule_threshold(struct trial *trial);
void rule_flushes(struct trial *trial);
void rule_fills(struct trial *trial);
void rule_dirty(struct trial *trial);
void rule_footprints(struct trial *trial);

/* models.c */
void rule_loaded_latency(struct trial *trial);
void rule_ipc(struct trial *trial);
void rule_simulation(struct trial *trial);

/* method.c */
void rule_finished(struct trial *trial);
void rule_settings(struct trial *trial);
void rule_warm(struct trial *trial);
void rule_saturation(struct trial *trial);
void rule_span(struct trial *trial);

/* The run has no counts to judge, or to take ratios of. */
bool run_is_empty(const struct observed_run *run);

/* figures.c */
void derive_figures(struct trial *trial);

/* Of all cores together. */
static inline double run_ipc(const struct observed_run *run)
{
    return known_or(per(run->instructions, known_or(run->cycles, run->seconds * run->frequency_hz)),
                    run->ipc);
}

/* The transfers behind the run's counts, with the least or the most that an unknown count allows.
 */
enum extreme { LEAST, MOST, EXTREMES };
struct traffic extreme_traffic(const struct observed_run *run, const struct cache_design *design,
                               enum extreme extreme);

static inline bool transfer_is_write(const struct transfer *transfer)
{
    return transfer->kind == DEMAND_WRITE || transfer->kind == BACKGROUND_WRITE;
}
