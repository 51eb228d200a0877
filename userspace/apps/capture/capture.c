// SPDX-License-Identifier: MIT
#include "userspace/apps/capture/capture.h"

#include "userspace/base/message.h"
#include "userspace/base/number.h"
#include "userspace/formats/demand/demand_sink.h"

#include <signal.h>
#include <string.h>

enum { MOST_HELD_WINDOWS = 60, FIRST_UNPRIVILEGED_PORT = 1024 };

/* Where windows go. A folder may have room again later, so those that it refused are held. */
struct output {
    struct demand_sink *sink;
    struct window *held[MOST_HELD_WINDOWS];
    size_t count, limit;
};

static void write_held(struct output *output)
{
    size_t written = 0;
    while (written < output->count && demand_sink_write(output->sink, output->held[written]) == 0)
        window_free(output->held[written++]);
    output->count -= written;
    for (size_t i = 0; i < output->count; i++)
        output->held[i] = output->held[written + i];
}

/* False once no more can be held. */
static bool write_window(struct output *output, struct window *window)
{
    if (!output->sink) {
        window_free(window);
        return true;
    }
    size_t waiting = output->count;
    output->held[output->count++] = window;
    write_held(output);
    if (waiting == 0 && output->count > 0 && output->limit > 1)
        message_warning("up to %zu windows are held in memory, to be written when that is mended",
                        output->limit);
    if (waiting > 0 && output->count == 0)
        message_note("wrote the windows that were held");
    return output->count < output->limit;
}

static int close_output(struct output *output, bool complete)
{
    if (output->count > 0 && output->limit > 1)
        message_error("%zu window%s from %s on could not be written", output->count,
                      plural(output->count), number_seconds(output->held[0]->start).text);
    for (size_t i = 0; i < output->count; i++)
        window_free(output->held[i]);
    complete &= output->count == 0;
    int status = output->sink ? demand_sink_close(output->sink, complete) : 0;
    return complete ? status : -1;
}

static int pass_windows_on(const struct capture_settings *settings, struct collector *collector,
                           struct server *server)
{
    struct output output = {0};
    if (settings->output || !server) {
        bool folder = settings->output && strcmp(settings->output, "-") != 0;
        output.limit = folder ? MOST_HELD_WINDOWS : 1;
        output.sink = demand_sink_open(settings->output, SINK_LIVE);
        if (!output.sink)
            return -1;
        demand_sink_retain(output.sink, settings->retention);
    }
    struct collector_metrics *metrics =
        collector_metrics_new(server, settings->counting.window.nanoseconds, &settings->metrics);
    int status = collector_start(collector);
    struct window *window;
    for (bool more = status == 0; more && (status = collector_next(collector, &window)) > 0;) {
        struct capture_totals totals = collector_totals(collector);
        collector_metrics_add(metrics, window, &totals);
        more = write_window(&output, window);
    }
    collector_metrics_free(metrics);
    return close_output(&output, status == 0);
}

int capture_run(struct capture_settings *settings)
{
    /* A reader that goes away must not end the program before it has detached. */
    signal(SIGPIPE, SIG_IGN);
    const struct listen_options *listen = &settings->listen;
    settings->capture.binds_low_port = listen->port > 0 && listen->port < FIRST_UNPRIVILEGED_PORT;
    struct collector *collector = collector_attach(&settings->capture, &settings->counting);
    if (!collector)
        return -1;
    struct server *server = listen->given ? server_start(listen) : NULL;
    int status = listen->given && !server ? -1 : pass_windows_on(settings, collector, server);
    collector_close(collector);
    server_stop(server);
    return status;
}
