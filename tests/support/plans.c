// SPDX-License-Identifier: MIT
#include "tests/support/plans.h"

#include "userspace/base/memory.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static uint32_t draw(struct rt_random *random, uint32_t *pool, uint32_t *count)
{
    uint32_t at = rt_random_below(random, *count), drawn = pool[at];
    pool[at] = pool[--*count];
    return drawn;
}

struct rt_wiring *wiring_on_ports(struct rt_random *random, uint32_t racks, const uint32_t *ports,
                                  size_t extra)
{
    uint32_t total = 0, open = 0, left = 0, count = 0;
    for (uint32_t rack = 0; rack < racks; rack++)
        total += ports[rack];
    uint32_t *free_ports = allocate(total, sizeof *free_ports);
    uint32_t *waiting = allocate(racks, sizeof *waiting);
    struct rt_link *links = allocate(total, sizeof *links);
    /* Racks of one port join last, or the tree could run out of ports early. */
    for (int leaves = 0; leaves < 2; leaves++) {
        for (uint32_t rack = 0; rack < racks; rack++)
            if ((ports[rack] == 1) == leaves)
                waiting[left++] = rack;
        while (left) {
            uint32_t rack = draw(random, waiting, &left), used = open > 0;
            if (used)
                links[count++] = (struct rt_link){draw(random, free_ports, &open), rack};
            for (; used < ports[rack]; used++)
                free_ports[open++] = rack;
        }
    }
    for (; extra && open >= 2; extra--) {
        uint32_t a = draw(random, free_ports, &open);
        uint32_t b = draw(random, free_ports, &open);
        if (a != b)
            links[count++] = (struct rt_link){a, b};
    }
    struct rt_wiring *wiring = NULL;
    rt_wiring_from_links(racks, 0, links, count, &wiring, NULL);
    assert(wiring);
    free(free_ports);
    free(waiting);
    free(links);
    return wiring;
}

size_t links_that_differ(const struct rt_wiring *from, const struct rt_wiring *to,
                         const uint32_t *rack_in_to)
{
    size_t before, after, same = 0;
    const struct rt_link *links = rt_wiring_links(from, &before);
    rt_wiring_links(to, &after);
    for (size_t i = 0, repeat = 0; i < before; i++) {
        repeat = i > 0 && memcmp(&links[i], &links[i - 1], sizeof *links) == 0 ? repeat + 1 : 0;
        same +=
            repeat < rt_wiring_links_between(to, rack_in_to[links[i].a], rack_in_to[links[i].b]);
    }
    return before + after - 2 * same;
}

/* What is at the far end of each port; the number 0 is nothing. */
struct panel {
    uint32_t racks, width;
    struct rt_port *far;
    uint32_t *counts;
    bool *stays;
};

static struct rt_port *far_end(const struct panel *panel, uint32_t rack, uint32_t number)
{
    return &panel->far[(size_t)rack * panel->width + number];
}

static bool joins(const struct panel *panel, struct rt_link link, struct rt_link_ports ports)
{
    const struct rt_port *far = far_end(panel, link.a, ports.a);
    return far->rack == link.b && far->number == ports.b;
}

static void join(struct panel *panel, struct rt_link link, struct rt_link_ports ports)
{
    *far_end(panel, link.a, ports.a) = (struct rt_port){link.b, ports.b};
    *far_end(panel, link.b, ports.b) = (struct rt_port){link.a, ports.a};
}

static bool holds_together(const struct panel *panel)
{
    uint32_t *queue = allocate(panel->racks, sizeof *queue), count = 0;
    bool *seen = allocate(panel->racks, sizeof *seen), together = true;
    for (uint32_t rack = 0; rack < panel->racks && count == 0; rack++)
        if (panel->stays[rack])
            seen[queue[count++] = rack] = true;
    for (uint32_t at = 0; at < count; at++)
        for (uint32_t number = 1; number < panel->width; number++) {
            const struct rt_port *far = far_end(panel, queue[at], number);
            if (far->number && !seen[far->rack])
                seen[queue[count++] = far->rack] = true;
        }
    for (uint32_t rack = 0; rack < panel->racks; rack++)
        together = together && (seen[rack] || !panel->stays[rack]);
    free(queue);
    free(seen);
    return together;
}

static const char *step_fault(struct panel *panel, const struct rt_step *step)
{
    struct rt_link link = step->link;
    if (link.a >= link.b || link.b >= panel->racks)
        return "a step has no such racks";
    if (step->ports.a - 1 >= panel->counts[link.a] || step->ports.b - 1 >= panel->counts[link.b])
        return "a step has no such port";
    struct rt_port *a = far_end(panel, link.a, step->ports.a);
    struct rt_port *b = far_end(panel, link.b, step->ports.b);
    if (step->action == RT_ADD) {
        if (a->number || b->number)
            return "a port holds two links";
        join(panel, link, step->ports);
    } else {
        if (!joins(panel, link, step->ports))
            return "a link to remove is not there";
        *a = *b = (struct rt_port){0, 0};
    }
    return NULL;
}

/* Within a group links only come or only go, so if it ends well, every order of it is safe. */
static const char *steps_fault(struct panel *panel, const struct rt_plan *plan, size_t differing)
{
    size_t count, lasting = 0;
    const struct rt_step *steps = rt_plan_steps(plan, &count);
    for (size_t i = 0; i < count; i++) {
        const char *fault = step_fault(panel, &steps[i]);
        if (fault)
            return fault;
        bool last = i + 1 == count || steps[i + 1].group != steps[i].group;
        if (!last && steps[i + 1].action != steps[i].action)
            return "a group has two actions";
        if (last &&
            (i + 1 < count ? steps[i + 1].group : rt_plan_groups(plan)) != steps[i].group + 1)
            return "the groups do not count up";
        if (last && !holds_together(panel))
            return "racks that stay are apart";
        lasting += !steps[i].temporary;
    }
    return lasting == differing ? NULL : "the lasting steps are not the links that differ";
}

static const char *end_fault(const struct panel *panel, const struct rt_plan *plan,
                             const struct rt_wiring *to)
{
    size_t count, ends = 0;
    const struct rt_link *links = rt_wiring_links(to, &count);
    const struct rt_link_ports *ports = rt_plan_ports(plan);
    for (size_t i = 0; i < count; i++) {
        if (!joins(panel, links[i], ports[i]))
            return "a link does not end up on its ports";
        far_end(panel, links[i].a, ports[i].a)->number = 0;
    }
    for (size_t i = 0; i < (size_t)panel->racks * panel->width; i++)
        ends += panel->far[i].number != 0;
    return ends == count ? NULL : "a link is left over";
}

const char *plan_fault(const struct rt_plan *plan, const struct rt_wiring *from,
                       const struct rt_wiring *to, const struct rt_plan_options *options)
{
    uint32_t before = rt_wiring_racks(from), after = rt_wiring_racks(to);
    uint32_t *number = allocate(before, sizeof *number);
    struct panel panel = {
        .racks = after,
        .counts = allocate(before + after, sizeof *panel.counts),
        .stays = allocate(before + after, sizeof *panel.stays),
    };
    memcpy(panel.counts, options->port_counts, after * sizeof *panel.counts);
    for (uint32_t rack = 0; rack < before; rack++) {
        bool stays = options->rack_in_to[rack] != RT_NONE;
        number[rack] = stays ? options->rack_in_to[rack] : panel.racks++;
        panel.stays[number[rack]] = stays;
        if (!stays)
            rt_wiring_neighbours(from, rack, &panel.counts[number[rack]]);
    }
    size_t count;
    const struct rt_port *missing = rt_plan_missing_ports(plan, &count);
    for (size_t i = 0; i < count; i++)
        panel.counts[missing[i].rack]++;
    const struct rt_link *links = rt_wiring_links(from, &count);
    for (size_t i = 0; i < 2 * count; i++) {
        uint32_t rack = number[i % 2 ? links[i / 2].b : links[i / 2].a];
        uint32_t port = i % 2 ? options->from_ports[i / 2].b : options->from_ports[i / 2].a;
        if (!panel.stays[rack] && port > panel.counts[rack])
            panel.counts[rack] = port;
    }
    for (uint32_t rack = 0; rack < panel.racks; rack++)
        panel.width = panel.counts[rack] < panel.width ? panel.width : panel.counts[rack] + 1;
    panel.far = allocate((size_t)panel.racks * panel.width, sizeof *panel.far);
    for (size_t i = 0; i < count; i++)
        join(&panel, (struct rt_link){number[links[i].a], number[links[i].b]},
             options->from_ports[i]);

    const char *fault = steps_fault(&panel, plan, links_that_differ(from, to, options->rack_in_to));
    fault = fault ? fault : end_fault(&panel, plan, to);
    free(panel.far);
    free(panel.counts);
    free(panel.stays);
    free(number);
    return fault;
}
