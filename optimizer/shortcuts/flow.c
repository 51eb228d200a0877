// SPDX-License-Identifier: MIT
#include "optimizer/shortcuts/flow.h"

#include "optimizer/shortcuts/vector.h"

#include <math.h>

typedef float floats __attribute__((vector_size(32), may_alias));
typedef int32_t wholes __attribute__((vector_size(32), may_alias));
typedef int32_t loose_wholes __attribute__((vector_size(32), may_alias, aligned(4)));

struct rt_lanes {
    floats lanes;
};

enum { ARRAYS_BY_RACK = 6 };

uint64_t rt_flow_bytes(uint32_t racks, uint32_t ports)
{
    return (ARRAYS_BY_RACK * (uint64_t)racks + ports) * sizeof(floats);
}

bool rt_flow_init(struct rt_flow *flow, const struct rt_panel *panel)
{
    flow->lanes = rt_allocate_lines(rt_flow_bytes(panel->racks, panel->ports));
    return flow->lanes;
}

void rt_flow_release(struct rt_flow *flow)
{
    free(flow->lanes);
}

/* By rack, with a lane for each destination. */
struct block {
    wholes *hops;
    floats *own;   /* what the rack sends */
    floats *split; /* 1 over its links that lead nearer */
    floats *share; /* what it puts on each of those */
    floats *even, *odd;
    floats *sent; /* by port, over all blocks */
};

#define MASKED(values, mask) ((floats)((wholes)(values) & (mask)))

/* Counts the levels that lack each bit, which is the distance if some level has it. Racks beyond
 * the last level carry nothing. Returns the farthest that any sender is. */
RT_INLINE uint32_t read_hops(const struct block *block, const struct rt_reach *reach,
                             uint32_t column)
{
    const wholes bits = (wholes){1, 2, 4, 8, 16, 32, 64, 128} << (column % 32);
    size_t racks = reach->panel->racks, words = reach->columns->words;
    for (uint32_t level = 0; level <= reach->priced; level++) {
        const uint64_t *rows = rt_reach_new_rows(reach, level) + column / 64;
        for (size_t rack = 0; rack < racks; rack++) {
            int32_t half = (int32_t)(rows[rack * words] >> (column & 32));
            block->hops[rack] = (level ? block->hops[rack] : (wholes){0}) - ((half & bits) == 0);
        }
    }
    wholes farthest = {0};
    for (size_t rack = 0; rack < racks; rack++) {
        wholes weights =
            *(const loose_wholes *)&reach->columns->weights[rack * words * 64 + column];
        block->own[rack] = __builtin_convertvector(weights, floats);
        wholes further = (block->hops[rack] > farthest) & (weights != 0);
        farthest = (farthest & ~further) | (block->hops[rack] & further);
    }
    int32_t most = 0;
    for (int lane = 0; lane < 8; lane++)
        most = farthest[lane] > most ? farthest[lane] : most;
    return (uint32_t)most;
}

#define EACH_PORT(port, rack)                                                                      \
    _Pragma("GCC unroll 5") for (uint32_t start = degree ? (rack)*degree : first[rack],            \
                                 ports = degree ? degree : first[(rack) + 1] - start, i = 0,       \
                                 (port) = start;                                                   \
                                 i < ports; i++, (port)++)

/* A level's shares are zero for racks at other distances, so a rack can add up its neighbours'
 * without asking which of them are farther. */
RT_INLINE void drain(struct block block, const struct rt_panel *panel, uint32_t farthest,
                     uint32_t degree)
{
    const uint32_t racks = panel->racks, *first = panel->first, *far = panel->far;
    floats *outer = block.even, *inner = block.odd;
    for (uint32_t rack = 0; rack < racks; rack++) {
        wholes nearer = {0}, hops = block.hops[rack];
        EACH_PORT(port, rack)
        nearer -= hops > block.hops[far[port]];
        block.split[rack] = 1 / __builtin_convertvector(nearer - (nearer == 0), floats);
        block.share[rack] = outer[rack] =
            MASKED(block.own[rack] * block.split[rack], hops == (int32_t)farthest);
    }
    for (uint32_t level = farthest; level-- > 1;) {
        for (uint32_t rack = 0; rack < racks; rack++) {
            floats held = block.own[rack];
            EACH_PORT(port, rack)
            held += outer[far[port]];
            inner[rack] = MASKED(held * block.split[rack], block.hops[rack] == (int32_t)level);
            block.share[rack] += inner[rack];
        }
        floats *done = outer;
        outer = inner;
        inner = done;
    }
    for (uint32_t rack = 0; rack < racks; rack++) {
        floats share = block.share[rack];
        wholes hops = block.hops[rack];
        EACH_PORT(port, rack)
        block.sent[port] += MASKED(share, hops > block.hops[far[port]]);
    }
}

RT_INLINE struct rt_strain strain(struct rt_flow *flow, struct rt_reach *reach, unsigned squarings,
                                  uint32_t destinations)
{
    const struct rt_panel *panel = reach->panel;
    size_t racks = panel->racks;
    floats *lanes = &flow->lanes->lanes;
    const struct block block = {(wholes *)lanes,
                                lanes + racks,
                                lanes + 2 * racks,
                                lanes + 3 * racks,
                                lanes + 4 * racks,
                                lanes + 5 * racks,
                                lanes + ARRAYS_BY_RACK * racks};
    memset(block.sent, 0, panel->ports * sizeof *block.sent);
    for (uint32_t column = 0; column < destinations; column += 8) {
        uint32_t farthest = read_hops(&block, reach, column);
        if (panel->degree == 5)
            drain(block, panel, farthest, 5);
        else
            drain(block, panel, farthest, 0);
        reach->steps += (farthest + 2) * (panel->ports + 4 * racks) / 8;
    }

    struct rt_strain found = {0};
    float *loads = (float *)block.sent, sum = 0;
    uint32_t count = 0;
    for (uint32_t port = 0; port < panel->ports; port++) {
        floats both = block.sent[port] + block.sent[panel->mate[port]];
        /* Writing trails reading. A link counts at its first port. */
        if (port < panel->mate[port]) {
            float load = ((both[0] + both[4]) + (both[1] + both[5])) +
                         ((both[2] + both[6]) + (both[3] + both[7]));
            loads[count++] = load /= 2;
            found.busiest = load > found.busiest ? load : found.busiest;
        }
    }
    for (uint32_t i = 0; i < count && found.busiest > 0; i++) {
        double power = loads[i] / found.busiest;
        for (unsigned j = 0; j < squarings; j++)
            power = power > 1e-9 ? power * power : 0;
        sum += (float)power;
    }
    for (unsigned j = 0; j < squarings; j++)
        sum = sqrtf(sum);
    found.norm = found.busiest * sum;
    return found;
}

RT_WIDE static struct rt_strain strain_wide(struct rt_flow *flow, struct rt_reach *reach,
                                            unsigned squarings, uint32_t destinations)
{
    return strain(flow, reach, squarings, destinations);
}

struct rt_strain rt_flow_strain(struct rt_flow *flow, struct rt_reach *reach, unsigned squarings,
                                uint32_t destinations)
{
    return reach->wide ? strain_wide(flow, reach, squarings, destinations)
                       : strain(flow, reach, squarings, destinations);
}
