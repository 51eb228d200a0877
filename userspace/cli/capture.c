// SPDX-License-Identifier: MIT
#include "userspace/base/number.h"
#include "userspace/cli/command.h"
#include "userspace/cli/shared_options.h"
#include "userspace/formats/demand/demand_sink.h"
#include "userspace/services/metrics/collector_metrics.h"
#include "userspace/sources/live/collector.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_HELD_WINDOWS = 60, FIRST_UNPRIVILEGED_PORT = 1024 };

struct settings {
    struct capture_options capture;
    struct counting_options counting;
    struct listen_options listen;
    struct collector_metrics_options metrics;
    const char *output;
};

/* Where windows go. A folder may have room again later, so those that it refused are held. */
struct output {
    struct demand_sink *sink;
    struct window *held[MOST_HELD_WINDOWS];
    size_t count, limit;
};

static const struct option_spec own_specs[] = {
    {.name = "output",
     .letter = 'o',
     .value = "DIR",
     .help = "write a file for each window there, or with - to standard output, which is the "
             "default unless --listen is given",
     .parse = option_text,
     .offset = offsetof(struct settings, output)},
    {0},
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

static int pass_windows_on(const struct settings *settings, struct window_source *source,
                           struct server *server)
{
    struct output output = {0};
    if (settings->output || !server) {
        bool folder = settings->output && strcmp(settings->output, "-") != 0;
        output.limit = folder ? MOST_HELD_WINDOWS : 1;
        output.sink = demand_sink_open(settings->output, SINK_LIVE);
        if (!output.sink)
            return -1;
    }
    struct collector_metrics *metrics =
        collector_metrics_new(server, settings->counting.window.nanoseconds, &settings->metrics);
    int status = collector_start(source);
    struct window *window;
    for (bool more = status == 0; more && (status = source->next(source, &window)) > 0;) {
        struct capture_totals totals = collector_totals(source);
        collector_metrics_add(metrics, window, &totals);
        more = write_window(&output, window);
    }
    collector_metrics_free(metrics);
    return close_output(&output, status == 0);
}

static int check(const struct settings *settings, char **arguments, size_t count)
{
    if (count > 0)
        return usage_error("capture takes no arguments: for an interface, use -i %s", arguments[0]);
    if (settings->output && !*settings->output)
        return usage_error("-o needs the name of a folder");
    if (settings->listen.given && settings->counting.window.nanoseconds == 0)
        return usage_error("--listen serves closed windows, and --window 0 closes none");
    int status = counting_options_check(&settings->counting);
    return status ? status : capture_options_check(&settings->capture, &settings->counting);
}

static int run(void *parsed, char **arguments, size_t count)
{
    struct settings *settings = parsed;
    int status = check(settings, arguments, count);
    if (status)
        return status;
    /* A reader that goes away must not end the program before it has detached. */
    signal(SIGPIPE, SIG_IGN);
    const struct listen_options *listen = &settings->listen;
    settings->capture.binds_low_port = listen->port > 0 && listen->port < FIRST_UNPRIVILEGED_PORT;
    struct window_source *source = collector_attach(&settings->capture, &settings->counting);
    if (!source)
        return EXIT_FAILURE;
    struct server *server = listen->given ? server_start(listen) : NULL;
    status = listen->given && !server ? -1 : pass_windows_on(settings, source, server);
    source->close(source);
    server_stop(server);
    return status < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command capture_command = {
    .name = "capture",
    .arguments = "-i IFACE...",
    .summary = "count live traffic between racks",
    .description =
        "Counts flows, packets and bytes for each pair of racks with an eBPF program, and\n"
        "writes them window by window. It never changes or drops a packet. It needs root,\n"
        "or CAP_BPF, CAP_PERFMON and CAP_NET_ADMIN. SIGINT and SIGTERM write the last,\n"
        "partial window; SIGHUP reloads the racks file.\n",
    .examples = "  racktree capture -i eth0 --duration 10s\n"
                "  racktree capture -i 'eth*' --racks racks.csv -o /var/lib/racktree/windows\n"
                "  racktree capture -i mirror0 --direction ingress --decap --listen 9478\n",
    .options =
        (const struct option_group[]){
            {capture_option_specs, offsetof(struct settings, capture)},
            {own_specs, 0},
            {counting_option_specs, offsetof(struct settings, counting)},
            {listen_option_specs, offsetof(struct settings, listen)},
            {collector_metrics_option_specs, offsetof(struct settings, metrics)},
            {0},
        },
    .settings_size = sizeof(struct settings),
    .run = run,
};
