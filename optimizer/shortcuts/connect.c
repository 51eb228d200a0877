// SPDX-License-Identifier: MIT
/* A spanning forest, of fixed links first, marks the ports that hold the pieces together. Any other
 * port that is not fixed is spare, and a piece with one can be joined to the rest. */
#include "optimizer/renumber/parents.h"
#include "optimizer/shortcuts/mend.h"

#include <stdlib.h>

/* The spare ports of a piece, as two stacks. Free ones go first, since they cost no link. */
enum { FREE, LINKED, KINDS };

struct piece {
    uint32_t top[KINDS];
};

struct pieces {
    struct rt_panel *panel;
    uint32_t *sets;
    struct piece *of; /* at each set's representative */
    uint32_t *under;  /* the next port down a stack */
    bool *in_forest;
};

static void grow_forest(struct pieces *pieces, bool fixed)
{
    const struct rt_panel *panel = pieces->panel;
    for (uint32_t port = 0; port < panel->ports; port++) {
        uint32_t a = rt_find_set(pieces->sets, panel->owner[port]);
        uint32_t b = rt_find_set(pieces->sets, panel->far[port]);
        if (a == b || panel->fixed[port] != fixed)
            continue;
        pieces->sets[a > b ? a : b] = a < b ? a : b;
        pieces->in_forest[port] = pieces->in_forest[panel->mate[port]] = true;
    }
}

static void push(struct pieces *pieces, struct piece *piece, uint32_t port)
{
    uint32_t *top = &piece->top[pieces->panel->mate[port] == port ? FREE : LINKED];
    pieces->under[port] = *top;
    *top = port;
}

/* A link is stacked by one of its ends, and yields both. */
static uint32_t take(struct pieces *pieces, struct piece *piece)
{
    uint32_t *top = &piece->top[piece->top[FREE] != RT_NONE ? FREE : LINKED], port = *top;
    *top = pieces->under[port];
    uint32_t loose = rt_panel_unlink(pieces->panel, port, NULL);
    if (loose != RT_NONE)
        push(pieces, piece, loose);
    return port;
}

/* 0, 1, or 2 for more. */
static unsigned spare_ports(const struct pieces *pieces, const struct piece *piece)
{
    if (piece->top[LINKED] != RT_NONE)
        return 2;
    return piece->top[FREE] == RT_NONE ? 0 : pieces->under[piece->top[FREE]] == RT_NONE ? 1 : 2;
}

static void absorb(struct pieces *pieces, struct piece *whole, struct piece *piece)
{
    uint32_t ours = take(pieces, whole), theirs = take(pieces, piece);
    rt_panel_link(pieces->panel, ours, theirs, NULL);
    for (int kind = 0; kind < KINDS; kind++)
        while (piece->top[kind] != RT_NONE) {
            uint32_t port = piece->top[kind];
            piece->top[kind] = pieces->under[port];
            push(pieces, whole, port);
        }
}

static rt_status join_pieces(struct pieces *pieces, uint32_t *stray)
{
    struct rt_panel *panel = pieces->panel;
    for (uint32_t rack = 0; rack < panel->racks; rack++) {
        pieces->sets[rack] = rack;
        pieces->of[rack] = (struct piece){{RT_NONE, RT_NONE}};
    }
    grow_forest(pieces, true);
    grow_forest(pieces, false);
    for (uint32_t port = 0; port < panel->ports; port++)
        if (!panel->fixed[port] && !pieces->in_forest[port] && port <= panel->mate[port])
            push(pieces, &pieces->of[rt_find_set(pieces->sets, panel->owner[port])], port);

    /* Pieces that bring spare ports go before those that only use one up. */
    uint32_t whole = RT_NONE;
    for (unsigned spare = 3; spare-- > 0;)
        for (uint32_t rack = 0; rack < panel->racks; rack++) {
            if (pieces->sets[rack] != rack || rack == whole ||
                spare_ports(pieces, &pieces->of[rack]) != spare)
                continue;
            if (whole == RT_NONE) {
                whole = rack;
            } else if (spare > 0 && spare_ports(pieces, &pieces->of[whole]) > 0) {
                absorb(pieces, &pieces->of[whole], &pieces->of[rack]);
                pieces->sets[rack] = whole;
            } else {
                *stray = rack;
                return RT_TOO_FEW_PORTS;
            }
        }
    return RT_OK;
}

rt_status rt_connect(struct rt_panel *panel, uint32_t *stray)
{
    struct pieces pieces = {
        .panel = panel,
        .sets = calloc(panel->racks, sizeof *pieces.sets),
        .of = calloc(panel->racks, sizeof *pieces.of),
        .under = calloc((size_t)panel->ports + 1, sizeof *pieces.under),
        .in_forest = calloc((size_t)panel->ports + 1, sizeof *pieces.in_forest),
    };
    bool allocated = pieces.sets && pieces.of && pieces.under && pieces.in_forest;
    rt_status status = allocated ? join_pieces(&pieces, stray) : RT_NO_MEMORY;
    free(pieces.sets);
    free(pieces.of);
    free(pieces.under);
    free(pieces.in_forest);
    return status;
}

rt_status rt_connect_or_start_over(struct rt_panel *panel, const struct rt_panel *blank)
{
    /* Racks of one port that are linked to each other could never join the rest. */
    for (uint32_t port = 0; panel->racks > 2 && port < panel->ports; port++)
        if (!panel->fixed[port] && rt_panel_ports_of(panel, panel->owner[port]) == 1 &&
            rt_panel_ports_of(panel, panel->far[port]) == 1)
            rt_panel_unlink(panel, port, NULL);
    uint32_t stray;
    rt_status status = rt_connect(panel, &stray);
    if (status != RT_TOO_FEW_PORTS)
        return status;
    rt_panel_copy(panel, blank);
    return rt_connect(panel, &stray);
}
