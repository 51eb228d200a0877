// SPDX-License-Identifier: MIT
#include "userspace/apps/simulate/results.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { FIGURES = 6 };

/* In JSON and CSV, after the algorithm and k. */
static const char *const figure_names[FIGURES] = {"requests",      "routing",          "rotations",
                                                  "links_changed", "reconfigurations", "total"};

struct figures {
    rt_weight of[FIGURES];
};

static struct figures figures_of(const struct run *run, const struct rt_online_totals *totals)
{
    return (struct figures){{totals->requests, totals->routing, totals->rotations,
                             totals->links_changed, totals->reconfigurations,
                             run_cost(run, totals)}};
}

static void put_parameters(struct json *json, const struct simulation *simulation)
{
    const struct simulation_options *options = simulation->options;
    const struct trace *trace = simulation->trace;
    const struct rack_options *racks = &options->input.counting.racks;
    char *group = format_text("%u,%u", racks->group.v4_bits, racks->group.v6_bits);
    char *nodes = format_text("%u-%u", options->numbers.first, options->numbers.last);
    json_open_object(json, "parameters");
    json_put_text(json, "version", rt_version());
    json_put_text(json, "trace", trace->name);
    json_put_whole(json, "racks", trace->racks);
    json_put_number(json, "requests", trace->requests);
    json_put_number(json, "within", trace->within);
    json_put_number(json, "other_or_lost", trace->other_or_lost);
    json_break(json);
    json_put_whole(json, "batch", options->batch);
    json_put_rounded(json, "alpha", options->alpha_given ? options->alpha : NAN, DBL_DIG);
    json_put_rounded(json, "link_cost", options->link_cost, DBL_DIG);
    json_put_text(json, "elements", element_names[options->elements]);
    json_put_flag(json, "routing_based", options->routing_based);
    json_put_text(json, "weight",
                  options->input.weight_given ? weight_names[options->input.weight] : NULL);
    json_put_text(json, "nodes", options->numbers.given ? nodes : NULL);
    json_put_text(json, "racks_file", racks->racks_path);
    json_put_text(json, "group", racks->group.given ? group : NULL);
    json_close(json);
    free(nodes);
    free(group);
}

/* An object for each run, with each figure as its total, or `over_time` as a row of those so far.
 */
static void put_runs(struct json *json, const char *key, const struct simulation *simulation,
                     bool over_time)
{
    json_break(json);
    json_open_array(json, key);
    for (size_t i = 0; i < simulation->count; i++) {
        const struct run *run = &simulation->runs[i];
        json_break(json);
        json_open_object(json, NULL);
        json_put_text(json, "algorithm", run->algorithm->name);
        json_put_whole(json, "k", run->k);
        for (size_t figure = 0; figure < FIGURES; figure++) {
            if (!over_time) {
                json_put_number(json, figure_names[figure],
                                figures_of(run, &run->totals).of[figure]);
                continue;
            }
            json_open_array(json, figure_names[figure]);
            for (size_t stretch = 0; stretch < run->stretches; stretch++)
                json_put_number(json, NULL, figures_of(run, &run->so_far[stretch]).of[figure]);
            json_close(json);
        }
        json_close(json);
    }
    json_close(json);
}

void results_put(struct json *json, const struct simulation *simulation)
{
    put_parameters(json, simulation);
    put_runs(json, "results", simulation, false);
    put_runs(json, "over_time", simulation, true);
}

void results_write_json(FILE *out, const struct simulation *simulation)
{
    struct json json = {.out = out};
    json_open_object(&json, NULL);
    results_put(&json, simulation);
    json_close(&json);
}

void results_write_csv(FILE *out, const struct simulation *simulation)
{
    bool over_time = simulation->options->stretches_given;
    fputs("algorithm,k", out);
    for (size_t figure = 0; figure < FIGURES; figure++)
        fprintf(out, ",%s", figure_names[figure]);
    for (const struct run *run = simulation->runs; run < simulation->runs + simulation->count;
         run++)
        for (size_t row = 0; row < (over_time ? run->stretches : 1); row++) {
            struct figures figures = figures_of(run, over_time ? &run->so_far[row] : &run->totals);
            fprintf(out, "\n%s,%u", run->algorithm->name, run->k);
            for (size_t figure = 0; figure < FIGURES; figure++)
                fprintf(out, ",%s", number_plain(figures.of[figure]).text);
        }
    fputc('\n', out);
}

char *results_summary(const struct trace *trace)
{
    char *served = format_text("%s request%s among %s rack%s", number_grouped(trace->requests).text,
                               plural(trace->requests), number_grouped(trace->racks).text,
                               plural(trace->racks));
    if (trace->within == 0 && trace->other_or_lost == 0)
        return served;
    char *summary = format_text("%s; left out: %s within a rack, %s with an end in %s or %s",
                                served, number_grouped(trace->within).text,
                                number_grouped(trace->other_or_lost).text, RACK_OTHER, RACK_LOST);
    free(served);
    return summary;
}
