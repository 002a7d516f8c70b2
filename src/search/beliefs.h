/* What a search believes of each design so far, and which designs that makes worth a run. */
#pragma once

#include "src/search/space.h"

enum stage { STAGE_NONE, STAGE_SCREEN, STAGE_RACE, STAGE_FINALS, STAGE_CONFIRMATION, STAGES };

/* Of one design under one condition. */
struct belief {
    bool is_open;     /* It exists, can be built, and meets the limits that need no run. */
    bool is_modelled; /* The screen gave it numbers. */
    enum stage known, booked;
    double doubt;                 /* Of the screen, as a logarithm. */
    double weight, booked_weight; /* The summed likeness of the designs raced, and booked too. */
    struct estimate {
        double level;    /* The criterion's sign times the logarithm, from the last stage. */
        double residual; /* The raced designs' race less their screen, summed by likeness. */
    } * of;              /* For each criterion. */
};

struct beliefs {
    const struct space *space;
    const struct goal *goal;
    struct belief *slots;
    struct bias {
        double count, sum[MAX_CRITERIA], squares[MAX_CRITERIA];
    } * biases, *race_biases; /* Under each condition: race less screen, and finals less race. */
};

bool beliefs_start(struct arena *arena, const struct space *space, const struct goal *goal,
                   struct beliefs *beliefs, struct error *err);

/* Marks a slot for a stage. False if it already was. */
bool beliefs_book(struct beliefs *beliefs, size_t slot, enum stage stage);

void beliefs_learn(struct beliefs *beliefs, size_t slot, enum stage stage,
                   const struct point *point, const struct point_result *result);

struct wish {
    enum stage known;    /* Only designs that have been through this stage. */
    enum stage unbooked; /* And that are not yet booked for this one. */
    size_t beside;       /* Unless 0, only those that differ from this design in one key. */
    double optimism;     /* Doubts added to the goal. */
    double margin;       /* Doubts by which a limit may be missed; if negative, must be met. */
};

struct standing {
    size_t design; /* DEFAULT_DESIGN if there is none. */
    double score;
    double excess; /* Above 0 where a limit is missed, by the logarithm of the worst. */
};

struct standing beliefs_best(const struct beliefs *beliefs, struct contest contest,
                             struct wish wish);
