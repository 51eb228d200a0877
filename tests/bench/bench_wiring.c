// SPDX-License-Identifier: MIT
/* How fast a given wiring of 10,000 racks is priced, beside one plain search from each rack. */
#include "tests/support/bench.h"
#include "tests/support/demands.h"

#include <stdlib.h>

enum { RACKS = 10000, SIDE = 100, PAIRS = 1000000 };

static void require(rt_status status)
{
    if (status != RT_OK)
        abort();
}

static double lap(double *since)
{
    double before = *since;
    *since = bench_seconds();
    return *since - before;
}

static void price(const char *work, struct rt_wiring *wiring, const struct rt_demand *demand)
{
    static uint32_t hops[RACKS];
    static double loads[3 * RACKS];
    struct rt_failure worst = {.size = sizeof worst};
    double since = bench_seconds();
    for (uint32_t rack = 0; rack < RACKS; rack++)
        require(rt_wiring_distances(wiring, rack, hops));
    double plain = lap(&since);
    require(rt_wiring_cost(wiring, demand, 0, &(rt_weight){0}));
    double cost = lap(&since);
    require(rt_wiring_loads(wiring, demand, 0, loads));
    double with_loads = cost + lap(&since);
    require(rt_wiring_worst_failure(wiring, demand, 0, &worst));
    bench_report(cost < 1 && with_loads < 5 && worst.tried > 0, work,
                 "the cost in 1 s, and with link loads in 5 s",
                 "%.2f s, %.1f times as fast as plain searches; %.2f s with loads; the worst "
                 "failure of %zu links tried in %.1f s",
                 cost, plain / cost, with_loads, worst.tried, lap(&since));
    rt_wiring_free(wiring);
}

int main(void)
{
    static struct rt_link links[2 * RACKS];
    struct rt_demand *demand = random_demand(&(struct rt_random){1}, RACKS, PAIRS, 1000);
    struct rt_wiring *wiring;
    require(rt_wiring_random(RACKS, 4, NULL, 1, &wiring));
    price("a million pairs on a random wiring of 10,000 racks", wiring, demand);

    for (uint32_t rack = 0; rack < RACKS; rack++) {
        links[rack] = (struct rt_link){rack, rack - rack % SIDE + (rack + 1) % SIDE};
        links[RACKS + rack] = (struct rt_link){rack, (rack + SIDE) % RACKS};
    }
    require(rt_wiring_from_links(RACKS, 0, links, 2 * RACKS, &wiring, NULL));
    price("the same on a torus", wiring, demand);

    for (uint32_t rack = 0; rack < RACKS; rack++)
        links[rack] = (struct rt_link){rack, (rack + 1) % RACKS};
    require(rt_wiring_from_links(RACKS, 0, links, RACKS, &wiring, NULL));
    price("the same on a ring", wiring, demand);
    rt_demand_free(demand);
    return bench_status();
}
