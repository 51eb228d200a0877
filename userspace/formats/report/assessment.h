// SPDX-License-Identifier: MIT
/* A wiring, judged on some traffic: what `optimize` and `cost` print and `watch` keeps as a page.
 */
#pragma once

#include "userspace/formats/topology/topology.h"
#include "userspace/model/demand.h"

/* What the best wiring found within a budget of link changes costs. */
struct tradeoff {
    uint32_t changes;
    rt_weight cost;
    rt_weight saving; /* among the racks that the current wiring has */
    size_t bridges;   /* links whose loss would split it */
};

/* One window of `watch`. */
struct timeline_entry {
    int64_t start;
    double mean_hops;
    double credit_share;    /* of the price of a change; 1 pays for it */
    uint32_t links_changed; /* 0 if the tree was kept */
    const char *reason;
};

/* All is borrowed. `wiring` and `demand` have the same racks; all after `split` may be zero. */
struct report {
    const struct wiring *wiring;
    const struct rt_demand *demand;
    struct traffic_split split;

    struct rt_wiring_report build;
    enum rt_objective objective;
    bool keeps_order;       /* --algo renumber would be free to do more */
    double renumber_saving; /* the share of the hops that it is known to save */

    const struct wiring *current;    /* the wiring before */
    const struct rewiring *rewiring; /* the steps from there */
    const struct tradeoff *tradeoffs;
    size_t tradeoff_count;
    const struct timeline_entry *timeline;
    size_t timeline_count;
    const char *basis; /* what traffic this is, where it is not the user's whole input */
    bool adopted;      /* the change from `current` has been made already */
    bool only_priced;  /* the reader has the wiring already */
};

/* A wiring, or the lower bound, beside the others. */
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

struct assessed_link {
    rt_weight load;
    struct rt_link ends; /* the parent first */
    bool shortcut, added;
};

/* In a few words, and in full. */
struct answer {
    char *brief, *full;
};

/* The figures and sentences that every form of a report shares. */
struct assessment {
    const struct report *report;
    const struct rt_tree *tree;
    char *const *names;
    const char *unit; /* "flows", "packets" or "bytes" */

    struct standing standings[7];
    struct portion portions[PORTIONS]; /* between racks first */
    rt_weight traffic;                 /* of all portions */
    size_t standing_count;

    struct assessed_link *links; /* in the order of rt_wiring_links */
    size_t link_count;
    const struct assessed_link **above;  /* each rack's link to its parent; NULL for the root */
    const struct assessed_link *busiest; /* NULL without traffic */
    enum rt_optimality proved;           /* by the build, or by the lower bound */
    bool bare;                           /* a tree and nothing more */

    rt_weight tree_cost;                  /* without the shortcuts */
    rt_weight centroid_cost, random_cost; /* the second is 0 for a bare tree */
    double least_busiest; /* the load that some link of any wiring on these ports must carry */
    struct rt_failure failure;
    struct rt_link bridge; /* one of them, if there are any beside shortcuts */
    uint64_t ports, idle_ports;

    /* With a current wiring. The costs are those of the pairs that it reaches. */
    struct change change;
    rt_weight current_cost, saving;
    rt_weight current_busiest; /* 0 if it lacks racks */

    /* Sentences, which hold users' text. Those that do not apply are NULL. */
    char *subject;  /* what wiring this is */
    char *left_out; /* that most of the traffic is not in these figures */
    char *verdict;  /* what is proved of it */
    char *load;     /* how far the busiest link could be relieved */
    char *idle;     /* the ports that a bare tree leaves unused */
    struct answer gain, work, risk;
};

/* part / whole, or 0 if there is no whole. */
static inline double share_of(rt_weight part, rt_weight whole)
{
    return whole > 0 ? (double)(part / whole) : 0;
}

static inline double mean_hops(const struct assessment *assessment, rt_weight cost)
{
    return share_of(cost, rt_demand_total(assessment->report->demand));
}

/* Traffic, or weight × hops, for people. */
static inline struct number_text amount_text(const struct assessment *assessment, rt_weight amount)
{
    return number_amount(amount, rt_demand_total(assessment->report->demand));
}

/* A load as a percentage of the traffic between racks. */
static inline struct number_text load_text(const struct assessment *assessment, rt_weight load)
{
    return number_percent(share_of(load, rt_demand_total(assessment->report->demand)));
}

/* A link's load as a share of the busiest link's. */
static inline double load_share(const struct assessment *assessment,
                                const struct assessed_link *link)
{
    return assessment->busiest ? share_of(link->load, assessment->busiest->load) : 0;
}

/* A link to remove, by the numbers that its racks have now; RT_NONE for one that has left. */
static inline struct rt_link removed_link(const struct assessment *assessment, size_t index)
{
    const struct change *change = &assessment->change;
    struct rt_link link = change_removed(change, index);
    return (struct rt_link){change->rack_in_to[link.a], change->rack_in_to[link.b]};
}
