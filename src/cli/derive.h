/* All that follows from a result folder's stored tables: further tables, figures, report.html and
 * the findings. It reads the tables from their files, so every command gives the same bytes. */
#pragma once

#include "src/answers/answers.h"
#include "src/study/figure_spec.h"

#define STUDY_FILE "study.yaml"

/* What the study asks for. */
struct derivation {
    const struct study *study;
    bool has_figures; /* Or else there are only tables, and no report. */
    struct figure_list figures;
    struct answer_settings answers;
};

/* Call it before a sweep, so that a slip costs no time. The result needs the arena and the study.
 */
bool derivation_read(struct arena *arena, const struct study *study, bool has_figures,
                     struct derivation *derivation, struct error *err);

/* Writes the files, then prints their places and the findings. If the figures fail, it still does
 * the rest. */
bool derive(const struct derivation *derivation, const char *folder, struct error *err);

/* The main ones, after a blank line. */
void print_findings(const struct answers *answers, bool with_warnings, FILE *stream);
