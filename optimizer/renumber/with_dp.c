// SPDX-License-Identifier: MIT
/* Runs dp within a search, where time and memory allow. */
#include "optimizer/builders.h"
#include "optimizer/renumber/search.h"

#include <math.h>
#include <stdlib.h>

/* dp's time grows with the cube of the racks and its memory with the square, so more than this are
 * tried only under both limits. */
enum { MAX_RACKS_WITHOUT_LIMITS = 20000 };
/* dp fills a table of racks² cells, and no thread does so faster than this. */
static const double CELLS_PER_SECOND = 3e8;

struct watch {
    struct rt_pace *pace;
    double progress_from, started, deadline;
};

/* dp speeds up as it goes, so only a forecast far past the deadline stops it early. */
static bool keep_going(void *context, double done)
{
    const struct watch *watch = context;
    struct rt_pace *pace = watch->pace;
    if (!rt_pace_report(pace, rt_pace_is_timed(pace) ? 0 : watch->progress_from + done / 5))
        return false;
    double used = pace->elapsed - watch->started, given = watch->deadline - watch->started;
    return !rt_pace_is_timed(pace) ||
           (used < given && (used < given / 5 || used < 4 * given * done));
}

static bool may_fit(const struct rt_search *search, double seconds)
{
    const struct rt_build_options *options = search->options;
    bool timed = rt_pace_is_timed(&search->pace);
    double cells = (double)search->racks * search->racks;
    if (timed && cells > CELLS_PER_SECOND * search->pace.threads * seconds)
        return false;
    return search->racks <= MAX_RACKS_WITHOUT_LIMITS || (timed && options->memory_limit);
}

void rt_search_with_dp(struct rt_search *search, double until)
{
    struct rt_pace *pace = &search->pace;
    bool quick = search->options->quick_share > 0 && !search->rules.keep_identifiers;
    if (!rt_pace_report(pace, 0) || quick)
        return;
    struct watch watch = {pace, pace->reported, pace->elapsed, until * pace->seconds};
    if (!may_fit(search, watch.deadline - watch.started))
        return;

    struct rt_build_options options = *search->options;
    options.algorithm = RT_DP;
    options.limit_changes = false;
    options.time_limit = 0;
    options.progress = keep_going;
    options.context = &watch;
    if (!search->rules.keep_identifiers)
        options.current = NULL;
    struct rt_tree *tree;
    if (rt_build_dp(search->demand, &options, &tree, &search->dp_report) != RT_OK)
        return;
    search->dp = calloc(search->graph.racks, sizeof *search->dp);
    if (rt_pace_check_memory(pace, search->dp)) {
        for (uint32_t rack = 0; rack < search->racks; rack++)
            search->dp[rack] = rt_tree_parent(tree, rack);
        rt_search_add_stub(search, search->dp);
        search->dp_score = rt_search_offer(search, search->dp);
    }
    if (search->dp_report.memory_needed > search->report->memory_needed)
        search->report->memory_needed = search->dp_report.memory_needed;
    rt_tree_free(tree);
}
