// SPDX-License-Identifier: MIT
#include "userspace/apps/route/route.h"

#include "userspace/base/escape.h"
#include "userspace/base/message.h"
#include "userspace/base/number.h"
#include "userspace/formats/topology/topology.h"

static int find_rack(const struct topology *topology, const char *path, const char *name,
                     uint32_t *rack)
{
    *rack = names_find(&topology->racks, name);
    if (*rack != RT_NONE)
        return 0;
    if (topology->racks.count == 0)
        return failure("%s has no racks", path);
    return failure("%s has no rack %s: give a rack's name, such as %s", path, name,
                   topology->racks.text[0]);
}

static void print_path(const struct topology *topology, uint32_t src, uint32_t dst,
                       void (*escape)(FILE *, const char *), const char *separator)
{
    for (uint32_t rack = src; rack != RT_NONE; rack = rt_tree_next_hop(topology->tree, rack, dst)) {
        fputs(rack == src ? "" : separator, stdout);
        escape(stdout, topology->racks.text[rack]);
    }
}

/* With --verbose: why each rack forwards as it does. */
static void explain(const struct topology *topology, uint32_t src, uint32_t dst)
{
    const struct rt_tree *tree = topology->tree;
    for (uint32_t rack = src, next; rack != dst; rack = next) {
        next = rt_tree_next_hop(tree, rack, dst);
        bool up = next == rt_tree_parent(tree, rack);
        struct rt_routing routing;
        rt_tree_routing(tree, up ? rack : next, topology->routing_based, &routing);
        message_detail("%s: identifier %u is %s range %u-%u", topology->racks.text[rack],
                       rt_tree_identifier(tree, dst), up ? "outside its" : "in the next rack's",
                       routing.first, routing.last);
    }
}

static void print_route(const struct topology *topology, uint32_t src, uint32_t dst,
                        enum route_format format)
{
    uint32_t hops = rt_tree_hops(topology->tree, src, dst);
    if (format == ROUTE_JSON) {
        printf("{\"hops\": %u, \"path\": [", hops);
        print_path(topology, src, dst, escape_json, ", ");
        printf("]}\n");
    } else {
        print_path(topology, src, dst, escape_terminal, " -> ");
        printf("\n%u hop%s\n", hops, plural(hops));
    }
}

int route_run(const struct route_settings *settings, char **arguments)
{
    struct topology topology = {0};
    uint32_t src, dst;
    bool found = topology_read(arguments[0], 0, &topology) == 0 &&
                 find_rack(&topology, arguments[0], arguments[1], &src) == 0 &&
                 find_rack(&topology, arguments[0], arguments[2], &dst) == 0;
    if (found) {
        explain(&topology, src, dst);
        print_route(&topology, src, dst, settings->format);
    }
    topology_clear(&topology);
    return found ? 0 : -1;
}
