// SPDX-License-Identifier: MIT
/* The topology file, with the report's figures as further members. */
#include "userspace/base/escape.h"
#include "userspace/base/number.h"
#include "userspace/formats/report/formats.h"

static const char *const optimality_names[] = {
    [RT_UNPROVEN] = "unproven",
    [RT_BEST_FOR_IDENTIFIERS] = "exact-for-identifiers",
    [RT_BEST_OF_ALL] = "optimal",
};

static void write_quality(FILE *out, const struct assessment *assessment)
{
    const struct report *report = assessment->report;
    const struct topology *topology = report->topology;
    fprintf(out, ",\n \"mean_hops\": %.10g, \"optimality\": \"%s\", \"gap\": %.10g",
            mean_hops(assessment, topology->cost), optimality_names[report_optimality(report)],
            share_of(topology->cost - topology->lower_bound, topology->lower_bound));
    fprintf(out, ", \"weights_scaled\": %s,\n \"verdict\": ",
            report->build.weights_rounded ? "true" : "false");
    escape_json(out, assessment->optimality);

    fputs(",\n \"costs\": {", out);
    for (size_t i = 0; i < assessment->standing_count; i++)
        fprintf(out, "%s\"%s\": %s", i ? ", " : "", assessment->standings[i].key,
                number_plain(assessment->standings[i].cost).text);
    fputs("},\n \"traffic\": {", out);
    for (size_t i = 0; i < PORTIONS; i++)
        fprintf(out, "%s\"%s\": %s", i ? ", " : "", assessment->portions[i].key,
                number_plain(assessment->portions[i].weight).text);
    fputc('}', out);
}

static void write_busiest_link(FILE *out, const struct assessment *assessment)
{
    uint32_t rack = assessment->busiest;
    fputs(",\n \"busiest_link\": ", out);
    if (rack == RT_NONE) {
        fputs("null", out);
        return;
    }
    fputs("{\"link\": [", out);
    escape_json(out, assessment->names[rt_tree_parent(assessment->tree, rack)]);
    fputs(", ", out);
    escape_json(out, assessment->names[rack]);
    fprintf(out, "], \"load\": %s}", number_plain(assessment->loads[rack]).text);
}

void write_tradeoffs_json(FILE *out, const struct report *report)
{
    fputc('[', out);
    for (size_t i = 0; i < report->tradeoff_count; i++) {
        const struct tradeoff *row = &report->tradeoffs[i];
        fprintf(out, "%s{\"changes\": %u, \"cost\": %s, \"saving\": %s}", i ? ", " : "",
                row->changes, number_plain(row->cost).text, number_plain(row->saving).text);
    }
    fputc(']', out);
}

void write_json(FILE *out, const struct assessment *assessment)
{
    const struct report *report = assessment->report;
    fputc('{', out);
    topology_write_members(out, report->topology, report->current);
    write_quality(out, assessment);
    write_busiest_link(out, assessment);
    if (report->current) {
        fprintf(out, ",\n \"saving\": %s, \"tradeoff\": ", number_plain(assessment->saving).text);
        write_tradeoffs_json(out, report);
    }
    fputs("}\n", out);
}
