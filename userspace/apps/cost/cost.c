// SPDX-License-Identifier: MIT
#include "userspace/apps/cost/cost.h"

#include "userspace/apps/assess/assess.h"
#include "userspace/base/message.h"
#include "userspace/base/outfile.h"
#include "userspace/sources/any/any_source.h"

/* Leaving such a rack out would make the price too low. */
static int refuse_unknown_racks(const struct wiring *wiring, const char *path,
                                const struct window *traffic)
{
    for (size_t i = 0; i < traffic->cell_count; i++) {
        const struct cell *cell = &traffic->cells[i];
        const char *ends[2] = {traffic->racks.text[cell->src], traffic->racks.text[cell->dst]};
        if (cell->src == cell->dst || cell->counts.of[wiring->weight] == 0 ||
            !name_is_rack(ends[0]) || !name_is_rack(ends[1]))
            continue;
        for (size_t end = 0; end < 2; end++)
            if (names_find(&wiring->racks, ends[end]) == RT_NONE)
                return failure("%s has no rack %s, which has traffic: wire it in with optimize "
                               "--current, or leave it out with --ignore-unknown%s",
                               path, ends[end], names_suggest(&wiring->racks, ends[end]).text);
    }
    return 0;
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
    struct report report = {.wiring = wiring, .only_priced = true};
    struct rt_demand *demand = NULL;
    if (settings->ignore_unknown || refuse_unknown_racks(wiring, arguments[0], traffic) == 0)
        demand = demand_among(traffic, wiring->weight, &wiring->racks, &report.split);
    window_free(traffic);

    struct outfile output;
    int result = demand ? outfile_open(&output, settings->report.path) : -1;
    if (result == 0) {
        report.demand = demand;
        wiring_price(wiring, demand);
        result = report_write(&output, &report, &settings->report);
    }
    rt_demand_free(demand);
    return result;
}

int cost_run(struct cost_settings *settings, char **arguments, size_t count)
{
    report_check_extension(&settings->report);
    struct wiring wiring = {0};
    bool done = topology_read(arguments[0], settings->k, &wiring) == 0 &&
                price(settings, &wiring, arguments, count) == 0;
    wiring_clear(&wiring);
    return done ? 0 : -1;
}
