// SPDX-License-Identifier: MIT
#include "tests/support/binary_splaynet.h"

#include "userspace/base/memory.h"

struct binary_splaynet binary_splaynet_like(const struct rt_online *start, uint32_t racks)
{
    struct binary_splaynet net = {.nodes = allocate(racks, sizeof *net.nodes)};
    for (uint32_t rack = 0; rack < racks; rack++) {
        uint32_t parent = rt_online_parent(start, rack);
        if (parent == RT_NONE) {
            net.root = &net.nodes[rack];
        } else {
            net.nodes[rack].parent = &net.nodes[parent];
            net.nodes[parent].child[rack > parent] = &net.nodes[rack];
        }
    }
    return net;
}

static void rotate_up(struct binary_splaynet *net, struct binary_node *node)
{
    struct binary_node *parent = node->parent, *above = parent->parent;
    bool side = node > parent;
    struct binary_node *inner = node->child[!side];
    parent->child[side] = inner;
    if (inner)
        inner->parent = parent;
    node->child[!side] = parent;
    parent->parent = node;
    node->parent = above;
    if (above)
        above->child[node > above] = node;
    else
        net->root = node;
}

static void splay(struct binary_splaynet *net, struct binary_node *node, struct binary_node *stop)
{
    for (; node->parent != stop; net->steps++) {
        struct binary_node *parent = node->parent;
        if (parent->parent != stop)
            rotate_up(net, (node > parent) == (parent > parent->parent) ? parent : node);
        rotate_up(net, node);
    }
}

void binary_splaynet_serve(struct binary_splaynet *net, uint32_t src, uint32_t dst)
{
    if (src == dst)
        return;
    struct binary_node *from = &net->nodes[src], *to = &net->nodes[dst], *common = net->root;
    while ((from < common && to < common) || (from > common && to > common))
        common = common->child[from > common];
    for (struct binary_node *node = from; node != common; node = node->parent)
        net->hops++;
    for (struct binary_node *node = to; node != common; node = node->parent)
        net->hops++;
    splay(net, from, common->parent);
    splay(net, to, from);
}
