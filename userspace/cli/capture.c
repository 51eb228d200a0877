// SPDX-License-Identifier: MIT
#include "userspace/apps/capture/capture.h"
#include "userspace/cli/command.h"
#include "userspace/cli/shared_options.h"

static const struct option_spec own_specs[] = {
    {"output", "DIR",
     "write a file for each window there, or with - to standard output, which is the default "
     "unless --listen is given",
     option_text, offsetof(struct capture_settings, output), .letter = 'o'},
    {"retain", "T",
     "with -o DIR, remove this host's window files when they are older than this, such as 30d; 0 "
     "keeps them all",
     option_duration, offsetof(struct capture_settings, retention), .fallback = "0"},
    {"max-metric-pairs", "N",
     "rack pairs on /metrics, six series each; traffic beyond them shows as (lost)",
     option_unsigned, offsetof(struct capture_settings, metrics.max_pairs), .fallback = "10000",
     .least = 1, .most = 1000000, .heading = METRICS_HEADING},
    {0},
};

static int check(const struct capture_settings *settings, char **arguments, size_t count)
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
    struct capture_settings *settings = parsed;
    return check(settings, arguments, count) ? EXIT_USAGE : capture_run(settings);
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
                "  racktree capture -i 'eth*' --racks racks.csv -o windows --retain 7d\n"
                "  racktree capture -i mirror0 --direction ingress --decap --listen 9478\n",
    .options =
        (const struct option_group[]){
            {capture_option_specs, offsetof(struct capture_settings, capture)},
            {own_specs, 0},
            {counting_option_specs, offsetof(struct capture_settings, counting)},
            {listen_option_specs, offsetof(struct capture_settings, listen)},
            {0},
        },
    .common = "interface racks output retain duration",
    .settings_size = sizeof(struct capture_settings),
    .run = run,
};
