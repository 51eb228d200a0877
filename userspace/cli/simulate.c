// SPDX-License-Identifier: MIT
#include "userspace/apps/simulate/results.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/base/outfile.h"
#include "userspace/cli/command.h"
#include "userspace/cli/shared_options.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct settings {
    struct simulation_options simulation;
    const char *output;
    unsigned format;
    bool format_given;
};

static const char *const format_names[] = {"text", "json", "csv", "html", NULL};
static results_writer *const format_writers[] = {results_write_text, results_write_json,
                                                 results_write_csv, results_write_html};

static bool read_k(const char **text, unsigned long *k)
{
    *text += strspn(*text, " ");
    if (!isdigit((unsigned char)**text))
        return false;
    char *end;
    *k = strtoul(*text, &end, 10);
    *text = end + strspn(end, " ");
    return *k >= RT_MIN_K && *k <= RT_MAX_K;
}

static const char *parse_ks(const struct option_spec *spec, const char *text, void *field)
{
    (void)spec;
    const char *expected = "numbers from 2 to 64, as a list or ranges such as 2,4 or 2-10";
    uint64_t ks = 0;
    do {
        unsigned long first, last;
        if (!read_k(&text, &first))
            return expected;
        last = first;
        if (*text == '-' && (text++, !read_k(&text, &last) || last < first))
            return expected;
        for (unsigned long k = first; k <= last; k++)
            ks |= UINT64_C(1) << (k - RT_MIN_K);
    } while (*text++ == ',');
    *(uint64_t *)field = ks;
    return text[-1] == '\0' ? NULL : expected;
}

static const char *parse_algorithms(const struct option_spec *spec, const char *text, void *field)
{
    (void)spec;
    const struct algorithm *algorithms = simulated_algorithms();
    const char *names[64] = {0}, *fault = NULL;
    for (size_t i = 0; algorithms[i].name; i++)
        names[i] = algorithms[i].name;
    char *list = copy_text(text), *rest = list;
    for (char *name; !fault && (name = strsep(&rest, ","));) {
        unsigned position = 0;
        fault = option_choice(&(struct option_spec){.choices = names}, name + strspn(name, " "),
                              &position);
        *(uint64_t *)field |= UINT64_C(1) << position;
    }
    free(list);
    return fault;
}

static const char *parse_nodes(const struct option_spec *spec, const char *text, void *field)
{
    (void)spec;
    const char *dash = strchr(text, '-');
    char *end = NULL;
    unsigned long first = dash ? strtoul(text, &end, 10) : 1;
    const char *rest = dash ? dash + 1 : text;
    bool valid = end == dash && isdigit((unsigned char)*text) && isdigit((unsigned char)*rest);
    unsigned long last = strtoul(rest, &end, 10);
    *(struct rack_numbers *)field = (struct rack_numbers){true, (uint32_t)first, (uint32_t)last};
    return valid && !*end && first <= last && last < UINT32_MAX && last - first < MAX_RACKS
               ? NULL
               : "a count of racks up to 4,000,000, or their first and last numbers such as 0-99";
}

#define AT(field) offsetof(struct settings, field)

static const struct option_spec specs[] = {
    {"k", "LIST", "the values of k to compare, such as 2,4 or 2-10", parse_ks, AT(simulation.ks),
     .letter = 'k', .fallback = "4"},
    {"algo", "NAME,...", "the algorithms to compare; if not given, all that are quick at this size",
     parse_algorithms, .offset = AT(simulation.algorithms)},
    {"batch", "N", "the requests in a window of payback and threshold", option_unsigned,
     AT(simulation.batch), .fallback = "1000", .least = 1, .heading = "Simulating"},
    {"alpha", "A",
     "in hops: how much routing sets off a change of lazy-splaynet and threshold, and the fixed "
     "price of one under payback; each has its own default",
     option_number, AT(simulation.alpha), .given_offset = AT(simulation.alpha_given)},
    {"link-cost", "C",
     "in hops: what each link added or removed costs, in the total and to payback", option_number,
     AT(simulation.link_cost), .fallback = "1", .given_offset = AT(simulation.link_cost_given)},
    {"nodes", "N|A-B", "the racks are those named 1 to N, or A to B, with traffic or without",
     parse_nodes, .offset = AT(simulation.numbers)},
    {"over-time", "N", "give the cost in N equal stretches of the trace, in text and CSV too",
     option_unsigned, AT(simulation.stretches), .fallback = "100",
     .given_offset = AT(simulation.stretches_given), .least = 1, .most = MOST_STRETCHES},
    {"elements", "RULE",
     "which routing elements a rack takes in a rotation: lightest, leftmost, or centred, which "
     "gives the paper's figures",
     option_choice, AT(simulation.elements), .fallback = "lightest", .choices = element_names},
    {"routing-based", NULL, "dp, payback and threshold build routing-based trees", option_flag,
     .offset = AT(simulation.routing_based)},
    {"weight", "WHAT", "repeat each row as many times as it has flows, packets or bytes",
     option_choice, AT(simulation.input.weight), .given_offset = AT(simulation.input.weight_given),
     .choices = weight_names},
    {"threads", "N", "cores to use; all of them if not given", option_unsigned,
     AT(simulation.threads), .most = 1024, .heading = "Other options"},
    {"output", "FILE", "write to this file, not to stdout", option_text, AT(output), .letter = 'o'},
    {"format", "FORMAT", "text, json, csv or html; else by the extension of -o, else text",
     option_choice, AT(format), .given_offset = AT(format_given), .choices = format_names},
    {0},
};

static results_writer *choose_writer(const struct settings *settings)
{
    const char *dot = settings->output ? strrchr(settings->output, '.') : NULL;
    if (settings->format_given || !dot)
        return format_writers[settings->format];
    for (size_t i = 0; format_names[i]; i++)
        if (strcasecmp(dot + 1, format_names[i]) == 0)
            return format_writers[i];
    return strcasecmp(dot + 1, "htm") == 0 ? results_write_html : results_write_text;
}

static int simulate_into(FILE *out, struct settings *settings, const char *path)
{
    struct trace trace;
    if (trace_read(&trace, path, &settings->simulation.input, settings->simulation.numbers) < 0)
        return -1;
    results_writer *write = choose_writer(settings);
    /* The other formats say this themselves. */
    if (write == results_write_json || write == results_write_csv) {
        char *summary = results_summary(&trace);
        message_note("%s", summary);
        free(summary);
    }

    struct simulation simulation;
    int status = simulate(&simulation, &trace, &settings->simulation);
    if (status == 0)
        write(out, &simulation);
    simulation_clear(&simulation);
    trace_clear(&trace);
    return status;
}

static int run(void *context, char **arguments, size_t count)
{
    struct settings *settings = context;
    if (count != 1)
        return usage_error("simulate needs one TRACE: a table of src,dst rows, or - for stdin");
    if (counting_options_check(&settings->simulation.input.counting))
        return EXIT_USAGE;
    const struct simulation_options *options = &settings->simulation;
    if (options->alpha > 1e200 || options->link_cost > 1e200)
        return usage_error("--alpha and --link-cost are at most 1e200");
    if (options->numbers.given && options->input.counting.racks.racks_path)
        return usage_error("--nodes and --racks both list the racks: give one of them");
    /* Opened first, so that a bad path does not waste a long simulation. */
    struct outfile file;
    if (outfile_open(&file, settings->output) < 0)
        return EXIT_FAILURE;
    if (simulate_into(file.stream, settings, arguments[0]) < 0) {
        outfile_discard(&file);
        return EXIT_FAILURE;
    }
    return outfile_commit(&file) < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command simulate_command = {
    .name = "simulate",
    .arguments = "TRACE",
    .summary = "compare algorithms on a sequence of requests",
    .description = "Serves the rows of a src,dst table in order, one request each, and totals the\n"
                   "hops and the links changed. Requests within one rack are left out.\n"
                   "\n"
                   "  splaynet             makes the two ends of each request neighbours\n"
                   "  centroid-splaynet    SplayNets around two racks that never move\n"
                   "  lazy-splaynet        copies out a hidden SplayNet every --alpha hops\n"
                   "  payback, threshold   the policies of watch, with each --batch as a window\n"
                   "  dp, uniform, centroid, full, renumber\n"
                   "                       one tree for the whole trace; renumber only if named\n",
    .examples = "  racktree simulate requests.csv -k 2-10 --algo splaynet,payback,dp -o cost.html\n"
                "  racktree generate zipf --nodes 100 --requests 50000 | racktree simulate -\n",
    .options =
        (const struct option_group[]){{specs, 0},
                                      {rack_option_specs, AT(simulation.input.counting.racks)},
                                      {table_option_specs, AT(simulation.input.table)},
                                      {0}},
    .common = "k algo output format",
    .settings_size = sizeof(struct settings),
    .run = run,
};
