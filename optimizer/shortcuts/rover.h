// SPDX-License-Identifier: MIT
/* One random walk over the wirings of a panel. It never cuts the racks apart or adds a bridge. */
#pragma once

#include "optimizer/shortcuts/flow.h"

/* What the rovers of one search share. */
struct rt_task {
    const struct rt_peers *peers;
    struct rt_columns columns;
    bool by_load;
    uint32_t max_changes;
    /* A rover may have this many bridges, or as many as it had a move ago. */
    uint32_t excused_bridges;
    /* The ports that are not fixed. Rack r has movable[first_movable[r]] and those after it. */
    uint32_t *movable, *first_movable, movable_count;
};

/* Sets the columns and the movable ports. False if memory runs out; release it either way. */
bool rt_task_prepare(struct rt_task *task, const struct rt_panel *panel, double neglect);
void rt_task_release(struct rt_task *task);

/* A move is taken if it adds little, for the temperature, to
 *     `hop_price` × cost + `norm_price` × the norm of the loads + `change_price` × changes
 * and leaves no link busier than `load_limit`. */
struct rt_climate {
    double temperature;
    double hop_price, norm_price, load_limit;
    unsigned squarings;
    /* Unless 0, loads count only the traffic to this many of the busiest racks. Spreading that
     * takes more hops, not fewer, so the sieve is then not used. */
    uint32_t busy_racks;
    /* Above 0, the rover may pass `max_changes`. The price of a change then rises while it does and
     * falls while it does not, by this share a step. */
    double steering;
};

/* The least is best, member by member. */
struct rt_standing {
    uint32_t bridges;
    float busiest; /* but at least the limit; 0 unless by load */
    int64_t cost;
    uint32_t changes;
};

enum rt_move {
    RT_ANYWHERE,
    RT_NEARBY,
    RT_TO_PEER,
    RT_TWO_PEERS,
    RT_TRADE_PLACES,
    RT_RESTORE,
    RT_MOVES
};

struct rt_rover {
    const struct rt_task *task;
    struct rt_random random;
    struct rt_panel panel, best;
    struct rt_standing standing; /* of `best` */

    struct rt_climate climate;
    double change_price;
    uint32_t bridges;
    struct rt_reach reach;
    struct rt_flow flow;
    struct rt_strain strain;
    struct rt_visit *visits;

    /* Ports that may differ from the current wiring. */
    uint32_t *touched, touched_count;
    bool *is_touched;

    /* For each kind of move, and lately: what those taken were worth, and the steps of all. */
    struct rt_sieve sieves[RT_MOVES];
    float gains[RT_MOVES], spent[RT_MOVES];
} __attribute__((aligned(64)));

/* False if memory runs out; release it either way. */
bool rt_rover_init(struct rt_rover *rover, const struct rt_task *task, const struct rt_panel *panel,
                   uint64_t seed);
void rt_rover_release(struct rt_rover *rover);

/* Goes to a connected panel within `max_changes`, which becomes its best. Set the climate first. */
void rt_rover_start(struct rt_rover *rover, const struct rt_panel *panel);

/* Goes to a connected panel, and keeps its best and all that it has learned. */
void rt_rover_move_to(struct rt_rover *rover, const struct rt_panel *panel);

/* The sum that the climate asks to be low. */
double rt_rover_energy(const struct rt_rover *rover);

void rt_rover_run(struct rt_rover *rover, const struct rt_climate *climate, uint64_t steps);

bool rt_standing_is_better(const struct rt_standing *a, const struct rt_standing *b);

/* Makes a move of this kind on the rover's panel, or leaves `edit` empty. */
void rt_rover_propose(struct rt_rover *rover, enum rt_move move, struct rt_edit *edit);
