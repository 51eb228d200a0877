// SPDX-License-Identifier: MIT
/* The cheapest tree that can be found within a number of changed links.
 *
 * Walks pay a price for each new link. The price is steered so that they hover about the budget, a
 * little over and under, and each remembers the best tree within it. */
#include "optimizer/builders.h"
#include "optimizer/renumber/search.h"
#include "optimizer/renumber/tidy.h"

#include <math.h>
#include <string.h>

/* Up to here dp is too quick to be worth avoiding. */
enum { ALWAYS_DP_RACKS = 3000 };
enum { MIN_ROUNDS = 4, MAX_ROUNDS = 64 };

/* Every tree has as many links, so each new link beyond those of new racks removes an old one. */
static bool find_max_new_links(const struct rt_build_options *options, uint32_t racks,
                               uint32_t *max_new_links)
{
    uint32_t known = rt_tree_racks(options->current);
    uint32_t needed = racks - (known > 0 ? known : 1);
    if (options->max_changes < needed)
        return false;
    *max_new_links = needed + (options->max_changes - needed) / 2;
    return true;
}

static void restart(struct rt_chain *chain, const uint32_t *parents, double price, double hot)
{
    struct rt_walk *walk = &chain->walk;
    uint32_t budget = walk->rules->max_new_links;
    rt_walk_start(walk, parents);
    walk->link_price = price;
    /* Going over lets a walk pass from one good tree to another. */
    walk->link_cap = budget + 3 + budget / 4;
    /* The first descent has far to go. Later, wide swings would undo good changes. */
    chain->swing = hot > 0 ? 15 : 25;
    chain->hot = hot;
    chain->cold = hot * 0.03;
}

static void offer_chains(struct rt_search *search, const struct rt_chain *chains, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        rt_search_offer(search, chains[i].walk.best_parents);
}

/* Lowers the price from above any gain, so that the best changes come first, until the budget
 * binds. One chain goes the other way, from the unlimited tree. Returns the price reached. */
static double find_price(struct rt_search *search, struct rt_chain *chains, unsigned count,
                         const uint32_t *unlimited)
{
    double highest = (double)search->graph.total;
    for (unsigned i = 0; i < count; i++)
        restart(&chains[i], search->fitted, highest, 0);
    if (unlimited && count > 1)
        restart(&chains[1], unlimited, highest / search->racks / 16, 0);
    rt_anneal(&search->pace, 0.2, chains, count);
    offer_chains(search, chains, count);
    return chains[0].walk.link_price;
}

static void search_within_budget(struct rt_search *search, const uint32_t *unlimited)
{
    unsigned count = rt_search_chain_count(search);
    struct rt_chain *chains = rt_chains_new(search, &search->rules, count);
    if (!chains)
        return;
    double price = find_price(search, chains, count, unlimited);
    /* Rounds reheat the best tree, or shed links from the unlimited one, at a range of heats. */
    double scale = fmax(price, 0.2 * rt_peers_typical_traffic(&search->graph));
    /* Small trees are searched through in a few steps, and gain more from many rounds. */
    double steps = rt_pace_expected_steps(&search->pace) / count;
    double racks = search->racks;
    unsigned rounds = (unsigned)fmin(fmax(steps / (300 * racks * racks), MIN_ROUNDS), MAX_ROUNDS);
    for (unsigned round = 0; round < rounds && rt_pace_goes_on(&search->pace); round++) {
        for (unsigned i = 0; i < count; i++) {
            double hot = scale * 0.3 * pow(0.2, rt_random_share(&search->random));
            bool from_afar = unlimited && (count > 1 ? i == 1 && round < rounds / 2 : round == 0);
            restart(&chains[i], from_afar ? unlimited : search->best, price, hot);
        }
        rt_anneal(&search->pace, 1.0 / (rounds - round), chains, count);
        offer_chains(search, chains, count);
    }
    rt_chains_free(chains, count);
}

/* Whether a quick descent from the current tree finds many times more links worth changing than
 * the budget has. The unlimited tree is then out of reach, and not worth its time. */
static bool is_far_from_best(struct rt_search *search, uint32_t max_new_links)
{
    uint64_t plenty = 4 * (uint64_t)max_new_links + 16;
    if (plenty >= search->racks ||
        (search->rules.keep_identifiers && search->racks <= ALWAYS_DP_RACKS))
        return false;
    struct rt_chain *chain = &search->judge;
    struct rt_random random = chain->walk.random;
    rt_walk_start(&chain->walk, search->fitted);
    chain->walk.link_price = RT_TOKEN_PRICE;
    rt_search_begin_job(search, 0.03, 0.02);
    rt_anneal(&search->pace, 1, chain, 1);
    /* The unlimited search must go as it would alone. */
    chain->walk.random = random;
    return chain->walk.best_score.new_links > plenty;
}

/* Leaves the unlimited tree as the best, if it is found. */
static bool search_without_budget(struct rt_search *search, uint32_t max_new_links)
{
    bool binds = max_new_links < search->racks - 1;
    if (binds && is_far_from_best(search, max_new_links))
        return false;
    if (!search->rules.keep_identifiers) {
        rt_search_freely(search, binds ? 0.5 : 1);
        return true;
    }
    rt_search_forget(search);
    rt_search_with_dp(search, 0.9);
    return search->dp;
}

static void search_few_changes(struct rt_search *search, uint32_t max_new_links)
{
    bool keeps = search->rules.keep_identifiers;
    bool found = (keeps || max_new_links > 0) && search_without_budget(search, max_new_links);
    search->rules.max_new_links = max_new_links;
    if (found && search->best_score.new_links <= max_new_links) {
        if (keeps)
            *search->report = search->dp_report;
        return;
    }
    memcpy(search->scratch, search->best, search->graph.racks * sizeof *search->best);
    rt_search_offer(search, search->fitted);
    if (max_new_links > 0 || search->best_score.new_links > 0) {
        rt_search_begin_job(search, 0.95, 0.5);
        search_within_budget(search, found ? search->scratch : NULL);
        rt_search_tidy(search, 1);
    }
    /* Another tree may tie with dp's. */
    if (keeps && found && !search->report->weights_rounded &&
        search->best_score.cost == search->dp_score.cost)
        search->report->optimality = search->dp_report.optimality;
}

rt_status rt_build_few_changes(const struct rt_demand *demand,
                               const struct rt_build_options *options, struct rt_tree **tree,
                               struct rt_build_report *report)
{
    uint32_t max_new_links;
    if (!find_max_new_links(options, rt_demand_racks(demand), &max_new_links))
        return RT_TOO_FEW_CHANGES;
    struct rt_search search;
    if (rt_search_begin(&search, demand, options, report))
        search_few_changes(&search, max_new_links);
    return rt_search_end(&search, tree);
}
