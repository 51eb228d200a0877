// SPDX-License-Identifier: MIT
#include "userspace/apps/optimize/search.h"

#include "userspace/base/message.h"

#include <stdlib.h>

/* Of a time limit, and of the steps of a search for shortcuts, for each of the smaller budgets. */
static const double SHARE = 0.08;

struct candidate {
    struct wiring wiring;
    struct tradeoff row;
};

static rt_status build_candidate(const struct wiring_search *search,
                                 const struct rt_wiring_options *options,
                                 struct candidate *candidate, struct rt_wiring_report *report)
{
    struct progress *progress = &search->settings->progress;
    *progress = progress_begin(progress->label);
    struct rt_wiring *graph;
    rt_status status = rt_build_wiring(search->demand, options, &graph, report);
    progress_end(progress);
    if (status != RT_OK)
        return status;
    candidate->wiring = wiring_built(options, search->racks, search->weight, graph);
    if (!search->current)
        return RT_OK;
    candidate->wiring.cost = graph_cost(graph, search->demand);
    struct change change = change_between(search->current, &candidate->wiring);
    struct change_costs costs = change_costs(&change, search->demand);
    candidate->row =
        (struct tradeoff){.changes = (uint32_t)(change.added.count + change.removed.count),
                          .cost = candidate->wiring.cost,
                          .saving = costs.before - costs.after};
    require_ok(rt_wiring_bridges(graph, NULL, &candidate->row.bridges));
    change_clear(&change);
    return RT_OK;
}

/* Halves the budget each time. A new rack takes one change, and every move two. */
static size_t try_smaller_budgets(const struct wiring_search *search, const struct rt_wiring *whole,
                                  struct candidate *candidates)
{
    struct rt_build_options build = *search->options.build;
    build.limit_changes = true;
    build.time_limit *= SHARE;
    struct rt_wiring_options options = search->options;
    options.build = &build;
    options.effort = options.shortcuts ? SHARE : 0;
    uint32_t changes = rt_wiring_changes(options.current, whole);
    uint32_t new_racks = search->racks->count - rt_wiring_racks(options.current);
    uint32_t moves = changes > new_racks ? (changes - new_racks) / 2 : 0;
    size_t count = 0;
    for (unsigned tried = 0; tried < SMALLER_BUDGETS && moves > 1; tried++) {
        moves /= 2;
        build.max_changes = new_racks + 2 * moves;
        /* A budget that no wiring fits only has no row. */
        count += build_candidate(search, &options, &candidates[count], NULL) == RT_OK;
    }
    return count;
}

static int compare_candidates(const void *left, const void *right)
{
    const struct tradeoff *a = &((const struct candidate *)left)->row;
    const struct tradeoff *b = &((const struct candidate *)right)->row;
    if (a->changes != b->changes)
        return a->changes < b->changes ? -1 : 1;
    return (a->cost > b->cost) - (a->cost < b->cost);
}

/* Keeps the rows that no other beats in both changes and cost, and the wiring of the last. With
 * shortcuts that is always the first candidate, since a cheaper one may not survive a cut link. */
static void choose(struct search_result *result, struct candidate *candidates, size_t count,
                   bool shortcuts)
{
    struct candidate whole = candidates[0];
    qsort(candidates, count, sizeof *candidates, compare_candidates);
    bool settled = false;
    for (size_t i = 0; i < count; i++) {
        struct candidate *candidate = &candidates[i];
        bool required = shortcuts && candidate->wiring.graph == whole.wiring.graph;
        bool cheaper =
            i == 0 || candidate->row.cost < result->tradeoffs[result->tradeoff_count - 1].cost;
        if (!settled && (required || cheaper)) {
            result->tradeoffs[result->tradeoff_count++] = candidate->row;
            wiring_clear(&result->wiring);
            result->wiring = candidate->wiring;
        } else {
            wiring_clear(&candidate->wiring);
        }
        settled |= required;
    }
    if (result->tradeoff_count == 1)
        result->tradeoff_count = 0;
}

/* Whether changing less is a way to save fewer hops, and nothing else. */
static bool has_tradeoff(const struct wiring_search *search)
{
    const struct rt_wiring_options *options = &search->options;
    if (!search->current || options->objective != RT_HOPS)
        return false;
    return options->shortcuts || (wiring_is_bare(search->current) &&
                                  rt_algorithm_can(options->build->algorithm, RT_LIMIT_CHANGES));
}

int search_wiring(const struct wiring_search *search, struct search_result *result)
{
    tree_options_refresh(search->settings);
    struct rt_build_options build = *search->options.build;
    struct rt_wiring_options options = search->options;
    options.build = &build;
    if (has_tradeoff(search))
        build.time_limit *= 1 - SMALLER_BUDGETS * SHARE;
    if (build.limit_changes && build.max_changes < search->changes_spent)
        return failure(
            "taking out the racks of --without needs %u link changes: raise --max-changes",
            search->changes_spent);
    build.max_changes -= build.limit_changes ? search->changes_spent : 0;

    /* Whichever tree is chosen costs no more than this one, so what is proved of this one holds. */
    *result = (struct search_result){.build.size = sizeof result->build};
    struct candidate candidates[SMALLER_BUDGETS + 1] = {0};
    rt_status status = build_candidate(search, &options, &candidates[0], &result->build);
    if (status != RT_OK) {
        result->build.changes_needed += search->changes_spent;
        return wiring_build_failure(status, &search->options, search->racks, &result->build);
    }
    size_t more = has_tradeoff(search)
                      ? try_smaller_budgets(search, candidates[0].wiring.graph, candidates + 1)
                      : 0;
    choose(result, candidates, 1 + more, options.shortcuts);
    wiring_price(&result->wiring, search->demand);
    return 0;
}
