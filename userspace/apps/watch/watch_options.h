// SPDX-License-Identifier: MIT
/* What `watch` was asked to do. */
#pragma once

#include "userspace/apps/build/tree_options.h"
#include "userspace/services/hook/hook.h"
#include "userspace/services/metrics/listen_options.h"
#include "userspace/sources/live/capture_options.h"
#include "userspace/sources/prometheus/prometheus.h"

/* --min-hosts: so many, or so many percent of those that are expected. */
struct host_quorum {
    double least;
    bool percent;
};

enum decision_format { DECISIONS_TEXT, DECISIONS_JSON };

struct watch_options {
    const char *state_path;
    struct rt_controller_options controller; /* but for `build` */
    struct hook_options hook;
    struct host_quorum quorum;
    enum decision_format format;
    bool once, stream;
    int64_t retire_after; /* 0 is never */
    int64_t grace;  /* how long a followed folder's window waits for the hosts that it lacks */
    uint64_t batch; /* rows to a window; 0 if windows go by time, or by file */

    struct tree_options tree;
    struct input_options input;
    struct capture_options capture;
    struct prometheus_options prometheus;
    struct listen_options listen;
};

int watch_run(struct watch_options *options, char *const *paths, size_t count);
