// SPDX-License-Identifier: MIT
/* A /metrics page in Prometheus's text format. */
#pragma once

#include "optimizer/racktree.h"
#include "userspace/base/memory.h"
#include "userspace/services/metrics/server.h"

struct exposition {
    struct draft draft;
    const char *family;
};

/* Starts with racktree_build_info. */
void exposition_begin(struct exposition *page);
void exposition_publish(struct exposition *page, struct server *server);

/* Begins a counter if `name` ends in _total, else a gauge. `name` must outlive its samples. */
void exposition_family(struct exposition *page, const char *name, const char *help);

/* A sample of the current family. Each list of labels is written as it is, and may be NULL. */
void exposition_sample(struct exposition *page, const char *labels, const char *more_labels,
                       rt_weight value);

/* A family of one sample. */
void exposition_metric(struct exposition *page, const char *name, const char *help,
                       const char *labels, rt_weight value);

/* src="...",dst="...", escaped; to be freed. */
char *exposition_pair_labels(const char *src, const char *dst);
