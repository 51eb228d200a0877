// SPDX-License-Identifier: MIT
#include "userspace/apps/route/route.h"

#include "userspace/base/escape.h"
#include "userspace/base/message.h"
#include "userspace/base/number.h"
#include "userspace/formats/topology/topology.h"

static int find_rack(const struct wiring *wiring, const char *path, const char *name,
                     uint32_t *rack)
{
    *rack = names_find(&wiring->racks, name);
    if (*rack != RT_NONE)
        return 0;
    if (wiring->racks.count == 0)
        return failure("%s has no racks", path);
    return failure("%s has no rack %s: give a rack's name, such as %s", path, name,
                   wiring->racks.text[0]);
}

/* With --verbose: why each rack forwards as it does. */
static void explain(const struct wiring *wiring, uint32_t src, uint32_t dst)
{
    const struct rt_tree *tree = wiring_tree(wiring);
    for (uint32_t rack = src, next; rack != dst; rack = next) {
        next = rt_tree_next_hop(tree, rack, dst);
        bool up = next == rt_tree_parent(tree, rack);
        struct rt_routing routing;
        rt_tree_routing(tree, up ? rack : next, wiring->routing_based, &routing);
        message_detail("%s: identifier %u is %s range %u-%u", wiring->racks.text[rack],
                       rt_tree_identifier(tree, dst), up ? "outside its" : "in the next rack's",
                       routing.first, routing.last);
    }
}

static void print_route(const struct wiring *wiring, uint32_t src, uint32_t dst,
                        enum route_format format)
{
    const struct rt_tree *tree = wiring_tree(wiring);
    uint32_t hops = rt_tree_hops(tree, src, dst);
    if (format == ROUTE_JSON) {
        struct json json = {.out = stdout};
        json_open_object(&json, NULL);
        json_put_whole(&json, "hops", hops);
        json_open_array(&json, "path");
        for (uint32_t rack = src; rack != RT_NONE; rack = rt_tree_next_hop(tree, rack, dst))
            json_put_text(&json, NULL, wiring->racks.text[rack]);
        json_close(&json);
        json_close(&json);
        return;
    }
    for (uint32_t rack = src; rack != RT_NONE; rack = rt_tree_next_hop(tree, rack, dst)) {
        fputs(rack == src ? "" : " -> ", stdout);
        escape_terminal(stdout, wiring->racks.text[rack]);
    }
    printf("\n%u hop%s\n", hops, plural(hops));
}

int route_run(const struct route_settings *settings, char **arguments)
{
    struct wiring wiring = {0};
    uint32_t src, dst;
    bool found = topology_read(arguments[0], 0, &wiring) == 0 &&
                 find_rack(&wiring, arguments[0], arguments[1], &src) == 0 &&
                 find_rack(&wiring, arguments[0], arguments[2], &dst) == 0;
    if (found) {
        explain(&wiring, src, dst);
        print_route(&wiring, src, dst, settings->format);
    }
    wiring_clear(&wiring);
    return found ? 0 : -1;
}
