// SPDX-License-Identifier: MIT
/* What a rover knows from pricing only the changes must be what pricing it all again gives. */
#include "optimizer/shortcuts/rover.h"
#include "optimizer/wiring/wiring.h"
#include "tests/support/demands.h"
#include "tests/support/suite.h"

#include <math.h>
#include <stdlib.h>

static void check_figures(const struct rt_rover *rover, const struct rt_demand *demand,
                          const struct rt_wiring *current)
{
    struct rt_mesh mesh;
    struct rt_wiring *wiring;
    assert_int_equal(rt_panel_mesh(&rover->panel, &mesh), RT_OK);
    assert_int_equal(rt_wiring_from_links(mesh.racks, 0, mesh.links, mesh.count, &wiring, NULL),
                     RT_OK);
    rt_weight cost, unit = rt_demand_total(demand) / rover->task->peers->total;
    assert_int_equal(rt_wiring_cost(wiring, demand, 1, &cost), RT_OK);
    assert_true(cost == unit * rover->reach.cost);
    assert_int_equal(rover->panel.changes, rt_wiring_changes(current, wiring));
    size_t bridges;
    assert_int_equal(rt_wiring_bridges(wiring, NULL, &bridges), RT_OK);
    assert_int_equal(rover->bridges, bridges);
    if (rover->task->by_load) {
        double loads[mesh.count], busiest = 0;
        assert_int_equal(rt_wiring_loads(wiring, demand, 1, loads), RT_OK);
        for (uint32_t i = 0; i < mesh.count; i++)
            busiest = fmax(busiest, loads[i]);
        assert_true(fabs((double)unit * rover->strain.busiest - busiest) < 1e-4 * busiest);
    }
    rt_wiring_free(wiring);
    rt_mesh_release(&mesh);
}

/* One rover has the portable code and one the widest, and they must walk alike. */
static void walk(struct rt_task *task, const struct rt_demand *demand,
                 const struct rt_wiring *current, const struct rt_panel *panel)
{
    static struct rt_rover rovers[2];
    struct rt_climate climate = {.temperature = 0.3 * (double)task->peers->total / panel->racks,
                                 .hop_price = 1,
                                 .norm_price = task->by_load,
                                 .squarings = 4};
    for (int i = 0; i < 2; i++) {
        assert_true(rt_rover_init(&rovers[i], task, panel, 1));
        rovers[i].reach.wide &= i;
        rovers[i].climate = climate;
        rt_rover_start(&rovers[i], panel);
    }
    for (int round = 0; round < 4; round++) {
        for (int i = 0; i < 2; i++)
            rt_rover_run(&rovers[i], &climate, 300 * (uint64_t)panel->ports);
        check_figures(&rovers[0], demand, current);
        assert_memory_equal(rovers[0].panel.mate, rovers[1].panel.mate, 4 * (size_t)panel->ports);
        assert_memory_equal(&rovers[0].strain, &rovers[1].strain, sizeof rovers->strain);
    }
    assert_true(rovers[0].panel.changes > 0);
    rt_rover_release(&rovers[0]);
    rt_rover_release(&rovers[1]);
}

static void test_figures_stay_exact(void **state)
{
    (void)state;
    for (uint32_t seed = 0; seed < 24; seed++) {
        struct rt_random random = {seed};
        /* Past 128 and 256 sources, rows take other shapes. */
        uint32_t racks = seed < 20 ? 12 + 3 * seed : 150 + 60 * (seed - 20), ports[racks];
        for (uint32_t rack = 0; rack < racks; rack++)
            ports[rack] = seed % 3 == 0 ? 3 : seed % 3 == 1 ? 5 : 2 + rt_random_below(&random, 5);
        struct rt_demand *demand =
            seed % 5 == 1 ? all_to_all_demand(racks)
                          : random_demand(&random, racks, (size_t)racks << seed % 6, 50);
        struct rt_wiring *current;
        assert_int_equal(rt_wiring_random(racks, 2, ports, seed, &current), RT_OK);
        struct rt_panel panel;
        assert_true(rt_panel_init(&panel, racks, ports, &current->mesh));
        for (uint32_t i = 0; i < current->mesh.count; i++)
            rt_panel_link_racks(&panel, current->mesh.links[i].a, current->mesh.links[i].b);

        struct rt_peers peers;
        assert_true(rt_peers_of_demand(&peers, demand, racks, INT32_MAX, NULL));
        struct rt_task task = {
            .peers = &peers, .by_load = seed % 4 == 0, .max_changes = UINT32_MAX};
        assert_true(rt_task_prepare(&task, &panel, 0));
        walk(&task, demand, current, &panel);
        rt_task_release(&task);
        rt_peers_release(&peers);
        rt_panel_release(&panel);
        rt_wiring_free(current);
        rt_demand_free(demand);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_figures_stay_exact)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
