// SPDX-License-Identifier: MIT
#include "optimizer/renumber/search.h"

#include "optimizer/builders.h"
#include "optimizer/renumber/fit.h"
#include "optimizer/renumber/numbering.h"
#include "optimizer/renumber/team.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CHAINS = 4, MAX_CHAINS = 64 };
static const double STEPS_FOR_100_RACKS = 2.5e8;
/* At the peak, while clusters are coarsened: four graphs and a list of pairs. */
enum { GRAPH_BYTES_PER_PAIR = 144, GRAPH_BYTES_PER_RACK = 200 };

static unsigned chain_count(const struct rt_search *search, bool large)
{
    if (large)
        return search->options->algorithm == RT_DP ? 2 : 1;
    /* Only a timed result may depend on the number of threads. */
    unsigned threads = rt_pace_is_timed(&search->pace) ? (unsigned)search->pace.threads : 1;
    return threads < CHAINS ? CHAINS : threads < MAX_CHAINS ? threads : MAX_CHAINS;
}

unsigned rt_search_chain_count(const struct rt_search *search)
{
    return chain_count(search, rt_is_large(search->graph.racks, rt_peers_pairs(&search->graph)));
}

static uint64_t bytes_needed(const struct rt_search *search, size_t pairs)
{
    uint32_t racks = search->racks + 1;
    bool large = rt_is_large(racks, pairs);
    uint64_t chains = chain_count(search, large), threads = (uint64_t)search->pace.threads;
    uint64_t walk = rt_walk_bytes(racks, search->options->k);
    uint64_t graphs = pairs * GRAPH_BYTES_PER_PAIR + (uint64_t)racks * GRAPH_BYTES_PER_RACK;
    return (1 + chains) * walk + (threads < chains ? threads : chains) * (graphs + walk) +
           (large ? rt_team_bytes(racks, search->pace.threads) : 0);
}

static bool load_graph(struct rt_search *search)
{
    /* No path is longer than the number of racks, and a move adds up a few costs. */
    return rt_peers_of_demand(
        &search->graph, search->demand, search->racks + search->rules.keep_identifiers,
        (1ULL << 59) / (search->racks + 1ULL), &search->report->weights_rounded);
}

void rt_search_add_stub(const struct rt_search *search, uint32_t *parents)
{
    if (!search->rules.keep_identifiers)
        return;
    for (uint32_t rack = 0; rack < search->racks; rack++)
        if (parents[rack] == RT_NONE)
            parents[rack] = search->racks;
    parents[search->racks] = RT_NONE;
}

static bool load_current(struct rt_search *search)
{
    const struct rt_tree *current = search->options->current;
    search->current = calloc(search->graph.racks, sizeof *search->current);
    search->fitted = calloc(search->graph.racks, sizeof *search->fitted);
    if (!search->current || !search->fitted ||
        !rt_fit_current(search->options, search->racks, search->fitted))
        return false;
    for (uint32_t rack = 0; rack < search->graph.racks; rack++)
        search->current[rack] =
            rack < rt_tree_racks(current) ? rt_tree_parent(current, rack) : RT_NONE;
    search->rules.current = search->current;
    rt_search_add_stub(search, search->fitted);
    rt_search_offer(search, search->fitted);
    return true;
}

static bool load(struct rt_search *search)
{
    if (!load_graph(search))
        return false;
    search->best = calloc(search->graph.racks, sizeof *search->best);
    search->scratch = calloc(search->graph.racks, sizeof *search->scratch);
    return search->best && search->scratch &&
           rt_walk_init(&search->judge.walk, &search->rules, rt_random_bits(&search->random)) &&
           (!search->options->current || load_current(search));
}

bool rt_search_begin(struct rt_search *search, const struct rt_demand *demand,
                     const struct rt_build_options *options, struct rt_build_report *report)
{
    *search = (struct rt_search){
        .demand = demand,
        .options = options,
        .report = report,
        .random = {rt_mix(options->seed)},
        .racks = rt_demand_racks(demand),
        .rules = {.graph = &search->graph,
                  .k = options->k,
                  .first_stub = rt_demand_racks(demand),
                  .keep_identifiers = options->algorithm == RT_DP,
                  .routing_based = options->routing_based,
                  .max_new_links = UINT32_MAX},
    };
    rt_pace_init(&search->pace, options);
    rt_search_forget(search);
    size_t pairs;
    rt_demand_pairs(demand, &pairs);
    if (!rt_build_fits(options, bytes_needed(search, pairs), report))
        search->pace.status = RT_TOO_LARGE;
    else if (rt_pace_check_memory(&search->pace, load(search)))
        rt_pace_end_setup(&search->pace);
    return rt_pace_report(&search->pace, 0);
}

void rt_search_forget(struct rt_search *search)
{
    search->best_score = (struct rt_score){INT64_MAX, UINT32_MAX};
}

struct rt_score rt_search_offer(struct rt_search *search, const uint32_t *parents)
{
    struct rt_walk *judge = &search->judge.walk;
    rt_walk_start(judge, parents);
    if (rt_score_better(&search->rules, judge->score, search->best_score)) {
        search->best_score = judge->score;
        memmove(search->best, parents, search->graph.racks * sizeof *parents);
    }
    return judge->score;
}

void rt_search_begin_job(struct rt_search *search, double until, double effort)
{
    double hundreds = search->racks / 100.0;
    double steps = effort * STEPS_FOR_100_RACKS * fmin(hundreds * hundreds, sqrt(hundreds));
    /* Given time, a search goes on far longer, but a tiny one need not use it all. */
    if (rt_pace_is_timed(&search->pace))
        steps *= search->racks;
    else if (search->options->quick_share > 0)
        steps *= fmin(search->options->quick_share, 1);
    rt_pace_begin_job(&search->pace, until, steps);
}

struct rt_chain *rt_chains_new(struct rt_search *search, const struct rt_rules *rules,
                               unsigned count)
{
    struct rt_chain *chains = calloc(count, sizeof *chains);
    for (unsigned i = 0; chains && i < count; i++) {
        if (!rt_walk_init(&chains[i].walk, rules, rt_random_bits(&search->random))) {
            rt_chains_free(chains, i);
            chains = NULL;
        }
    }
    rt_pace_check_memory(&search->pace, chains);
    return chains;
}

void rt_chains_free(struct rt_chain *chains, unsigned count)
{
    for (unsigned i = 0; chains && i < count; i++)
        rt_walk_release(&chains[i].walk);
    free(chains);
}

static rt_status make_tree(struct rt_search *search, const uint32_t *parents, struct rt_tree **tree)
{
    const struct rt_build_options *options = search->options;
    for (uint32_t rack = 0; rack < search->racks; rack++)
        search->scratch[rack] = parents[rack] == search->racks ? RT_NONE : parents[rack];
    if (search->rules.keep_identifiers)
        return rt_tree_new(search->racks, options->k, search->scratch, NULL, tree);
    return rt_number_tree(search->racks, options->k, search->scratch, options->current, tree);
}

/* Rounded weights may have hidden that a rival is cheaper. */
static rt_status keep_cheaper(struct rt_search *search, const uint32_t *rival,
                              struct rt_tree **tree)
{
    struct rt_tree *other;
    rt_walk_start(&search->judge.walk, rival);
    if (search->judge.walk.score.new_links > search->rules.max_new_links)
        return RT_OK;
    rt_status status = make_tree(search, rival, &other);
    if (status != RT_OK)
        return status;
    bool cheaper = rt_tree_cost(other, search->demand) <= rt_tree_cost(*tree, search->demand);
    rt_tree_free(cheaper ? *tree : other);
    *tree = cheaper ? other : *tree;
    return RT_OK;
}

static rt_status finish(struct rt_search *search, struct rt_tree **tree)
{
    if (search->best_score.new_links > search->rules.max_new_links)
        return RT_TOO_FEW_CHANGES;
    struct rt_tree *found = NULL;
    rt_status status = make_tree(search, search->best, &found);
    const uint32_t *rivals[] = {search->dp, search->fitted};
    for (size_t i = 0; i < 2 && search->report->weights_rounded; i++)
        if (status == RT_OK && rivals[i])
            status = keep_cheaper(search, rivals[i], &found);
    if (status == RT_OK)
        *tree = found;
    else
        rt_tree_free(found);
    return status;
}

rt_status rt_search_end(struct rt_search *search, struct rt_tree **tree)
{
    rt_status status =
        rt_pace_report(&search->pace, 1) ? finish(search, tree) : search->pace.status;
    rt_walk_release(&search->judge.walk);
    rt_peers_release(&search->graph);
    free(search->current);
    free(search->fitted);
    free(search->dp);
    free(search->best);
    free(search->scratch);
    return status;
}
