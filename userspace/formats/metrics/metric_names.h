// SPDX-License-Identifier: MIT
/* The names that both the writers of /metrics and the reader of Prometheus need. */
#pragma once

/* On every racktree_window_* series: random, and new each time a collector starts. */
#define LABEL_COLLECTOR "collector_id"
enum { COLLECTOR_ID_DIGITS = 16 };

#define METRIC_WINDOW_LENGTH "racktree_window_length_seconds"
#define METRIC_WINDOW_END "racktree_window_end_timestamp_seconds"
#define METRIC_WINDOW_COMPLETE "racktree_window_complete"
#define METRIC_WINDOW_INFLATED "racktree_window_flows_inflated"
#define METRIC_WATCH_WINDOWS "racktree_watch_windows_total"

/* Each is followed by the name of a weight. */
#define METRIC_WINDOW_TOTAL "racktree_window_"
#define METRIC_WINDOW_PAIR "racktree_window_pair_"
