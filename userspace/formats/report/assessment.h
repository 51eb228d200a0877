// SPDX-License-Identifier: MIT
/* The figures and sentences that every form of a report shares. */
#pragma once

#include "userspace/formats/report/report.h"
#include "userspace/model/links.h"

/* A tree, or the lower bound, beside the others. */
struct standing {
    const char *key;   /* in JSON */
    const char *label; /* for people */
    rt_weight cost;
};

/* A part of the traffic. */
struct portion {
    const char *key, *label;
    rt_weight weight;
};

enum { PORTIONS = 4 };

struct assessment {
    const struct report *report;
    const struct rt_tree *tree;
    char *const *names;
    const char *unit; /* "flows", "packets" or "bytes" */

    struct standing standings[5];
    size_t standing_count;
    struct portion portions[PORTIONS]; /* between racks first */
    rt_weight traffic;                 /* of all portions */

    rt_weight *loads; /* on each rack's link to its parent */
    uint32_t busiest; /* the rack below the busiest link; RT_NONE without traffic */

    /* With a current tree. Its cost and the saving are on the pairs that it reaches. */
    struct link *added, *removed;
    size_t added_count, removed_count;
    uint32_t new_racks, renumbered;
    rt_weight current_cost, saving;

    char *subject;    /* what tree this is */
    char *optimality; /* what is proved of it */
    char *change;     /* what the changes save; NULL without a current tree */
};

struct assessment assess(const struct report *report);
void assessment_clear(struct assessment *assessment);

/* What the build proved, unless the lower bound proves more. */
enum rt_optimality report_optimality(const struct report *report);

/* part / whole, or 0 if there is no whole. */
double share_of(rt_weight part, rt_weight whole);

double mean_hops(const struct assessment *assessment, rt_weight cost);

/* The load on the link above `rack`, as a share of the busiest link's. */
double load_share(const struct assessment *assessment, uint32_t rack);

/* Whether the link above `rack` is one to add. */
bool link_is_new(const struct assessment *assessment, uint32_t rack);
