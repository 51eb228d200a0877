// SPDX-License-Identifier: MIT
/* Prometheus keeps the history, so a restart only has to say where the decisions end. */
#include "userspace/apps/watch/sources.h"
#include "userspace/base/stop.h"

int watch_prometheus(struct watcher *watcher)
{
    const struct watch_options *options = watcher->options;
    stop_catch_signals();
    struct window_source *source = prometheus_source_open(&options->prometheus, &options->input,
                                                          watcher->state->last_end, options->once);
    if (!source)
        return -1;
    int result = options->once ? watcher_listen(watcher) : watcher_go_live(watcher);
    while (result == 0) {
        struct window *window;
        int got = source->next(source, &window);
        if (got <= 0) {
            result = got;
            break;
        }
        result = watcher_decide(watcher, window);
        window_free(window);
        if (result == 0)
            result = watcher_save(watcher);
    }
    source->close(source);
    return result;
}
