// SPDX-License-Identifier: MIT
/* Every rotation is the paper's general step on a path of racks: merge their routing arrays, then
 * deal k - 1 consecutive elements to each, from the top of the path down. A rack gets the k slots
 * around its elements, one of which must span it, and its new subtree then fills a single slot of
 * what is left. The last rack takes all that is left, and so ends on top.
 *
 * Two racks make a k-semi-splay and three a k-splay. If the second rack's slots miss the first, the
 * two become siblings (the paper's first case, zig-zag); else it becomes its parent (the second
 * case, zig-zig). */
#include "optimizer/online/splay.h"

#include <math.h>
#include <string.h>

enum { MAX_PATH = 3, MAX_MERGED = MAX_PATH * (RT_MAX_K - 1) + 1 };

/* A broken link weighs as much as taking half as many racks again down. With less, link changes
 * grow with k; with more, hops rise. */
static const double LINK_FACTOR = 1.5;

/* One table with more than k slots. */
struct merged {
    unsigned count;
    uint32_t bounds[MAX_MERGED + 1], slots[MAX_MERGED];
};

/* The first slots of the runs of k that a rack may take. */
struct choices {
    unsigned least, most, centred;
};

void rt_splayer_init(struct rt_splayer *splayer, enum rt_elements elements)
{
    splayer->elements = elements;
    double factor = 1;
    for (unsigned i = 0; i <= 2 * RT_MAX_K; i++) {
        splayer->link_factors[i] = factor;
        factor *= LINK_FACTOR;
    }
}

/* Replaces the slot that holds `rack` by the rack's own slots. */
static void merge(struct merged *merged, const struct rt_network *network, uint32_t rack)
{
    unsigned k = network->k;
    unsigned at = rt_slot_of(merged->bounds, merged->count, rack), after = merged->count - at - 1;
    memmove(merged->bounds + at + k, merged->bounds + at + 1, (after + 1) * sizeof(uint32_t));
    memmove(merged->slots + at + k, merged->slots + at + 1, after * sizeof(uint32_t));
    memcpy(merged->bounds + at, rt_bounds(network, k, rack), k * sizeof(uint32_t));
    memcpy(merged->slots + at, rt_slots(network, k, rack), k * sizeof(uint32_t));
    merged->count += k - 1;
}

/* Gives `rack` the k slots from `first` on, and puts it in their place. */
static void deal(struct merged *merged, struct rt_network *network, uint32_t rack, unsigned first)
{
    unsigned k = network->k, after = merged->count - first - k;
    memcpy(rt_bounds(network, k, rack), merged->bounds + first, (k + 1) * sizeof(uint32_t));
    memcpy(rt_slots(network, k, rack), merged->slots + first, k * sizeof(uint32_t));
    /* A copy, so that its count can stay in a register. */
    struct rt_network local = *network;
    for (unsigned i = 0; i < k; i++)
        rt_set_parent(&local, merged->slots[first + i], rack);
    network->touched_count = local.touched_count;
    memmove(merged->bounds + first + 1, merged->bounds + first + k, (after + 1) * sizeof(uint32_t));
    memmove(merged->slots + first + 1, merged->slots + first + k, after * sizeof(uint32_t));
    merged->slots[first] = rack;
    merged->count -= k - 1;
}

static bool were_linked(const struct rt_network *network, uint32_t a, uint32_t b)
{
    return (network->uplinks[a].settled == b) | (network->uplinks[b].settled == a);
}

/* What `rack` leaves behind goes on up with `rising`, so the narrower its span, the shallower the
 * tree. Links count as they were before the request, since only those cost anything to break. */
static unsigned choose_lightest(const struct merged *merged, const struct rt_network *network,
                                const struct rt_splayer *splayer, struct choices choices,
                                uint32_t rack, uint32_t rising)
{
    unsigned k = network->k, best = choices.centred;
    int broken_before[MAX_MERGED + 1];
    broken_before[choices.least] = 0;
    for (unsigned i = choices.least; i < choices.most + k; i++) {
        uint32_t child = merged->slots[i];
        int broken = were_linked(network, child, rising) - were_linked(network, child, rack);
        broken_before[i + 1] = broken_before[i] + broken * (child != network->racks);
    }

    double least_weight = INFINITY;
    for (unsigned first = choices.least; first <= choices.most; first++) {
        int broken = broken_before[first + k] - broken_before[first];
        double weight = (merged->bounds[first + k] - merged->bounds[first]) *
                        splayer->link_factors[RT_MAX_K + broken];
        /* Of equals, the nearest to the centre. */
        bool better =
            (weight < least_weight) | ((weight == least_weight) & (first <= choices.centred));
        best = better ? first : best;
        least_weight = weight < least_weight ? weight : least_weight;
    }
    return best;
}

/* The first of the k slots that `rack` takes. */
static unsigned choose(const struct merged *merged, const struct rt_network *network,
                       const struct rt_splayer *splayer, uint32_t rack, uint32_t rising)
{
    unsigned k = network->k;
    unsigned own = rt_slot_of(merged->bounds, merged->count, rack), last = merged->count - k;
    unsigned centred = own > (k - 1) / 2 ? own - (k - 1) / 2 : 0;
    struct choices choices = {
        .least = own >= k ? own - k + 1 : 0,
        .most = own < last ? own : last,
        .centred = centred < last ? centred : last,
    };
    /* At k = 2, centred is the element just above the rack, which it has had from the start. */
    if (k == 2 || splayer->elements == RT_CENTRED)
        return choices.centred;
    if (splayer->elements == RT_LEFTMOST)
        return choices.least;
    return choose_lightest(merged, network, splayer, choices, rack, rising);
}

/* Each rack of `path` is the parent of the next; the last takes the place of the first. */
static void rotate(struct rt_network *network, const struct rt_splayer *splayer,
                   const uint32_t *path, unsigned length)
{
    unsigned k = network->k;
    uint32_t top = path[0], rising = path[length - 1], above = rt_parent(network, top);
    struct merged merged;
    merged.count = k;
    memcpy(merged.bounds, rt_bounds(network, k, top), (k + 1) * sizeof(uint32_t));
    memcpy(merged.slots, rt_slots(network, k, top), k * sizeof(uint32_t));
    for (unsigned i = 1; i < length; i++)
        merge(&merged, network, path[i]);

    for (unsigned i = 0; i + 1 < length; i++)
        deal(&merged, network, path[i], choose(&merged, network, splayer, path[i], rising));
    deal(&merged, network, rising, 0);

    rt_set_parent(network, rising, above);
    rt_slots(network, k, above)[rt_slot_of(rt_bounds(network, k, above), k, rising)] = rising;
}

/* What the general step comes to on two racks at k = 2, without the copying. */
static inline void rotate_binary(struct rt_network *network, uint32_t rack)
{
    uint32_t parent = rt_parent(network, rack), above = rt_parent(network, parent);
    unsigned side = rack > parent;
    uint32_t *rising = rt_bounds(network, 2, rack), *sinking = rt_bounds(network, 2, parent);
    uint32_t inner = rt_slots(network, 2, rack)[!side];
    rising[2 - 2 * side] = sinking[2 - 2 * side];
    sinking[2 * side] = rising[1];
    rt_slots(network, 2, parent)[side] = inner;
    rt_slots(network, 2, rack)[!side] = parent;
    rt_slots(network, 2, above)[rack > above] = rack;
    rt_set_parent(network, inner, parent);
    rt_set_parent(network, parent, rack);
    network->uplinks[rack].parent = above;
}

static uint32_t splay_binary(struct rt_network *network, uint32_t rack, uint32_t stop)
{
    uint32_t rotations = 0;
    rt_touch(network, rack);
    for (uint32_t parent; (parent = rt_parent(network, rack)) != stop; rotations++) {
        uint32_t grandparent = rt_parent(network, parent);
        if (grandparent != stop)
            rotate_binary(network, (rack > parent) == (parent > grandparent) ? parent : rack);
        rotate_binary(network, rack);
    }
    return rotations;
}

uint32_t rt_splay(struct rt_network *network, const struct rt_splayer *splayer, uint32_t rack,
                  uint32_t stop)
{
    /* The other rules give the same trees at k = 2, and keep the general step under test there. */
    if (network->k == 2 && splayer->elements == RT_LIGHTEST)
        return splay_binary(network, rack, stop);

    uint32_t rotations = 0;
    for (uint32_t parent; (parent = rt_parent(network, rack)) != stop; rotations++) {
        uint32_t grandparent = rt_parent(network, parent);
        if (grandparent == stop)
            rotate(network, splayer, (uint32_t[]){parent, rack}, 2);
        else
            rotate(network, splayer, (uint32_t[]){grandparent, parent, rack}, 3);
    }
    return rotations;
}
