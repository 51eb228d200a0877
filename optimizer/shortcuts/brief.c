// SPDX-License-Identifier: MIT
#include "optimizer/shortcuts/brief.h"

#include "optimizer/renumber/numbering.h"
#include "optimizer/renumber/parents.h"
#include "optimizer/shortcuts/mend.h"
#include "optimizer/wiring/wiring.h"

#include <stdlib.h>

/* Ports past one for each other rack, or past this many parallel links, are of no use. */
enum { MOST_USEFUL_PORTS = 256 };

static uint32_t ports_given(const struct rt_brief *brief, uint32_t rack)
{
    return brief->options.ports ? brief->options.ports[rack] : brief->build.k + 1;
}

static uint32_t tree_links_at(const struct rt_tree *tree, uint32_t rack)
{
    unsigned children = 0;
    if (tree)
        rt_tree_children(tree, rack, &children);
    return children + (tree && rack != rt_tree_root(tree));
}

static void fix_link(struct rt_panel *panel, struct rt_link link)
{
    uint32_t port = rt_panel_link_racks(panel, link.a, link.b);
    panel->fixed[port] = panel->fixed[panel->mate[port]] = true;
}

/* Whether a kept link is one that the tree has anyway. Only one of several parallel links is. */
static bool is_in_tree(const struct rt_mesh *kept, uint32_t index, const struct rt_tree *tree)
{
    const struct rt_link *link = &kept->links[index];
    return tree && rt_tree_linked(tree, link->a, link->b) &&
           !(index > 0 && link[-1].a == link->a && link[-1].b == link->b);
}

/* Sets the ports that the panel gives each rack, if they hold the fixed links. */
static rt_status count_ports(struct rt_brief *brief, const struct rt_tree *tree,
                             const struct rt_mesh *kept, uint32_t *ports)
{
    struct rt_wiring_report *report = &brief->report;
    for (uint32_t rack = 0; rack < brief->racks; rack++) {
        uint32_t given = ports_given(brief, rack), in_tree = tree_links_at(tree, rack);
        uint32_t needed = in_tree, misfit = RT_NONE;
        for (uint32_t end = kept->first[rack]; end < kept->first[rack + 1]; end++)
            if (!is_in_tree(kept, kept->link_of[end], tree) && needed++ == given)
                misfit = kept->link_of[end];
        if (needed > given) {
            report->rack = rack;
            report->tree_links = in_tree;
            report->ports_needed = in_tree > given ? in_tree : needed;
            if (in_tree > given)
                return RT_TOO_FEW_PORTS;
            report->link = kept->links[misfit];
            return RT_CANNOT_KEEP;
        }
        uint32_t useful =
            needed + (brief->racks > MOST_USEFUL_PORTS ? brief->racks : MOST_USEFUL_PORTS);
        ports[rack] = given < useful ? given : useful;
    }
    return RT_OK;
}

static rt_status check_connects(struct rt_brief *brief, const struct rt_panel *blank)
{
    struct rt_panel trial;
    uint32_t stray;
    rt_status status = rt_panel_clone(&trial, blank) ? rt_connect(&trial, &stray) : RT_NO_MEMORY;
    rt_panel_release(&trial);
    if (status != RT_TOO_FEW_PORTS)
        return status;
    brief->report.rack = stray;
    brief->report.ports_needed = ports_given(brief, stray) + 1;
    return RT_CANNOT_KEEP;
}

/* Racks can be connected if each has a port, and there are two for each link of a tree. */
static rt_status check_enough_ports(struct rt_brief *brief)
{
    uint64_t total = 0, needed = 2 * (uint64_t)brief->racks - 2;
    uint32_t poorest = 0;
    for (uint32_t rack = 0; rack < brief->racks; rack++) {
        total += ports_given(brief, rack);
        poorest = ports_given(brief, rack) < ports_given(brief, poorest) ? rack : poorest;
    }
    if (brief->racks == 1 || (total >= needed && ports_given(brief, poorest) > 0))
        return RT_OK;
    brief->report.rack = poorest;
    brief->report.ports_needed =
        ports_given(brief, poorest) + (total < needed ? (uint32_t)(needed - total) : 1);
    return RT_TOO_FEW_PORTS;
}

rt_status rt_brief_lay_out(struct rt_brief *brief, const struct rt_tree *tree,
                           struct rt_panel *blank)
{
    const struct rt_wiring_options *options = &brief->options;
    const struct rt_mesh *current = options->current ? &options->current->mesh : NULL;
    *blank = (struct rt_panel){0};
    struct rt_mesh kept;
    rt_status status = rt_mesh_init(&kept, brief->racks, options->keep, options->keep_count);
    uint32_t *ports = calloc(brief->racks, sizeof *ports);
    if (status == RT_OK && !tree)
        status = check_enough_ports(brief);
    if (status == RT_OK)
        status = ports ? count_ports(brief, tree, &kept, ports) : RT_NO_MEMORY;
    if (status == RT_OK && !rt_panel_init(blank, brief->racks, ports, current))
        status = RT_NO_MEMORY;
    if (status == RT_OK) {
        for (uint32_t rack = 0; tree && rack < brief->racks; rack++)
            if (rack != rt_tree_root(tree))
                fix_link(blank, (struct rt_link){rack, rt_tree_parent(tree, rack)});
        for (uint32_t i = 0; i < kept.count; i++)
            if (!is_in_tree(&kept, i, tree))
                fix_link(blank, kept.links[i]);
        status = check_connects(brief, blank);
    }
    rt_mesh_release(&kept);
    free(ports);
    return status;
}

rt_status rt_brief_fit_current(const struct rt_panel *blank, struct rt_panel *panel)
{
    const struct rt_mesh *current = blank->current;
    rt_panel_copy(panel, blank);
    for (const struct rt_link *link = current->links; link < current->links + current->count;
         link++)
        if (rt_panel_lacks(panel, link->a, link->b))
            rt_panel_link_racks(panel, link->a, link->b);
    return rt_connect_or_start_over(panel, blank);
}

/* The links of `old` that the mesh still has, and as few others as make a tree of them. */
static size_t list_tree_like(const struct rt_mesh *mesh, const struct rt_tree *old, uint32_t *sets,
                             struct rt_link *links)
{
    size_t count = 0;
    for (uint32_t rack = 0; rack < mesh->racks; rack++)
        sets[rack] = rack;
    for (int any = 0; any < 2; any++)
        for (const struct rt_link *link = mesh->links; link < mesh->links + mesh->count; link++) {
            uint32_t a = rt_find_set(sets, link->a), b = rt_find_set(sets, link->b);
            if (a != b && (any || rt_tree_linked(old, link->a, link->b))) {
                sets[a] = b;
                links[count++] = *link;
            }
        }
    return count;
}

/* Leaves `tree` alone if the tree like `old` is too wide for k. */
static rt_status find_tree_like(const struct rt_mesh *mesh, const struct rt_tree *old, unsigned k,
                                struct rt_tree **tree)
{
    uint32_t *parents = calloc(mesh->racks, sizeof *parents);
    struct rt_link *links = calloc(mesh->racks, sizeof *links);
    struct rt_wiring *bare = NULL;
    rt_status status = RT_NO_MEMORY;
    if (parents && links)
        status = rt_wiring_from_links(mesh->racks, k, links,
                                      list_tree_like(mesh, old, parents, links), &bare, NULL);
    if (status == RT_OK && rt_tree_k(bare->tree) == k) {
        for (uint32_t rack = 0; rack < mesh->racks; rack++)
            parents[rack] = rt_tree_parent(bare->tree, rack);
        status = rt_number_tree(mesh->racks, k, parents, old, tree);
    }
    rt_wiring_free(bare);
    free(parents);
    free(links);
    return status;
}

rt_status rt_brief_wiring(const struct rt_brief *brief, const struct rt_tree *tree,
                          const struct rt_panel *panel, struct rt_wiring **wiring)
{
    struct rt_mesh mesh;
    struct rt_tree *inside = NULL;
    rt_status status = rt_panel_mesh(panel, &mesh);
    if (status == RT_OK && tree)
        status = rt_tree_copy(tree, &inside);
    else if (status == RT_OK && brief->options.current)
        status = find_tree_like(&mesh, brief->options.current->tree, brief->build.k, &inside);
    if (inside)
        return rt_wiring_assemble(inside, &mesh, wiring);
    if (status == RT_OK)
        status =
            rt_wiring_from_links(mesh.racks, brief->build.k, mesh.links, mesh.count, wiring, NULL);
    rt_mesh_release(&mesh);
    return status;
}
