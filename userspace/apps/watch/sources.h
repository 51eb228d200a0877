// SPDX-License-Identifier: MIT
/* Where a watcher's windows come from. Each runs to its end or a stop request, and returns 0,
 * WATCH_STOPPED or -1. */
#pragma once

#include "userspace/apps/watch/watcher.h"

int watch_interfaces(struct watcher *watcher);
int watch_prometheus(struct watcher *watcher);

/* Files and folders. If there is a folder among them it is followed, unless --once was given. */
int watch_files(struct watcher *watcher, char *const *paths, size_t count);
