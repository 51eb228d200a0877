// SPDX-License-Identifier: MIT
/* A plan is the best of a few walks from one wiring to the other: more than one only where the
 * first lacks a port, is too long, or does not end on the ports wished for. */
#include "optimizer/plan/plan.h"

#include "optimizer/plan/order.h"
#include "optimizer/sized.h"
#include "optimizer/wiring/mesh.h"

#include <stdlib.h>
#include <string.h>

static const double MOST_STEPS_A_CHANGE = 1.2;
enum { MOST_TRIES = 32, RACKS_IN_ALL_TRIES = 1024 };
enum { SPARE_ROOM = 2, ENOUGH_PORTS = 3 };

struct planning {
    struct rt_plan_options options;
    struct rt_site_layout layout;
    uint32_t *rack_of_from, *port_counts;
    struct rt_link_ports *from_ports;
    /* Ports added to each rack: in the last walk, and in all. */
    uint32_t *added, *missing;
};

static uint32_t tries_for(const struct planning *work)
{
    return 1 + RACKS_IN_ALL_TRIES / (work->layout.racks + RACKS_IN_ALL_TRIES / MOST_TRIES);
}

static rt_status number_racks(struct planning *work)
{
    uint32_t to_racks = rt_wiring_racks(work->layout.to), *taken = work->added;
    work->layout.racks = to_racks;
    for (uint32_t rack = 0; rack < rt_wiring_racks(work->layout.from); rack++) {
        uint32_t same = work->options.rack_in_to ? work->options.rack_in_to[rack]
                        : rack < to_racks        ? rack
                                                 : RT_NONE;
        if (same != RT_NONE && (same >= to_racks || taken[same]++))
            return RT_INVALID;
        work->rack_of_from[rack] = same == RT_NONE ? work->layout.racks++ : same;
    }
    return RT_OK;
}

static rt_status lay_out(struct planning *work)
{
    const struct rt_plan_options *options = &work->options;
    const struct rt_wiring *from = work->layout.from, *to = work->layout.to;
    size_t racks = (size_t)rt_wiring_racks(from) + rt_wiring_racks(to) + 1, links;
    rt_wiring_links(from, &links);
    work->layout.rack_of_from = work->rack_of_from = calloc(racks, sizeof(uint32_t));
    work->layout.port_counts = work->port_counts = calloc(racks, sizeof(uint32_t));
    work->layout.from_ports = work->from_ports = calloc(links + 1, sizeof *work->from_ports);
    work->layout.wished = options->to_ports;
    work->added = calloc(racks, sizeof(uint32_t));
    work->missing = calloc(racks, sizeof(uint32_t));
    if (!work->rack_of_from || !work->port_counts || !work->from_ports || !work->added ||
        !work->missing)
        return RT_NO_MEMORY;
    for (uint32_t rack = 0; rack < rt_wiring_racks(to); rack++)
        work->port_counts[rack] =
            options->port_counts ? options->port_counts[rack] : rt_tree_k(rt_wiring_tree(to)) + 1;
    if (options->from_ports)
        memcpy(work->from_ports, options->from_ports, links * sizeof *work->from_ports);
    rt_status status = number_racks(work);
    work->layout.spare_room = tries_for(work) > 1 ? SPARE_ROOM : 0;
    return status == RT_OK ? rt_wiring_number_ports(from, work->from_ports) : status;
}

/* Sets `safe` if the walk needed no port that was not there. */
static rt_status walk(struct planning *work, struct rt_site *site, bool *safe)
{
    memset(work->added, 0, work->layout.racks * sizeof *work->added);
    rt_status status = rt_order_steps(site, work->options.demand, work->added);
    *safe = true;
    for (uint32_t rack = 0; rack < site->rack_count; rack++)
        *safe = *safe && !work->added[rack];
    return status;
}

/* A large walk ends at its first missing port, since finding them one by one would take minutes.
 * Every rack with too few that still awaits a link then gets another. */
static void add_missing_ports(struct planning *work, const struct rt_site *site)
{
    for (uint32_t rack = 0; rack < site->rack_count; rack++) {
        const struct rt_site_rack *it = &site->racks[rack];
        uint32_t added = work->added[rack];
        if (!work->layout.spare_room && it->stays && it->awaited && it->ports < ENOUGH_PORTS)
            added = 1;
        if (added)
            work->port_counts[rack] = it->room - work->layout.spare_room + added;
        work->missing[rack] += added;
    }
}

/* Racks with few ports make a puzzle, so a small one that the plain walk cannot solve is tried by
 * chance. If that fails too, it starts over with the ports that the plain walk had to add: so the
 * ports named are enough for whoever adds them and plans again. */
static rt_status walk_freely(struct planning *work, struct rt_site *site)
{
    uint32_t tries = tries_for(work);
    for (uint32_t attempt = 0;; attempt = attempt < tries ? attempt + 1 : 0) {
        bool safe = false;
        rt_status status = rt_site_init(site, &work->layout);
        site->chance.state = attempt % tries;
        if (status == RT_OK)
            status = walk(work, site, &safe);
        if (status != RT_OK || safe)
            return status;
        if (attempt == tries)
            add_missing_ports(work, site);
        rt_site_free(site);
    }
}

static struct rt_link_ports held_ports(const struct rt_site *site, uint32_t cable)
{
    const uint32_t *ports = site->cables[cable].ports;
    return (struct rt_link_ports){site->ports[ports[0]].number, site->ports[ports[1]].number};
}

static size_t steps_allowed(const struct rt_site *site)
{
    size_t changes = 0;
    for (size_t i = 0; i < site->step_count; i++)
        changes += !site->steps[i].temporary;
    return (size_t)(MOST_STEPS_A_CHANGE * (double)changes);
}

/* Replaces `best` by another walk, if that is safe and has at most `most` steps. */
static rt_status try_other(struct planning *work, struct rt_site *best, uint32_t attempt,
                           const struct rt_link_ports *wished, size_t most)
{
    struct rt_site site;
    bool safe = false;
    rt_status status = rt_site_init(&site, &work->layout);
    site.chance.state = attempt;
    if (status == RT_OK && (!wished || rt_site_promise(&site, wished)))
        status = walk(work, &site, &safe);
    if (status == RT_OK && safe && site.step_count <= most) {
        struct rt_site other = *best;
        *best = site;
        site = other;
    }
    rt_site_free(&site);
    return status;
}

static bool ends_as_wished(const struct rt_site *site, const struct rt_link_ports *wished)
{
    for (uint32_t cable = 0; wished && cable < site->wanted; cable++) {
        struct rt_link_ports held = held_ports(site, cable);
        if (held.a != wished[cable].a || held.b != wished[cable].b)
            return false;
    }
    return true;
}

static rt_status improve(struct planning *work, struct rt_site *best)
{
    const struct rt_link_ports *wished = work->options.to_ports;
    size_t allowed = steps_allowed(best);
    rt_status status = RT_OK;
    for (uint32_t at = 1; status == RT_OK && at < tries_for(work) && best->step_count > allowed;
         at++)
        status = try_other(work, best, at, NULL, best->step_count - 1);
    allowed = allowed > best->step_count ? allowed : best->step_count;
    for (uint32_t at = 0; status == RT_OK && at < tries_for(work) && !ends_as_wished(best, wished);
         at++)
        status = try_other(work, best, at, wished, allowed);
    return status;
}

static rt_status write_down(const struct planning *work, struct rt_site *site, struct rt_plan *plan)
{
    const struct rt_link *links = rt_wiring_links(work->layout.from, &plan->first_link_count);
    size_t missing = 0;
    for (uint32_t rack = 0; rack < site->rack_count; rack++)
        missing += work->missing[rack];
    plan->racks = site->rack_count;
    plan->first_links = calloc(plan->first_link_count + 1, sizeof *plan->first_links);
    plan->steps = calloc(site->step_count + 1, sizeof *plan->steps);
    plan->ports = calloc((size_t)site->wanted + 1, sizeof *plan->ports);
    plan->missing = calloc(missing + 1, sizeof *plan->missing);
    if (!plan->first_links || !plan->steps || !plan->ports || !plan->missing)
        return RT_NO_MEMORY;

    for (size_t i = 0; i < plan->first_link_count; i++)
        plan->first_links[i] =
            rt_link_of(work->rack_of_from[links[i].a], work->rack_of_from[links[i].b]);
    plan->step_count = site->step_count;
    memcpy(plan->steps, site->steps, site->step_count * sizeof *plan->steps);
    for (uint32_t cable = 0; cable < site->wanted; cable++)
        plan->ports[cable] = held_ports(site, cable);
    for (uint32_t rack = 0; rack < site->rack_count; rack++) {
        const struct rt_site_rack *it = &site->racks[rack];
        for (uint32_t port = it->ports - work->missing[rack]; port < it->ports; port++)
            plan->missing[plan->missing_count++] =
                (struct rt_port){rack, site->ports[it->first + port].number};
    }
    return RT_OK;
}

rt_status rt_plan_new(const struct rt_wiring *from, const struct rt_wiring *to,
                      const struct rt_plan_options *options, struct rt_plan **plan)
{
    struct planning work = {.layout = {.from = from, .to = to}};
    if (options && !rt_sized_read(&work.options, sizeof work.options, options))
        return RT_INVALID;
    if (work.options.demand && rt_demand_racks(work.options.demand) > rt_wiring_racks(to))
        return RT_INVALID;

    struct rt_site site = {0};
    struct rt_plan *made = calloc(1, sizeof *made);
    rt_status status = made ? lay_out(&work) : RT_NO_MEMORY;
    if (status == RT_OK)
        status = walk_freely(&work, &site);
    if (status == RT_OK)
        status = improve(&work, &site);
    if (status == RT_OK)
        status = write_down(&work, &site, made);
    if (status == RT_OK)
        *plan = made;
    else
        rt_plan_free(made);
    rt_site_free(&site);
    free(work.rack_of_from);
    free(work.port_counts);
    free(work.from_ports);
    free(work.added);
    free(work.missing);
    return status;
}

void rt_plan_free(struct rt_plan *plan)
{
    if (!plan)
        return;
    free(plan->first_links);
    free(plan->steps);
    free(plan->ports);
    free(plan->missing);
    free(plan);
}

const struct rt_step *rt_plan_steps(const struct rt_plan *plan, size_t *count)
{
    *count = plan->step_count;
    return plan->steps;
}

uint32_t rt_plan_groups(const struct rt_plan *plan)
{
    return plan->step_count ? plan->steps[plan->step_count - 1].group + 1 : 0;
}

const struct rt_link_ports *rt_plan_ports(const struct rt_plan *plan)
{
    return plan->ports;
}

const struct rt_port *rt_plan_missing_ports(const struct rt_plan *plan, size_t *count)
{
    *count = plan->missing_count;
    return plan->missing;
}
