// SPDX-License-Identifier: MIT
#include "userspace/services/state/state_wiring.h"

#include "userspace/base/memory.h"

#include <stdlib.h>

void state_put_names(struct json *json, const char *key, const struct names *names)
{
    json_open_array(json, key);
    for (uint32_t i = 0; i < names->count; i++)
        json_put_text(json, NULL, names->text[i]);
    json_close(json);
}

bool state_names_from_json(json_t *json, struct names *names)
{
    for (size_t i = 0; i < json_array_size(json); i++) {
        const char *name = json_string_value(json_array_get(json, i));
        if (!name || names_add(names, name) != i)
            return false;
    }
    return true;
}

static void put_two(struct json *json, uint32_t first, uint32_t second)
{
    json_put_whole(json, NULL, first);
    json_put_whole(json, NULL, second);
}

static void put_graph(struct json *json, const struct rt_wiring *graph)
{
    const struct rt_tree *tree = rt_wiring_tree(graph);
    json_put_whole(json, "k", rt_tree_k(tree));
    json_open_array(json, "tree");
    for (uint32_t rack = 0; rack < rt_tree_racks(tree); rack++)
        put_two(json, rt_tree_parent(tree, rack), rt_tree_identifier(tree, rack));
    json_close(json);
    size_t count;
    const struct rt_link *shortcuts = rt_wiring_shortcuts(graph, &count);
    json_open_array(json, "shortcuts");
    for (size_t i = 0; i < count; i++)
        put_two(json, shortcuts[i].a, shortcuts[i].b);
    json_close(json);
}

void state_put_wiring(struct json *json, const char *key, const struct wiring *wiring)
{
    if (!wiring->graph) {
        json_put_text(json, key, NULL);
        return;
    }
    json_open_object(json, key);
    json_put_text(json, "algorithm", wiring->algorithm);
    json_put_flag(json, "routing_based", wiring->routing_based);
    state_put_names(json, "racks", &wiring->racks);
    put_graph(json, wiring->graph);
    json_open_array(json, "ports");
    for (uint32_t rack = 0; wiring->ports && rack < wiring->racks.count; rack++)
        json_put_whole(json, NULL, wiring->ports[rack]);
    json_close(json);
    json_open_array(json, "link_ports");
    for (size_t i = 0; wiring->link_ports && i < wiring_link_count(wiring); i++)
        put_two(json, wiring->link_ports[i].a, wiring->link_ports[i].b);
    json_close(json);
    json_close(json);
}

static uint32_t number_at(json_t *array, size_t index)
{
    return (uint32_t)json_integer_value(json_array_get(array, index));
}

struct rt_wiring *state_graph_from_json(json_t *tree, unsigned k, json_t *shortcuts)
{
    size_t racks = json_array_size(tree) / 2, count = json_array_size(shortcuts) / 2;
    uint32_t *parents = allocate(2 * racks, sizeof *parents);
    for (size_t rack = 0; rack < racks; rack++) {
        parents[rack] = number_at(tree, 2 * rack);
        parents[racks + rack] = number_at(tree, 2 * rack + 1);
    }
    struct rt_link *links = allocate(count, sizeof *links);
    for (size_t i = 0; i < count; i++)
        links[i] = (struct rt_link){number_at(shortcuts, 2 * i), number_at(shortcuts, 2 * i + 1)};
    struct rt_tree *made = NULL;
    struct rt_wiring *graph = NULL;
    if (rt_tree_new_wide((uint32_t)racks, k, parents, parents + racks, &made) == RT_OK)
        rt_wiring_new(made, links, count, &graph);
    rt_tree_free(made);
    free(links);
    free(parents);
    return graph;
}

bool state_wiring_from_json(json_t *json, struct wiring *wiring)
{
    if (json_is_null(json))
        return true;
    int k, routing_based;
    const char *algorithm;
    json_t *racks, *tree, *shortcuts, *ports, *link_ports;
    if (json_unpack(json, "{ss sb si so so so so so}", "algorithm", &algorithm, "routing_based",
                    &routing_based, "k", &k, "racks", &racks, "tree", &tree, "shortcuts",
                    &shortcuts, "ports", &ports, "link_ports", &link_ports) != 0)
        return false;
    snprintf(wiring->algorithm, sizeof wiring->algorithm, "%s", algorithm);
    wiring->routing_based = routing_based;
    wiring->graph = state_graph_from_json(tree, (unsigned)k, shortcuts);
    if (!wiring->graph || !state_names_from_json(racks, &wiring->racks) ||
        wiring->racks.count != rt_wiring_racks(wiring->graph))
        return false;

    if (json_array_size(ports) > 0)
        wiring->ports = allocate(wiring->racks.count, sizeof *wiring->ports);
    for (uint32_t rack = 0; wiring->ports && rack < wiring->racks.count; rack++)
        wiring->ports[rack] = number_at(ports, rack);
    if (json_array_size(link_ports) > 0)
        wiring->link_ports = allocate(wiring_link_count(wiring), sizeof *wiring->link_ports);
    for (size_t i = 0; wiring->link_ports && i < wiring_link_count(wiring); i++)
        wiring->link_ports[i] =
            (struct rt_link_ports){number_at(link_ports, 2 * i), number_at(link_ports, 2 * i + 1)};
    return true;
}
