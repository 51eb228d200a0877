// SPDX-License-Identifier: MIT
#include "userspace/apps/plan/plan.h"

#include "userspace/base/memory.h"
#include "userspace/base/outfile.h"
#include "userspace/base/output_guard.h"
#include "userspace/formats/topology/ports_file.h"
#include "userspace/formats/topology/steps.h"
#include "userspace/formats/topology/topology.h"
#include "userspace/model/demand.h"
#include "userspace/sources/any/any_source.h"

#include <string.h>

enum { FROM, TO, SIDES };

struct plan_job {
    struct plan_settings *settings;
    char **paths;
    struct wiring wirings[SIDES];
    struct rt_demand *demand;
};

/* What --ports says, else -k, else the most that either file has. As in a list of links, -k leaves
 * a rack the ports that it uses unless the wiring is a tree, so that spines need no listing. */
static int count_ports(const struct plan_job *job, const struct port_list *list, const char *name,
                       uint32_t *ports)
{
    uint32_t listed = names_find(&list->racks, name), k = job->settings->k;
    uint32_t given = list->ports && listed != RT_NONE ? list->ports[listed] : k ? k + 1 : 0;
    *ports = given;
    for (int side = FROM; side < SIDES; side++) {
        const struct wiring *wiring = &job->wirings[side];
        uint32_t rack = names_find(&wiring->racks, name);
        if (rack == RT_NONE)
            continue;
        uint32_t has = given ? wiring_ports_used(wiring, rack) : wiring_ports(wiring, rack);
        if (given && has > given && (listed != RT_NONE || wiring_is_bare(wiring)))
            return failure("%s: %s has %u links, and %s gives it %u port%s", job->paths[side], name,
                           has, listed != RT_NONE ? job->settings->ports_path : "-k", given,
                           plural(given));
        *ports = has > *ports ? has : *ports;
    }
    return 0;
}

static int set_port_counts(struct plan_job *job)
{
    struct port_list list = {0};
    struct wiring *to = &job->wirings[TO];
    uint32_t *ports = allocate(to->racks.count, sizeof *ports);
    int result = job->settings->ports_path ? ports_file_read(job->settings->ports_path, &list) : 0;
    bool as_stored = true;
    for (uint32_t rack = 0; rack < to->racks.count && result == 0; rack++) {
        result = count_ports(job, &list, to->racks.text[rack], &ports[rack]);
        as_stored = as_stored && ports[rack] == wiring_ports(to, rack);
    }
    free(as_stored ? ports : to->ports);
    if (!as_stored)
        to->ports = ports;
    port_list_clear(&list);
    return result;
}

static int read_traffic(struct plan_job *job, size_t count)
{
    struct input_options *input = &job->settings->input;
    const struct wiring *to = &job->wirings[TO];
    if (!input->weight_given)
        input->weight = to->weight;
    input->output_path = job->settings->path;
    struct window *traffic =
        source_sum(&(struct source_request){input, job->paths + SIDES, .path_count = count});
    if (!traffic)
        return -1;
    struct traffic_split split;
    job->demand = demand_among(traffic, input->weight, &to->racks, &split);
    if (split.between == 0)
        message_warning(
            "there is no traffic between the racks of %s: check their names, and --racks",
            job->paths[TO]);
    window_free(traffic);
    return 0;
}

static void write_steps(FILE *out, enum plan_format format, const struct rewiring *rewiring)
{
    if (format == PLAN_JSON) {
        struct json json = {.out = out};
        json_open_object(&json, NULL);
        steps_put_json(&json, rewiring);
        json_close(&json);
    } else if (rewiring->step_count == 0) {
        fputs("The two wirings have the same links, so there is nothing to do.\n", out);
    } else {
        steps_write_text(out, rewiring, SIZE_MAX);
    }
}

static int write_results(const struct plan_job *job, const struct rewiring *rewiring)
{
    const struct plan_settings *settings = job->settings;
    struct outfile steps = {0}, saved = {0};
    int result = outfile_open(&steps, settings->path);
    if (result == 0 && settings->save_path &&
        (result = outfile_open(&saved, settings->save_path)) == 0) {
        topology_write(saved.stream, &job->wirings[TO], NULL);
        result = outfile_commit(&saved);
    }
    if (result == 0) {
        write_steps(steps.stream, settings->format, rewiring);
        result = outfile_commit(&steps);
    }
    outfile_discard(&steps);
    return result;
}

static int plan(struct plan_job *job)
{
    struct wiring *to = &job->wirings[TO];
    struct rt_link_ports *stored = to->link_ports ? wiring_numbered_ports(to) : NULL;
    struct rewiring rewiring = rewiring_between(&job->wirings[FROM], to, job->demand);
    int result;
    if (rewiring.missing_count) {
        char *reason = steps_missing_ports(&rewiring);
        result = failure("%s", reason);
        free(reason);
    } else {
        if (job->demand)
            rewiring_price(&rewiring, job->demand);
        result = write_results(job, &rewiring);
    }
    if (result == 0 && stored && !job->settings->save_path &&
        memcmp(stored, to->link_ports, wiring_link_count(to) * sizeof *stored) != 0)
        message_note(
            "The links end up on other ports than %s gives them. Keep these for export and "
            "the next plan with --save FILE.",
            job->paths[TO]);
    rewiring_clear(&rewiring);
    free(stored);
    return result;
}

int plan_run(struct plan_settings *settings, char **arguments, size_t count)
{
    struct plan_job job = {settings, arguments, .demand = NULL};
    bool done = topology_read(arguments[FROM], 0, &job.wirings[FROM]) == 0 &&
                topology_read(arguments[TO], 0, &job.wirings[TO]) == 0;
    /* It may replace either of those two, but no other input. */
    if (settings->save_path)
        output_guard_add(settings->save_path);
    done = done && set_port_counts(&job) == 0 &&
           (count == SIDES || read_traffic(&job, count - SIDES) == 0) && plan(&job) == 0;
    rt_demand_free(job.demand);
    wiring_clear(&job.wirings[FROM]);
    wiring_clear(&job.wirings[TO]);
    return done ? 0 : -1;
}
