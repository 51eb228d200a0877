// SPDX-License-Identifier: MIT
/* For one window: which targets should report it, and in which scrape each collector did. */
#pragma once

#include "userspace/sources/prometheus/query.h"

/* What became of a collector's report, from worst to best. */
enum standing {
    STANDING_UNSCRAPED,    /* no scrape shows the window */
    STANDING_OTHER_LENGTH, /* its --window is not the fleet's */
    STANDING_UNVERIFIED,   /* its pairs have not been found to add up to its totals */
    STANDING_PARTIAL,      /* summed, but it counted only part of the window */
    STANDING_WHOLE,
};

struct report_of_collector {
    const char *id;
    enum standing standing;
    /* The first scrape that shows the window, and the nearest on each side that show another. */
    int64_t scraped, other_before, other_after;
    bool duplicated; /* it is scraped as more than one target */
    bool complete, flows_inflated;
    struct counts total;
};

/* The targets with one job and instance: more than one behind replicas, or at several sites. */
struct target_count {
    uint32_t scraped, heard;
};

/* A collector, as scraped through one target. */
struct target_sighting {
    uint32_t target, collector;
};

struct roster {
    int64_t start, end;
    struct names ids, target_names;
    struct report_of_collector *reports; /* by `ids` */
    struct target_count *targets;        /* by `target_names` */
    struct target_sighting *sightings;
    size_t sighting_count;
    /* Prometheus has run long enough around the window to have tried every target. */
    bool all_targets_tried;
};

/* Looks at the scrapes up to `until`. Clear the roster afterwards, even on a failure. */
int roster_take(struct roster *roster, struct client *client, int64_t start, int64_t end,
                int64_t until);
void roster_clear(struct roster *roster);

/* Whether every target has shown this window or a later one, so that waiting would add nothing. */
bool roster_settled(const struct roster *roster);

/* Reads what the collectors say of their windows: length, flags, and the totals of the weights in
 * first..last. */
int roster_read_reports(struct roster *roster, struct client *client, enum weight_kind first,
                        enum weight_kind last);

/* Sets `hosts` and `hosts_missing` once the reports are summed. Returns NULL if no host is missing,
 * else which and why, to be freed. */
char *roster_count_hosts(const struct roster *roster, struct window *window);
