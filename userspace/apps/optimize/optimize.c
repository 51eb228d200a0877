// SPDX-License-Identifier: MIT
#include "userspace/apps/optimize/optimize.h"

#include "userspace/apps/assess/assess.h"
#include "userspace/apps/build/renumber_hint.h"
#include "userspace/apps/optimize/search.h"
#include "userspace/base/memory.h"
#include "userspace/base/outfile.h"
#include "userspace/sources/any/any_source.h"

#include <stdlib.h>
#include <strings.h>

struct job {
    struct optimize_settings *settings;
    struct wiring_rules rules;
    struct wiring current; /* all zeros without --current */
    struct wiring staying; /* that, without the racks that leave */
    struct names racks;    /* those that stay come first */
    struct rt_demand *demand;
    struct traffic_split split;
};

static int check_leaving(const struct job *job, const struct window *traffic)
{
    for (uint32_t i = 0; i < job->rules.without.count; i++) {
        const char *name = job->rules.without.text[i];
        if (names_find(&traffic->racks, name) == RT_NONE &&
            names_find(&job->current.racks, name) == RT_NONE &&
            names_find(&job->rules.listed.racks, name) == RT_NONE)
            return failure(
                "--without names %s, which is not a rack of the traffic or the wiring: correct its "
                "name%s",
                name,
                names_suggest(job->current.graph ? &job->current.racks : &traffic->racks, name)
                    .text);
    }
    return 0;
}

/* A spine has no traffic, but neither has a mistyped rack. */
static void warn_of_near_names(const struct job *job, const struct window *traffic)
{
    enum { MOST_CHECKED = 64 };
    const struct names *listed = &job->rules.listed.racks;
    for (uint32_t row = 0, checked = 0; row < listed->count && checked < MOST_CHECKED; row++) {
        const char *name = listed->text[row];
        if (names_find(&traffic->racks, name) != RT_NONE ||
            names_find(&job->current.racks, name) != RT_NONE)
            continue;
        checked++;
        for (uint32_t rack = 0; rack < traffic->racks.count; rack++)
            if (strcasecmp(name, traffic->racks.text[rack]) == 0)
                message_warning(
                    "%s lists %s, which has no traffic and so only passes it on. Did you mean %s?",
                    job->settings->tree.ports_path, name, traffic->racks.text[rack]);
    }
}

static void take_out_leaving(struct job *job)
{
    const struct names *racks = &job->current.racks;
    uint32_t *leaving = allocate(job->rules.without.count, sizeof *leaving), count = 0;
    for (uint32_t rack = 0; rack < racks->count; rack++)
        if (names_find(&job->rules.without, racks->text[rack]) != RT_NONE)
            leaving[count++] = rack;
        else
            names_add(&job->staying.racks, racks->text[rack]);
    require_ok(count ? rt_wiring_without(job->current.graph, leaving, count,
                                         &job->settings->tree.build, &job->staying.graph)
                     : rt_wiring_copy(job->current.graph, &job->staying.graph));
    free(leaving);
}

/* What the command line leaves open is as the current wiring has it. */
static int read_inputs(struct job *job, char **inputs, size_t count)
{
    struct optimize_settings *settings = job->settings;
    if (wiring_rules_read(&job->rules, &settings->tree) != 0)
        return -1;
    tree_options_refresh(&settings->tree);
    if (settings->tree.current_path) {
        if (read_current_wiring(&settings->tree, &job->current) != 0)
            return -1;
        if (!settings->input.weight_given)
            settings->input.weight = job->current.weight;
        take_out_leaving(job);
    }
    settings->input.output_path = settings->report.path;
    struct source_request request = {&settings->input, inputs, count,
                                     .prometheus = &settings->prometheus};
    struct window *traffic = source_sum(&request);
    int result = traffic ? check_leaving(job, traffic) : -1;
    if (result == 0) {
        warn_of_near_names(job, traffic);
        names_add_all(&job->racks, &job->staying.racks);
        job->demand = wiring_rules_demand(&job->rules, traffic, settings->input.weight, &job->racks,
                                          &job->split);
    }
    window_free(traffic);
    return result;
}

static int write_report(const struct job *job, const struct wiring_search *search,
                        struct search_result *found, struct outfile *out)
{
    const struct tree_options *tree = &job->settings->tree;
    struct rewiring rewiring = {0};
    if (search->current) {
        rewiring = rewiring_between(search->current, &found->wiring, job->demand);
        rewiring_price(&rewiring, job->demand);
        if (!tree->shortcuts && wiring_shortcut_count(search->current) > 0)
            message_warning("%s is more than a tree, and the recommendation is a bare tree: add "
                            "--shortcuts to use all the ports",
                            tree->current_path);
    }
    struct report report = {
        .wiring = &found->wiring,
        .demand = job->demand,
        .split = job->split,
        .build = found->build,
        .objective = tree->objective,
        .keeps_order = !rt_algorithm_can(tree->build.algorithm, RT_CHOOSE_IDENTIFIERS),
        .renumber_saving = tree->shortcuts
                               ? 0
                               : renumber_would_save(job->demand, &tree->build, found->wiring.cost),
        .current = search->current,
        .rewiring = search->current ? &rewiring : NULL,
        .tradeoffs = found->tradeoffs,
        .tradeoff_count = found->tradeoff_count,
    };
    int result = report_write(out, &report, &job->settings->report);
    rewiring_clear(&rewiring);
    return result;
}

static int optimize(struct job *job, struct outfile *out)
{
    struct wiring_search search = {.settings = &job->settings->tree,
                                   .racks = &job->racks,
                                   .demand = job->demand,
                                   .weight = job->settings->input.weight,
                                   .current = job->current.graph ? &job->current : NULL};
    if (wiring_rules_options(&job->rules, &job->racks, search.current, &search.options) != 0)
        return -1;
    search.options.current = job->staying.graph;
    if (job->staying.racks.count < job->current.racks.count) {
        struct change change = change_between(&job->current, &job->staying);
        search.changes_spent = (uint32_t)(change.added.count + change.removed.count);
        change_clear(&change);
    }
    struct search_result found;
    if (search_wiring(&search, &found) != 0)
        return -1;
    int result = write_report(job, &search, &found, out);
    wiring_clear(&found.wiring);
    return result;
}

int optimize_run(struct optimize_settings *settings, char **inputs, size_t count)
{
    /* Opened first, so that a wrong path does not waste a long search. */
    struct outfile output;
    if (outfile_open(&output, settings->report.path) != 0)
        return -1;
    report_check_extension(&settings->report);
    struct job job = {.settings = settings};
    bool done = read_inputs(&job, inputs, count) == 0 && optimize(&job, &output) == 0;
    outfile_discard(&output);
    wiring_rules_clear(&job.rules);
    wiring_clear(&job.current);
    wiring_clear(&job.staying);
    names_clear(&job.racks);
    rt_demand_free(job.demand);
    return done ? 0 : -1;
}
