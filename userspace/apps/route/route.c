// SPDX-License-Identifier: MIT
#include "userspace/apps/route/route.h"

#include "userspace/apps/route/ways.h"
#include "userspace/base/escape.h"
#include "userspace/base/memory.h"
#include "userspace/formats/racks/racks_file.h"
#include "userspace/formats/topology/topology.h"

#include <stdlib.h>

/* A grid has more paths than could ever be listed. */
enum { MOST_PATHS = 256, MOST_PATHS_AS_TEXT = 32 };

struct route {
    const struct route_settings *settings;
    const char *path;
    struct wiring wiring;
    struct rack_map *map;
    uint32_t src, dst;
    struct ways ways;
    uint32_t *racks; /* room for any one path */
};

static int find_rack(const struct route *route, const char *text, uint32_t *rack)
{
    const struct names *racks = &route->wiring.racks;
    const char *racks_path = route->settings->racks.racks_path;
    *rack = names_find(racks, text);
    if (*rack != RT_NONE)
        return 0;
    if (racks->count == 0)
        return failure("%s has no racks", route->path);
    struct prefix address;
    if (prefix_parse(text, &address) != NULL)
        return failure("%s has no rack %s: give a rack's name, such as %s%s", route->path, text,
                       racks->text[0], names_suggest(racks, text).text);
    struct prefix_text storage;
    const char *name = rack_map_find(route->map, &address, &storage);
    *rack = names_find(racks, name);
    if (*rack != RT_NONE)
        return 0;
    if (!racks_path)
        return failure("%s has no rack %s or %s: give --racks, to say which rack the address is in",
                       route->path, text, name);
    return name_is_rack(name)
               ? failure("%s is in the rack %s, which %s does not have", text, name, route->path)
               : failure("%s is in no rack of %s: add its prefix there", text, racks_path);
}

/* With --verbose: why each rack of the tree forwards as it does. */
static void explain(const struct wiring *wiring, uint32_t src, uint32_t dst)
{
    const struct rt_tree *tree = wiring_tree(wiring);
    for (uint32_t rack = src, next; rack != dst && rt_tree_k(tree) <= RT_MAX_K; rack = next) {
        next = rt_tree_next_hop(tree, rack, dst);
        bool up = next == rt_tree_parent(tree, rack);
        struct rt_routing routing;
        rt_tree_routing(tree, up ? rack : next, wiring->routing_based, &routing);
        message_detail("%s: identifier %u is %s range %u-%u", wiring->racks.text[rack],
                       rt_tree_identifier(tree, dst), up ? "outside its" : "in the next rack's",
                       routing.first, routing.last);
    }
}

/* Returns the hops. */
static uint32_t follow_tree(const struct route *route)
{
    uint32_t count = 0;
    for (uint32_t rack = route->src; rack != RT_NONE;
         rack = rt_tree_next_hop(wiring_tree(&route->wiring), rack, route->dst))
        route->racks[count++] = rack;
    return count - 1;
}

static void put_path(struct json *json, const char *key, const struct route *route, uint32_t hops)
{
    json_open_array(json, key);
    for (uint32_t i = 0; i <= hops; i++)
        json_put_text(json, NULL, route->wiring.racks.text[route->racks[i]]);
    json_close(json);
}

static void print_json(const struct route *route)
{
    const struct ways *ways = &route->ways;
    struct json json = {.out = stdout};
    json_open_object(&json, NULL);
    json_put_whole(&json, "hops", ways->hops);
    ways_get(ways, 0, route->racks);
    put_path(&json, "path", route, ways->hops);
    if (!wiring_is_bare(&route->wiring)) {
        double shares[MOST_PATHS];
        unsigned count = 0;
        json_put_number(&json, "path_count", ways->count);
        json_open_array(&json, "paths");
        for (; count < MOST_PATHS && count < ways->count; count++) {
            shares[count] = ways_get(ways, count, route->racks);
            put_path(&json, NULL, route, ways->hops);
        }
        json_close(&json);
        json_put_row(&json, "shares", shares, count);
        put_path(&json, "tree_path", route, follow_tree(route));
    }
    json_close(&json);
}

static void print_path(const struct route *route, uint32_t hops)
{
    for (uint32_t i = 0; i <= hops; i++) {
        fputs(i ? " -> " : "", stdout);
        escape_terminal(stdout, route->wiring.racks.text[route->racks[i]]);
    }
}

static void print_text(const struct route *route)
{
    const struct ways *ways = &route->ways;
    for (unsigned i = 0; i < MOST_PATHS_AS_TEXT && i < ways->count; i++) {
        double share = ways_get(ways, i, route->racks);
        print_path(route, ways->hops);
        if (ways->count > 1)
            printf("  (%s)", number_percent(share).text);
        putchar('\n');
    }
    printf("%u hop%s", ways->hops, plural(ways->hops));
    if (ways->count > 1)
        printf(", by %s equal paths", number_grouped(ways->count).text);
    if (ways->count > MOST_PATHS_AS_TEXT)
        printf(", of which these are the first %d", MOST_PATHS_AS_TEXT);
    putchar('\n');
    uint32_t tree_hops = follow_tree(route);
    if (tree_hops > ways->hops) {
        printf("By the search tree alone, %u hops: ", tree_hops);
        print_path(route, tree_hops);
        putchar('\n');
    }
}

int route_run(const struct route_settings *settings, char **arguments)
{
    struct route route = {settings, arguments[0], .map = rack_map_open(&settings->racks)};
    bool found = route.map && topology_read(route.path, 0, &route.wiring) == 0 &&
                 find_rack(&route, arguments[1], &route.src) == 0 &&
                 find_rack(&route, arguments[2], &route.dst) == 0;
    if (found) {
        route.ways = ways_between(route.wiring.graph, route.src, route.dst);
        route.racks = allocate(route.wiring.racks.count, sizeof *route.racks);
        explain(&route.wiring, route.src, route.dst);
        (settings->format == ROUTE_JSON ? print_json : print_text)(&route);
    }
    free(route.racks);
    ways_clear(&route.ways);
    wiring_clear(&route.wiring);
    rack_map_free(route.map);
    return found ? 0 : -1;
}
