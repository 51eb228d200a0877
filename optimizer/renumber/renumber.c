// SPDX-License-Identifier: MIT
/* The cheapest tree that can be found under any numbering. */
#include "optimizer/builders.h"
#include "optimizer/renumber/parents.h"
#include "optimizer/renumber/search.h"
#include "optimizer/renumber/starts.h"
#include "optimizer/renumber/tidy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ROUNDS = 3, ELITE = 2 };
/* The share of the steps that goes to finding clusters. */
static const double CLUSTER_SHARE = 0.12;

/* Annealing pays no heed to the current tree. */
static struct rt_rules plain_rules(const struct rt_search *search, const struct rt_peers *graph)
{
    return (struct rt_rules){.graph = graph, .k = search->rules.k, .first_stub = graph->racks};
}

static bool is_unbeatable(const struct rt_search *search)
{
    return search->best_score.cost == search->graph.total && !search->report->weights_rounded;
}

static void offer_quick_starts(struct rt_search *search)
{
    struct rt_pace *pace = &search->pace;
    const struct rt_peers *graph = &search->graph;
    unsigned k = search->rules.k;
    if (rt_pace_check_memory(pace, rt_start_from_busy_racks(graph, k, search->scratch)))
        rt_search_offer(search, search->scratch);
    if (rt_pace_goes_on(pace) &&
        rt_pace_check_memory(pace, rt_start_from_heavy_pairs(graph, k, search->scratch)))
        rt_search_offer(search, search->scratch);
}

/* `heat` is a share of a typical rack's traffic. */
static void set_cooling(struct rt_chain *chain, double heat)
{
    const struct rt_peers *graph = chain->walk.rules->graph;
    chain->cold = rt_freezing_point(graph);
    chain->hot = fmax(heat * rt_peers_typical_traffic(graph), 3 * chain->cold);
}

/* Starts a chain from clusters of its own, on one thread and apart from the search's pace. */
static bool start_from_own_clusters(struct rt_walk *walk, double steps)
{
    struct rt_build_options alone = {.threads = 1};
    struct rt_pace pace;
    rt_pace_init(&pace, &alone);
    rt_pace_begin_job(&pace, 1, steps);
    const struct rt_rules *rules = walk->rules;
    if (!rt_start_from_clusters(&pace, 1, rules->graph, rules->k, &walk->random,
                                walk->best_parents))
        return false;
    rt_walk_start(walk, walk->best_parents);
    return true;
}

static void start_chains(struct rt_search *search, struct rt_chain *chains, unsigned count)
{
    struct rt_pace *pace = &search->pace;
    for (unsigned i = 0; i < count; i++)
        rt_walk_start(&chains[i].walk, search->best);
    double steps = fmin(CLUSTER_SHARE * rt_pace_expected_steps(pace) / count, 2e7);
    /* The first chain goes on from the best tree so far. */
    for (unsigned first = 1; first < count && rt_pace_goes_on(pace);) {
        unsigned end = (unsigned)fmin(first + (unsigned)pace->threads, count);
        bool allocated = true;
#pragma omp parallel for num_threads(end - first) reduction(& : allocated)
        for (unsigned i = first; i < end; i++)
            allocated &= start_from_own_clusters(&chains[i].walk, steps);
        rt_pace_check_memory(pace, allocated);
        first = end;
    }
}

/* The cheapest trees that chains have reached, cheapest first, no two of the same cost. */
struct elite {
    int64_t costs[ELITE];
    uint32_t *trees[ELITE];
};

static void admit(struct elite *elite, const struct rt_walk *walk)
{
    unsigned at = 0;
    while (at < ELITE && elite->costs[at] < walk->best_score.cost)
        at++;
    if (at == ELITE || elite->costs[at] == walk->best_score.cost)
        return;
    uint32_t *tree = elite->trees[ELITE - 1];
    for (unsigned i = ELITE - 1; i > at; i--) {
        elite->costs[i] = elite->costs[i - 1];
        elite->trees[i] = elite->trees[i - 1];
    }
    elite->costs[at] = walk->best_score.cost;
    elite->trees[at] = memcpy(tree, walk->best_parents, walk->wiring.racks * sizeof *tree);
}

/* Many chains from different starts, and then rounds that reheat ever fewer of the best trees. */
static void evolve(struct rt_search *search, struct rt_chain *chains, unsigned count,
                   struct elite *elite)
{
    start_chains(search, chains, count);
    for (unsigned round = 0; round < ROUNDS && !is_unbeatable(search); round++) {
        /* Fewer chains go further, unless that leaves threads idle. */
        bool has_threads = rt_pace_is_timed(&search->pace) && search->pace.threads > 2;
        unsigned running = round == 0 || has_threads ? count : 2;
        unsigned trees = round + 1 < ROUNDS && elite->costs[1] < INT64_MAX ? ELITE : 1;
        for (unsigned i = 0; i < running; i++) {
            /* The best heat depends on the demand, so chains spread over a range. */
            double spread = pow(0.15, rt_random_share(&search->random));
            set_cooling(&chains[i], (round == 0 ? 0.4 : 0.08) * spread);
            if (round > 0)
                rt_walk_start(&chains[i].walk, elite->trees[i % trees]);
        }
        rt_anneal(&search->pace, round == 0 ? 0.5 : 1.0 / (ROUNDS - round), chains, running);
        for (unsigned i = 0; i < running; i++)
            admit(elite, &chains[i].walk);
        rt_search_offer(search, elite->trees[0]);
        if (!rt_pace_goes_on(&search->pace))
            return;
    }
}

static void search_small(struct rt_search *search)
{
    struct rt_rules rules = plain_rules(search, &search->graph);
    unsigned count = rt_search_chain_count(search);
    struct rt_chain *chains = rt_chains_new(search, &rules, count);
    uint32_t *trees = calloc((size_t)search->racks * ELITE, sizeof *trees);
    if (rt_pace_check_memory(&search->pace, chains && trees)) {
        struct elite elite;
        for (unsigned i = 0; i < ELITE; i++) {
            elite.costs[i] = INT64_MAX;
            elite.trees[i] = trees + (size_t)i * search->racks;
        }
        evolve(search, chains, count, &elite);
    }
    rt_chains_free(chains, count);
    free(trees);
}

/* Anneals `start` with its racks numbered level by level, so that neighbours in the tree are
 * neighbours in memory. */
static void anneal_large(struct rt_search *search, uint32_t *start, double share, double heat)
{
    uint32_t racks = search->racks;
    struct rt_levels levels = {0};
    struct rt_peers graph = {0};
    uint32_t *numbers = calloc(racks, sizeof *numbers);
    bool allocated =
        numbers && rt_root_at_centre(start, racks) && rt_levels_init(&levels, start, racks);
    for (uint32_t i = 0; allocated && i < racks; i++)
        numbers[levels.order[i]] = i;
    allocated = allocated && rt_peers_contract(&graph, racks, &search->graph, numbers);
    struct rt_rules rules = plain_rules(search, &graph);
    struct rt_chain *chain =
        rt_pace_check_memory(&search->pace, allocated) ? rt_chains_new(search, &rules, 1) : NULL;
    if (chain) {
        uint32_t *parents = chain->walk.best_parents;
        for (uint32_t i = 0; i < racks; i++)
            parents[i] = i > 0 ? numbers[start[levels.order[i]]] : RT_NONE;
        rt_walk_start(&chain->walk, parents);
        set_cooling(chain, heat);
        rt_anneal(&search->pace, share, chain, 1);
        for (uint32_t i = 0; i < racks; i++)
            start[levels.order[i]] = parents[i] == RT_NONE ? RT_NONE : levels.order[parents[i]];
        rt_search_offer(search, start);
    }
    rt_chains_free(chain, 1);
    rt_peers_release(&graph);
    rt_levels_release(&levels);
    free(numbers);
}

/* Clusters gain more from annealing than other starts do, so they are compared after a little. */
static void search_large(struct rt_search *search)
{
    struct rt_pace *pace = &search->pace;
    if (rt_start_from_clusters(pace, CLUSTER_SHARE, &search->graph, search->rules.k,
                               &search->random, search->scratch)) {
        int64_t rival = search->best_score.cost;
        if (rt_search_offer(search, search->scratch).cost > rival && rt_pace_goes_on(pace))
            anneal_large(search, search->scratch, 0.1, 0.01);
    }
    memcpy(search->scratch, search->best, search->racks * sizeof *search->scratch);
    if (rt_pace_goes_on(pace))
        anneal_large(search, search->scratch, 1, 0.02);
}

void rt_search_freely(struct rt_search *search, double until)
{
    rt_search_begin_job(search, until, 1);
    offer_quick_starts(search);
    if (!is_unbeatable(search))
        rt_search_with_dp(search, until);
    bool large = rt_is_large(search->racks, rt_peers_pairs(&search->graph));
    rt_search_begin_job(search, search->current ? 0.95 * until : until, 1);
    if (!is_unbeatable(search) && rt_pace_goes_on(&search->pace))
        (large ? search_large : search_small)(search);
    rt_search_tidy(search, until);
}

rt_status rt_build_renumber(const struct rt_demand *demand, const struct rt_build_options *options,
                            struct rt_tree **tree, struct rt_build_report *report)
{
    struct rt_search search;
    if (rt_search_begin(&search, demand, options, report))
        rt_search_freely(&search, 1);
    return rt_search_end(&search, tree);
}
