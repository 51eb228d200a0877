// SPDX-License-Identifier: MIT
#include "userspace/apps/simulate/workload.h"
#include "userspace/base/outfile.h"
#include "userspace/cli/command.h"
#include "userspace/model/names.h"

static const double TEMPORAL_REPEAT = 0.5, MAX_EXPONENT = 20;

struct settings {
    struct workload_options workload;
    const char *output;
    bool nodes_given, requests_given, repeat_given, exponent_given, phases_given;
};

#define AT(field) offsetof(struct settings, field)

static const struct option_spec specs[] = {
    {"nodes", "N", "how many racks, named 1 to N", option_unsigned, AT(workload.nodes),
     .given_offset = AT(nodes_given), .least = 2, .most = MAX_RACKS},
    {"requests", "M", "how many requests", option_uint64, AT(workload.requests),
     .given_offset = AT(requests_given), .least = 1, .most = UINT64_MAX},
    {"repeat", "P", "the chance that a request repeats the last (temporal: 0.5, others: 0)",
     option_number, AT(workload.repeat), .given_offset = AT(repeat_given)},
    {"exponent", "S", "zipf: the rack of rank r is drawn in proportion to 1/r^S", option_number,
     AT(workload.exponent), .fallback = "1", .given_offset = AT(exponent_given)},
    {"phases", "N", "shifting: how many equal phases, each with its own hot pairs", option_unsigned,
     AT(workload.phases), .fallback = "4", .given_offset = AT(phases_given), .least = 1,
     .most = UINT32_MAX},
    {"seed", "S", "the same seed gives the same sequence", option_uint64, AT(workload.seed),
     .fallback = "1", .most = UINT64_MAX},
    {"output", "FILE", "write here instead of to standard output", option_text, AT(output),
     .letter = 'o'},
    {0},
};

static int choose_workload(struct settings *settings, char **arguments, size_t count)
{
    if (count != 1)
        return usage_error("generate needs one workload: uniform, temporal, zipf or shifting");
    const char *choices = option_choice(&(struct option_spec){.choices = workload_names},
                                        arguments[0], &settings->workload.kind);
    if (settings->workload.kind == WORKLOAD_TEMPORAL && !settings->repeat_given)
        settings->workload.repeat = TEMPORAL_REPEAT;
    return choices ? usage_error("%s is not a workload: choose %s", arguments[0], choices) : 0;
}

static int check_settings(const struct settings *settings)
{
    const struct workload_options *workload = &settings->workload;
    if (!settings->nodes_given || !settings->requests_given)
        return usage_error("generate needs a size, such as --nodes 100 --requests 10000");
    if (workload->repeat > 1)
        return usage_error("--repeat is a chance from 0 to 1, not %g", workload->repeat);
    if (workload->exponent > MAX_EXPONENT)
        return usage_error("--exponent is at most %g, not %g", MAX_EXPONENT, workload->exponent);
    if (settings->exponent_given && workload->kind != WORKLOAD_ZIPF)
        return usage_error("--exponent applies only to the zipf workload");
    if (settings->phases_given && workload->kind != WORKLOAD_SHIFTING)
        return usage_error("--phases applies only to the shifting workload");
    return 0;
}

static int run(void *context, char **arguments, size_t count)
{
    struct settings *settings = context;
    if (choose_workload(settings, arguments, count) || check_settings(settings))
        return EXIT_USAGE;
    struct outfile file;
    if (outfile_open(&file, settings->output) < 0)
        return -1;

    struct workload *workload = workload_new(&settings->workload);
    fputs("src,dst\n", file.stream);
    for (uint64_t i = 0; i < settings->workload.requests && !ferror(file.stream); i++) {
        struct request request = workload_next(workload);
        fprintf(file.stream, "%u,%u\n", request.src + 1, request.dst + 1);
    }
    workload_free(workload);
    return outfile_commit(&file);
}

const struct command generate_command = {
    .name = "generate",
    .arguments = "uniform|temporal|zipf|shifting --nodes N --requests M",
    .summary = "write a synthetic sequence of requests",
    .description = "Writes a src,dst table with one request a row, between two different racks.\n"
                   "\n"
                   "  uniform   every pair is as likely as any other\n"
                   "  temporal  uniform, but a request repeats the last with the chance --repeat\n"
                   "  zipf      a few racks, chosen at random, are the ends of most requests\n"
                   "  shifting  90% of requests fall on sqrt(N) hot pairs, the rest are uniform;\n"
                   "            new hot pairs are drawn every M / --phases requests\n",
    .examples = "  racktree generate temporal --nodes 1023 --requests 100000 --repeat 0.75\n"
                "  racktree generate shifting --nodes 100 --requests 40000 -o shifting.csv\n",
    .options = (const struct option_group[]){{specs, 0}, {0}},
    .settings_size = sizeof(struct settings),
    .run = run,
};
