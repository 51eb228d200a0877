// SPDX-License-Identifier: MIT
#include "userspace/apps/cost/cost.h"

#include "userspace/apps/assess/assess.h"
#include "userspace/base/message.h"
#include "userspace/base/outfile.h"
#include "userspace/sources/any/any_source.h"

static const char *first_unknown(const struct rt_demand *demand, const struct names *racks,
                                 uint32_t known)
{
    size_t count;
    const struct rt_pair *pairs = rt_demand_pairs(demand, &count);
    for (size_t i = 0; i < count; i++)
        if (pairs[i].b >= known)
            return racks->text[pairs[i].b];
    return NULL;
}

/* The demand among the topology's racks; NULL if others have traffic that may not be left out. */
static struct rt_demand *demand_on(const struct wiring *wiring, const char *path,
                                   const struct window *traffic, bool ignore_unknown,
                                   struct traffic_split *split)
{
    struct names racks = {0};
    names_add_all(&racks, &wiring->racks);
    struct rt_demand *all = demand_of_window(traffic, wiring->weight, &racks, split);
    struct rt_demand *known = NULL;
    const char *unknown = first_unknown(all, &racks, wiring->racks.count);
    if (unknown && !ignore_unknown) {
        message_error("%s has no rack %s, which has traffic: wire it in with optimize --current, "
                      "or leave it out with --ignore-unknown",
                      path, unknown);
    } else {
        known = demand_among_first(all, wiring->racks.count);
        split->other += split->between - rt_demand_total(known);
        split->between = rt_demand_total(known);
    }
    rt_demand_free(all);
    names_clear(&racks);
    return known;
}

static int price(struct cost_settings *settings, struct wiring *wiring, char **arguments,
                 size_t count)
{
    if (settings->input.weight_given)
        wiring->weight = settings->input.weight;
    settings->input.weight = wiring->weight;
    settings->input.output_path = settings->report.path;
    struct source_request request = {&settings->input, arguments + 1, .path_count = count - 1};
    struct window *traffic = source_sum(&request);
    if (!traffic)
        return -1;
    struct report report = {.wiring = wiring, .without_wiring = true};
    struct rt_demand *demand =
        demand_on(wiring, arguments[0], traffic, settings->ignore_unknown, &report.split);
    window_free(traffic);

    struct outfile output;
    int result = demand ? outfile_open(&output, settings->report.path) : -1;
    if (result == 0) {
        report.demand = demand;
        wiring_price(wiring, demand);
        report_write(output.stream, &report, &settings->report);
        result = outfile_commit(&output);
    }
    rt_demand_free(demand);
    return result;
}

int cost_run(struct cost_settings *settings, char **arguments, size_t count)
{
    struct wiring wiring = {0};
    bool done = topology_read(arguments[0], settings->k, &wiring) == 0 &&
                price(settings, &wiring, arguments, count) == 0;
    wiring_clear(&wiring);
    return done ? 0 : -1;
}
