// SPDX-License-Identifier: MIT
#include "userspace/apps/optimize/plan.h"

#include <stdlib.h>

/* Of a time limit, for each of the smaller budgets. */
static const double TIME_SHARE = 0.08;

struct candidate {
    struct rt_tree *tree;
    struct rt_build_report build;
    struct tradeoff row;
};

static rt_status build_candidate(const struct rt_demand *demand, struct tree_options *options,
                                 const struct rt_build_options *build, struct candidate *candidate)
{
    *candidate = (struct candidate){.build.size = sizeof candidate->build};
    options->progress = progress_begin(options->progress.label);
    rt_status status = rt_build(demand, build, &candidate->tree, &candidate->build);
    progress_end(&options->progress);
    if (status == RT_OK && build->current) {
        candidate->row.changes = rt_tree_changes(build->current, candidate->tree);
        candidate->row.cost = rt_tree_cost(candidate->tree, demand);
    }
    return status;
}

/* Halves the budget each time. A new rack takes one change, and every move two. */
static size_t try_smaller_budgets(const struct rt_demand *demand, struct tree_options *options,
                                  uint32_t changes, struct candidate *candidates)
{
    struct rt_build_options build = options->build;
    build.limit_changes = true;
    build.time_limit *= TIME_SHARE;
    uint32_t new_racks = rt_demand_racks(demand) - rt_tree_racks(build.current);
    uint32_t moves = changes > new_racks ? (changes - new_racks) / 2 : 0;
    size_t count = 0;
    for (unsigned tried = 0; tried < SMALLER_BUDGETS && moves > 1; tried++) {
        moves /= 2;
        build.max_changes = new_racks + 2 * moves;
        /* A budget that no tree fits only has no row. */
        count += build_candidate(demand, options, &build, &candidates[count]) == RT_OK;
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

/* Keeps the rows that no other beats in both changes and cost, and the tree of the last. */
static void choose(struct plan *plan, struct candidate *candidates, size_t count,
                   const struct rt_demand *demand, const struct rt_tree *current)
{
    struct rt_demand *wired = demand_among_first(demand, rt_tree_racks(current));
    rt_weight current_cost = rt_tree_cost(current, wired);
    qsort(candidates, count, sizeof *candidates, compare_candidates);
    for (size_t i = 0; i < count; i++) {
        struct candidate *candidate = &candidates[i];
        if (i > 0 && candidate->row.cost >= plan->tradeoffs[plan->tradeoff_count - 1].cost) {
            rt_tree_free(candidate->tree);
            continue;
        }
        candidate->row.saving = current_cost - rt_tree_cost(candidate->tree, wired);
        plan->tradeoffs[plan->tradeoff_count++] = candidate->row;
        rt_tree_free(plan->tree);
        plan->tree = candidate->tree;
    }
    if (plan->tradeoff_count == 1)
        plan->tradeoff_count = 0;
    rt_demand_free(wired);
}

int plan_tree(const struct rt_demand *demand, struct tree_options *options, struct plan *plan)
{
    tree_options_refresh(options);
    struct rt_build_options build = options->build;
    bool can_save_changes = build.current && rt_algorithm_can(build.algorithm, RT_LIMIT_CHANGES);
    if (can_save_changes)
        build.time_limit *= 1 - SMALLER_BUDGETS * TIME_SHARE;

    struct candidate candidates[SMALLER_BUDGETS + 1];
    rt_status status = build_candidate(demand, options, &build, &candidates[0]);
    if (status != RT_OK)
        return tree_build_failure(status, &build, rt_demand_racks(demand), &candidates[0].build);

    /* Whichever tree is chosen costs no more than this one, so what is proved of this one holds. */
    *plan = (struct plan){.build = candidates[0].build};
    if (!can_save_changes) {
        plan->tree = candidates[0].tree;
        return 0;
    }
    size_t more = try_smaller_budgets(demand, options, candidates[0].row.changes, candidates + 1);
    choose(plan, candidates, 1 + more, demand, build.current);
    return 0;
}
