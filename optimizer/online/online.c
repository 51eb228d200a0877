// SPDX-License-Identifier: MIT
#include "optimizer/online/state.h"
#include "optimizer/sized.h"

#include <stdlib.h>
#include <string.h>

/* `src` takes the place of the common ancestor, and `dst` becomes its child. */
static void join(struct rt_online *online, struct rt_network *network, uint32_t src, uint32_t dst,
                 uint32_t ancestor)
{
    uint32_t above = rt_parent(network, ancestor);
    online->totals.rotations += rt_splay(network, &online->splayer, src, above);
    online->totals.rotations += rt_splay(network, &online->splayer, dst, src);
}

/* Each returns the links that it changed. */
typedef uint32_t adjuster(struct rt_online *online, uint32_t src, uint32_t dst, uint32_t ancestor);

static uint32_t adjust_splaynet(struct rt_online *online, uint32_t src, uint32_t dst,
                                uint32_t ancestor)
{
    join(online, &online->network, src, dst, ancestor);
    return rt_network_settle(&online->network);
}

static bool is_centre(const struct rt_online *online, uint32_t rack)
{
    return rack == online->centres.upper || rack == online->centres.lower;
}

static void splay_to_centre(struct rt_online *online, uint32_t rack)
{
    if (is_centre(online, rack))
        return;
    uint32_t centre = rack < online->centres.upper ? online->centres.upper : online->centres.lower;
    online->totals.rotations += rt_splay(&online->network, &online->splayer, rack, centre);
}

static uint32_t adjust_centroid(struct rt_online *online, uint32_t src, uint32_t dst,
                                uint32_t ancestor)
{
    if (!is_centre(online, ancestor))
        return adjust_splaynet(online, src, dst, ancestor);
    splay_to_centre(online, src);
    splay_to_centre(online, dst);
    return rt_network_settle(&online->network);
}

static void copy_table(struct rt_network *to, const struct rt_network *from, uint32_t rack)
{
    memcpy(rt_bounds(to, to->k, rack), rt_bounds(from, from->k, rack),
           (2 * from->k + 1) * sizeof(uint32_t));
}

static uint32_t adjust_lazy(struct rt_online *online, uint32_t src, uint32_t dst, uint32_t ancestor)
{
    (void)ancestor;
    struct rt_network *network = &online->network, *hidden = &online->hidden;
    join(online, hidden, src, dst, rt_network_meet(hidden, src, dst).ancestor);
    for (uint32_t i = 0; i < hidden->touched_count; i++)
        rt_touch(network, hidden->touched[i]);
    rt_network_settle(hidden);
    if ((double)(online->totals.routing - online->routing_at_copy) < online->alpha)
        return 0;

    online->routing_at_copy = online->totals.routing;
    for (uint32_t i = 0; i < network->touched_count; i++) {
        uint32_t rack = network->touched[i], parent = rt_parent(hidden, rack);
        network->uplinks[rack].parent = parent;
        copy_table(network, hidden, rack);
        /* The rack above a rotation is not touched, though one of its slots changes. */
        if (!network->uplinks[parent].touched)
            copy_table(network, hidden, parent);
    }
    return rt_network_settle(network);
}

static adjuster *const adjusters[] = {
    [RT_SPLAYNET] = adjust_splaynet,
    [RT_CENTROID_SPLAYNET] = adjust_centroid,
    [RT_LAZY_SPLAYNET] = adjust_lazy,
};

rt_status rt_online_serve(struct rt_online *online, uint32_t src, uint32_t dst)
{
    if (src >= online->network.racks || dst >= online->network.racks)
        return RT_INVALID;
    online->totals.requests++;
    if (src == dst)
        return RT_OK;
    struct rt_meeting meeting = rt_network_meet(&online->network, src, dst);
    online->totals.routing += meeting.hops;
    uint32_t changed = adjusters[online->algorithm](online, src, dst, meeting.ancestor);
    online->totals.links_changed += changed;
    online->totals.reconfigurations += changed > 0;
    return RT_OK;
}

const struct rt_online_totals *rt_online_totals(const struct rt_online *online)
{
    return &online->totals;
}

static bool options_valid(const struct rt_online_options *options)
{
    return options->k >= RT_MIN_K && options->k <= RT_MAX_K &&
           (unsigned)options->algorithm <= RT_LAZY_SPLAYNET &&
           (unsigned)options->elements <= RT_LEFTMOST &&
           (!options->alpha_given || options->alpha >= 0);
}

static rt_status start(struct rt_online *online, uint32_t racks, unsigned k)
{
    struct rt_tree *tree;
    rt_status status = online->algorithm == RT_CENTROID_SPLAYNET
                           ? rt_start_centred(racks, k, &tree, &online->centres)
                           : rt_start_full(racks, k, &tree);
    if (status != RT_OK)
        return status;
    status = rt_network_init(&online->network, tree);
    if (status == RT_OK && online->algorithm == RT_LAZY_SPLAYNET)
        status = rt_network_init(&online->hidden, tree);
    rt_tree_free(tree);
    return status;
}

rt_status rt_online_new(uint32_t racks, const struct rt_online_options *options,
                        struct rt_online **online)
{
    struct rt_online_options known;
    if (racks == 0 || racks == RT_NONE || !rt_sized_read(&known, sizeof known, options) ||
        !options_valid(&known))
        return RT_INVALID;
    struct rt_online *made = calloc(1, sizeof *made);
    if (!made)
        return RT_NO_MEMORY;
    made->algorithm = known.algorithm;
    made->alpha = known.alpha_given ? known.alpha : 2.0 * (racks - 1);
    rt_splayer_init(&made->splayer, known.elements);
    rt_status status = start(made, racks, known.k);
    if (status == RT_OK)
        *online = made;
    else
        rt_online_free(made);
    return status;
}

void rt_online_free(struct rt_online *online)
{
    if (!online)
        return;
    rt_network_clear(&online->network);
    rt_network_clear(&online->hidden);
    free(online);
}
