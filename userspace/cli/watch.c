// SPDX-License-Identifier: MIT
#include "userspace/apps/watch/watch_options.h"
#include "userspace/base/number.h"
#include "userspace/cli/command.h"
#include "userspace/cli/shared_options.h"

#include <netinet/in.h>
#include <string.h>

static const char *const policy_names[] = {
    [RT_PAYBACK] = "payback", [RT_THRESHOLD] = "threshold", NULL};
static const char *const format_names[] = {
    [DECISIONS_TEXT] = "text", [DECISIONS_JSON] = "json", NULL};

static const char *parse_quorum(const struct option_spec *spec, const char *text, void *field)
{
    (void)spec;
    struct host_quorum *quorum = field;
    size_t length = strlen(text);
    quorum->percent = length > 0 && text[length - 1] == '%';
    rt_weight least;
    if (!number_parse(text, length - quorum->percent, &least) || least < 0 ||
        least > (quorum->percent ? 100 : UINT32_MAX) ||
        (!quorum->percent && least != (rt_weight)(uint32_t)least))
        return "a number of hosts, or a share of them such as 90%";
    quorum->least = (double)least;
    return NULL;
}

#define AT(field) offsetof(struct watch_options, field)

static const struct option_spec specs[] = {
    {"state", "DIR",
     "keep topology.json, decisions.jsonl, report.html and what a restart needs here (required)",
     option_text, .offset = AT(state_path)},
    {"policy", "NAME",
     "payback changes once a tree's savings on later windows cover its price; threshold rebuilds "
     "once the routing cost since the last rebuild reaches alpha",
     option_choice, AT(controller.policy), .fallback = "payback", .choices = policy_names,
     .heading = "Deciding on a change"},
    {"alpha", "A",
     "the price of any change, in weight x hops; if not given, the routing cost of a window (of "
     "ten under threshold)",
     option_number, AT(controller.alpha), .given_offset = AT(controller.alpha_given)},
    {"link-cost", "C", "under payback, the price of each link added or removed", option_number,
     AT(controller.link_cost), .fallback = "1", .given_offset = AT(controller.link_cost_given)},
    {"on-change", "CMD",
     "a shell command that applies a change, found in the files $RACKTREE_TOPOLOGY and "
     "$RACKTREE_CHANGES; unless it succeeds, the old tree stays and the change is offered again",
     option_text, .offset = AT(hook.command)},
    {"hook-timeout", "T", "end that command after this long; 0 is never", option_duration,
     AT(hook.timeout), .fallback = "30s"},
    {"retire-after", "T",
     "take a rack out of the wiring once it has had no traffic for this long; 0 is never",
     option_duration, AT(retire_after), .fallback = "0"},
    {"once", NULL, "read a folder or Prometheus as it stands, and exit", option_flag,
     .offset = AT(once), .heading = "Reading windows"},
    {"stream", NULL,
     "read a pipe that is in time order and need never end, and decide each window as it closes",
     option_flag, .offset = AT(stream)},
    {"min-hosts", "N|P%",
     "hold a decision back if fewer hosts reported: a number, or a share of those expected",
     parse_quorum, AT(quorum), .fallback = "90%"},
    {"grace", "T",
     "wait this long for a window's missing hosts in a followed folder, or for its last records "
     "under --stream",
     option_duration, AT(grace), .fallback = "10s"},
    {"batch", "N", "cut tables into windows of N rows, whatever their times", option_uint64,
     AT(batch), .least = 1, .most = INT64_MAX},
    {"format", "FORMAT", "print each decision as text or json", option_choice, AT(format),
     .fallback = "text", .choices = format_names, .heading = "Other options"},
    {0},
};

static int check_source(const struct watch_options *options, size_t paths)
{
    bool live = options->capture.interfaces.count > 0, fleet = options->prometheus.url != NULL;
    int sources = live + fleet + (paths > 0);
    if (sources != 1)
        return usage_error("watch %s one source: -i IFACE, a folder or files, or --prometheus URL",
                           sources == 0 ? "needs" : "takes only");
    if (!live && options->capture.tuned)
        return usage_error(
            "--direction, --duration, --attach, --max-flows and --max-pairs go with -i");
    if (paths == 0 && (options->batch || options->input.filter))
        return usage_error("%s goes with files", options->batch ? "--batch" : "--filter");
    if (options->stream && paths != 1)
        return usage_error("--stream reads one pipe: give - for standard input");
    if (options->stream && options->input.dedup)
        return usage_error("--dedup needs the whole input, so it cannot go with --stream");
    if (options->stream && !options->batch && options->input.counting.window.nanoseconds == 0)
        return usage_error("--stream decides as windows close, and --window 0 closes none");
    if (live && options->once)
        return usage_error("--once goes with a folder or --prometheus: with -i, give a --duration");
    return live ? capture_options_check(&options->capture, &options->input.counting) : 0;
}

static int check_options(struct watch_options *options, size_t paths)
{
    if (check_source(options, paths) || prometheus_options_check(&options->prometheus) ||
        counting_options_check(&options->input.counting) || tree_options_check(&options->tree))
        return EXIT_USAGE;
    if (!options->state_path)
        return usage_error("watch needs a folder for its results: give --state DIR");
    if (options->controller.alpha > 1e200 || options->controller.link_cost > 1e200)
        return usage_error("--alpha and --link-cost are at most 1e200");
    return 0;
}

static int run(void *settings, char **paths, size_t count)
{
    struct watch_options *options = settings;
    if (check_options(options, count) != 0)
        return EXIT_USAGE;
    options->capture.ends_children = options->hook.command != NULL;
    options->capture.binds_low_port =
        options->listen.given && options->listen.port > 0 && options->listen.port < IPPORT_RESERVED;
    tree_options_refresh(&options->tree);
    return watch_run(options, paths, count);
}

const struct command watch_command = {
    .name = "watch",
    .arguments = "(-i IFACE | DIR | FILE... | --prometheus URL) --state DIR",
    .summary = "follow the traffic, and recommend a change only when it pays",
    .description =
        "Says for each window of traffic whether to keep the wiring or change it.\n"
        "Files are replayed to their end, and a table without times is one window. A\n"
        "folder is followed, and the files <start>.<host>.csv of one window are summed.\n"
        "\n"
        "Started again on the same state folder, it goes on where it stopped, with the\n"
        "same k and weight, and counts nothing twice.\n",
    .examples = "  racktree watch -i eth0 --racks racks.csv --state /var/lib/racktree\n"
                "  racktree watch windows/ --state state --on-change ./rewire\n"
                "  racktree watch requests.csv --batch 1000 -k 2 --state replay\n"
                "  racktree watch --prometheus http://localhost:9090 --state state --listen 9479\n",
    .options = (const struct option_group[]){{specs, 0},
                                             {tree_option_specs, AT(tree)},
                                             {wiring_option_specs, AT(tree)},
                                             {weight_option_specs, AT(input)},
                                             INPUT_OPTION_GROUPS(AT(input)),
                                             {capture_option_specs, AT(capture)},
                                             {prometheus_option_specs, AT(prometheus)},
                                             {listen_option_specs, AT(listen)},
                                             {0}},
    .common = "state racks k shortcuts algo current weight on-change once",
    .settings_size = sizeof(struct watch_options),
    .run = run,
};
