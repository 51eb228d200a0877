// SPDX-License-Identifier: MIT
/* Seeded patterns of traffic, and noisy windows drawn from them. These abort if memory runs out. */
#pragma once

#include "common/random.h"
#include "optimizer/racktree.h"

enum pattern_kind {
    PATTERN_HOT_PAIRS, /* 90% on a few pairs */
    PATTERN_PARTNERS,  /* 90% between each rack and one partner */
    PATTERN_CLUSTERS,  /* 90% within groups of four */
    PATTERN_HUBS,      /* each end is drawn by Zipf's law */
    PATTERN_SKEWED,    /* every pair has a log-normal share */
    PATTERN_KINDS,
};

struct pattern {
    uint32_t racks;
    double *cumulative; /* over src × racks + dst */
};

struct pattern pattern_new(struct rt_random *random, enum pattern_kind kind, uint32_t racks);
void pattern_free(struct pattern *pattern);

/* `flows` draws. Each weighs 1, or with `bytes` a log-normal size of about 100 kB. */
struct rt_demand *pattern_window(const struct pattern *pattern, struct rt_random *random,
                                 size_t flows, bool bytes);

/* The shares themselves, without noise, as whole weights. */
struct rt_demand *pattern_demand(const struct pattern *pattern);
