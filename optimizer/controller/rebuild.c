// SPDX-License-Identifier: MIT
/* From a history to a wiring. Builders get whole weights with a fixed total, so flows and bytes
 * behave alike and dp stays in its 32-bit lanes. They see racks in the order of the current
 * identifiers, which is the numbering that all but renumber keep. */
#include "optimizer/controller/internal.h"
#include "optimizer/controller/join.h"
#include "optimizer/wiring/relabel.h"

#include <math.h>
#include <stdlib.h>

static const double BUILD_TOTAL = 0x1p24;

/* A trace of all-to-all demand keeps idle racks shallow. Each rack gets it with a few evenly spread
 * partners, which cuts a run of identifiers nearly as all n² pairs would. */
static const double UNIFORM_SHARE = 0.02;
enum { UNIFORM_PARTNERS = 8 };
/* A wiring that fits a few random bursts is wrong for the next, so against them the all-to-all
 * demand grows, to this many times the largest. */
static const double UNIFORM_BURSTS = 2;
/* The links in force count as a little demand too, so that noise does not move them. */
static const double LOYALTY_PER_NOISE = 0.06;
/* The few links that bring most of a saving stand out, so a short search finds them. */
static const double SMALL_CHANGE_EFFORT = 0.05;

/* A call of the library's on the racks of `current`, each at the position of its identifier. */
struct call {
    struct rt_turn *turn;
    uint32_t racks;
    uint32_t *positions;    /* of the window's racks; RT_NONE for those that leave */
    uint32_t *forth, *back; /* from the numbers in `current` to positions, and the other way */
    uint32_t *ports;
    struct rt_link *keep;
    struct rt_wiring *current;
    struct rt_demand *demand;
    struct rt_build_options build;
    struct rt_wiring_options options;
};

static rt_status call_begin(struct call *call, struct rt_turn *turn,
                            const struct rt_wiring *current, const uint32_t *labels, uint32_t racks)
{
    const struct rt_window_terms *terms = turn->terms;
    size_t all = turn->learned->racks;
    *call = (struct call){.turn = turn,
                          .racks = racks,
                          .positions = calloc(4 * all + 1, sizeof *call->positions),
                          .keep = calloc(terms->keep_count + 1, sizeof *call->keep),
                          .build = *turn->options->build,
                          .options = *turn->options->wiring};
    if (!call->positions || !call->keep)
        return RT_NO_MEMORY;
    call->forth = call->positions + all;
    call->back = call->forth + all;
    call->ports = call->back + all;
    const struct rt_tree *tree = rt_wiring_tree(current);
    for (uint32_t rack = 0; rack < racks; rack++) {
        call->forth[rack] = rack < rt_tree_racks(tree) ? rt_tree_identifier(tree, rack) - 1 : rack;
        call->back[call->forth[rack]] = rack;
    }
    for (uint32_t rack = 0; rack < all; rack++) {
        uint32_t label = labels ? labels[rack] : rack;
        call->positions[rack] = label == RT_NONE ? RT_NONE : call->forth[label];
        if (label != RT_NONE)
            call->ports[call->forth[label]] = terms->ports ? terms->ports[rack] : call->build.k + 1;
    }
    call->options.build = &call->build;
    call->options.ports = terms->ports ? call->ports : NULL;
    call->options.keep_count =
        rt_links_relabel(terms->keep, terms->keep_count, call->positions, call->keep);
    call->options.keep = call->options.keep_count > 0 ? call->keep : NULL;
    struct rt_wiring *relabelled = NULL;
    rt_status status = rt_wiring_relabel(current, call->forth, &relabelled);
    call->options.current = call->current = relabelled;
    return status ? status : rt_demand_new(racks, &call->demand);
}

static uint32_t rack_at(const struct call *call, uint32_t position)
{
    for (uint32_t rack = 0; rack < call->turn->learned->racks && position != RT_NONE; rack++)
        if (call->positions[rack] == position)
            return rack;
    return RT_NONE;
}

/* Takes `made`, and unless the call failed gives it the numbers of `current` again. */
static rt_status call_end(struct call *call, rt_status status, struct rt_wiring *made,
                          struct rt_wiring **wiring)
{
    struct rt_wiring_report *report = call->turn->report;
    if (!status) {
        status = rt_wiring_relabel(made, call->back, wiring);
    } else if (status == RT_TOO_FEW_PORTS || status == RT_CANNOT_KEEP) {
        report->rack = rack_at(call, report->rack);
        report->link =
            (struct rt_link){rack_at(call, report->link.a), rack_at(call, report->link.b)};
    }
    rt_wiring_free(made);
    rt_wiring_free(call->current);
    rt_demand_free(call->demand);
    free(call->keep);
    free(call->positions);
    return status;
}

static rt_status add_history(struct call *call, const struct rt_history *history, double total)
{
    rt_status status = RT_OK;
    /* What one pair loses to rounding goes to the next, so many light pairs still add up. */
    double carried = 0.5;
    for (size_t i = 0; i < history->count && !status; i++) {
        const struct rt_history_pair *pair = &history->pairs[i];
        uint32_t a = call->positions[pair->a], b = call->positions[pair->b];
        carried += pair->weight / history->total * total;
        uint32_t weight = (uint32_t)carried;
        carried -= weight;
        if (a != RT_NONE && b != RT_NONE)
            status = rt_demand_add(call->demand, a, b, weight);
    }
    return status;
}

static rt_status add_uniform(struct call *call, double partners_wanted, double total)
{
    uint32_t racks = call->racks, partners = (uint32_t)fmin(floor(racks / 2.0), partners_wanted);
    rt_status status = RT_OK;
    for (uint32_t partner = 1; partner <= partners; partner++) {
        uint32_t offset = (uint32_t)((double)partner * racks / (2 * partners + 1) + 0.5);
        uint32_t weight = 1 + (uint32_t)(total / racks / partners);
        for (uint32_t rack = 0; rack < racks && !status; rack++)
            status = rt_demand_add(call->demand, rack, (rack + offset) % racks, weight);
    }
    return status;
}

static rt_status add_links_in_force(struct call *call, double total)
{
    size_t count;
    const struct rt_link *links = rt_wiring_links(call->current, &count);
    rt_status status = RT_OK;
    for (size_t i = 0; i < count && !status; i++)
        status = rt_demand_add(call->demand, links[i].a, links[i].b,
                               1 + (uint32_t)(total / (double)count));
    return status;
}

static rt_status add_demand(struct call *call, const struct rt_history *history)
{
    const struct rt_learned *learned = call->turn->learned;
    bool wary = call->turn->options->policy == RT_PAYBACK && history->total > 0;
    double uniform = UNIFORM_SHARE, loyalty = 0;
    if (wary) {
        uniform += UNIFORM_BURSTS * rt_learned_randomness(learned) *
                   fmin(1, learned->largest_total / history->total);
        loyalty = LOYALTY_PER_NOISE * learned->noise;
    }
    /* A heavier trace needs more partners, or a search would serve just those. */
    double partners = fmin(UNIFORM_PARTNERS * uniform / UNIFORM_SHARE,
                           fmax(UNIFORM_PARTNERS, (double)history->count / call->racks));
    double unit = BUILD_TOTAL / (1 + uniform + loyalty);
    rt_status status = add_history(call, history, unit);
    if (!status)
        status = add_uniform(call, partners, unit * uniform);
    return status ? status : add_links_in_force(call, unit * loyalty);
}

/* dp's tree may take the ports that a kept link needs. As heavy demand, it joins the tree. */
static rt_status build_around_kept_links(struct call *call, struct rt_wiring **built)
{
    rt_status status = RT_OK;
    for (size_t i = 0; i < call->options.keep_count && !status; i++)
        status = rt_demand_add(call->demand, call->keep[i].a, call->keep[i].b, BUILD_TOTAL);
    return status ? status
                  : rt_build_wiring(call->demand, &call->options, built, call->turn->report);
}

rt_status rt_turn_build(struct rt_turn *turn, const struct rt_history *history,
                        const struct rt_wiring *current, const uint32_t *labels, uint32_t budget,
                        struct rt_wiring **wiring)
{
    struct call call;
    struct rt_wiring *built = NULL;
    rt_status status = call_begin(&call, turn, current, labels, rt_wiring_racks(current));
    if (!status)
        status = add_demand(&call, history);
    call.build.limit_changes = budget != RT_NONE;
    call.build.max_changes = budget;
    if (budget < turn->budget)
        call.build.quick_share = SMALL_CHANGE_EFFORT;
    /* Its links are in the demand already. dp's own way to prefer them takes twice the time. */
    if (call.build.algorithm == RT_DP && !call.build.limit_changes && !call.options.shortcuts)
        call.options.current = NULL;
    if (!status)
        status = rt_build_wiring(call.demand, &call.options, &built, turn->report);
    if (status == RT_CANNOT_KEEP)
        status = build_around_kept_links(&call, &built);
    /* No wiring of the kind asked for is within reach, so this one has to stay. */
    if (status == RT_TOO_FEW_CHANGES || status == RT_CANNOT_KEEP)
        status = rt_wiring_copy(call.current, &built);
    return call_end(&call, status, built, wiring);
}

static bool obeys(const struct call *call)
{
    if (rt_wiring_racks(call->current) < call->racks)
        return false;
    for (uint32_t rack = 0; rack < call->racks; rack++) {
        uint32_t links;
        rt_wiring_neighbours(call->current, rack, &links);
        if (links > call->ports[rack])
            return false;
    }
    const struct rt_link *keep = call->keep;
    for (size_t i = 0; i < call->options.keep_count; i++) {
        uint32_t there = rt_wiring_links_between(call->current, keep[i].a, keep[i].b), wanted = 0;
        for (size_t j = 0; j <= i; j++)
            wanted += keep[j].a == keep[i].a && keep[j].b == keep[i].b;
        if (there < wanted)
            return false;
    }
    return true;
}

rt_status rt_turn_fit(struct rt_turn *turn, const uint32_t *labels, uint32_t racks,
                      struct rt_wiring **wiring)
{
    struct rt_wiring *fitted = NULL, *made = NULL;
    rt_status status;
    if (turn->options->wiring->shortcuts) {
        struct call call;
        status = call_begin(&call, turn, *wiring, labels, racks);
        if (!status)
            status = obeys(&call) ? rt_wiring_copy(call.current, &made)
                                  : rt_fit_wiring(call.demand, &call.options, &made, turn->report);
        call.build.limit_changes = false;
        if (status == RT_CANNOT_KEEP && !(status = add_links_in_force(&call, BUILD_TOTAL)))
            status = build_around_kept_links(&call, &made);
        status = call_end(&call, status, made, &fitted);
    } else {
        status = rt_join_racks(rt_wiring_tree(*wiring), racks, turn->options->build->k, &fitted);
    }
    if (!status)
        rt_wiring_replace(wiring, fitted);
    return status;
}
