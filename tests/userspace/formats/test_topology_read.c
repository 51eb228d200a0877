// SPDX-License-Identifier: MIT
#include "common/random.h"
#include "tests/support/suite.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/formats/topology/topology.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_RACKS = 7 };

static int read_text(const char *text, unsigned k, struct wiring *wiring)
{
    struct stream *stream = stream_open_memory("wiring", text, strlen(text));
    int status = topology_stream_read(stream, k, wiring);
    stream_close(stream);
    return status;
}

static void version_1_opens_whole(void **state)
{
    (void)state;
    static const char *const names[] = {"r10", "Zürich-1", "r2", "a\"b,c", "10.1.2.0/24"};
    static const uint32_t parents[] = {2, 0, RT_NONE, 2, 2};
    struct wiring wiring;
    assert_int_equal(topology_read("tests/fixtures/topology-v1.json", 2, &wiring), 0);
    assert_int_equal(wiring.racks.count, COUNT_OF(names));
    for (uint32_t rack = 0; rack < COUNT_OF(names); rack++) {
        assert_string_equal(wiring.racks.text[rack], names[rack]);
        assert_int_equal(rt_tree_parent(wiring_tree(&wiring), rack), parents[rack]);
        assert_int_equal(rt_tree_identifier(wiring_tree(&wiring), rack), rack + 1);
    }
    assert_int_equal(rt_tree_k(wiring_tree(&wiring)), 3);
    assert_string_equal(wiring.algorithm, "renumber");
    assert_int_equal(wiring.weight, WEIGHT_BYTES);
    assert_string_equal(number_plain(wiring.cost).text, "36893488147419103233");
    assert_true(wiring.lower_bound == 40.25);
    wiring_clear(&wiring);
}

/* Turns the parents round so that `root` is the root. */
static void reroot(uint32_t *parents, uint32_t root)
{
    for (uint32_t below = RT_NONE; root != RT_NONE;) {
        uint32_t above = parents[root];
        parents[root] = below;
        below = root;
        root = above;
    }
}

static bool some_root_makes_a_search_tree(uint32_t *parents, uint32_t racks, unsigned k)
{
    for (uint32_t root = 0; root < racks; root++) {
        struct rt_tree *tree;
        reroot(parents, root);
        if (rt_tree_new(racks, k, parents, NULL, &tree) == RT_OK) {
            rt_tree_free(tree);
            return true;
        }
    }
    return false;
}

/* Returns the most links at one rack. Rack r is named r + 1. */
static unsigned random_wiring(struct rt_random *random, uint32_t racks, uint32_t *parents,
                              char *list)
{
    uint32_t order[MOST_RACKS] = {0};
    unsigned ports[MOST_RACKS] = {0}, most = 0;
    for (uint32_t i = 0; i < racks; i++) {
        uint32_t other = rt_random_below(random, i + 1);
        order[i] = order[other];
        order[other] = i;
    }
    parents[order[0]] = RT_NONE;
    list += sprintf(list, "from,to\n");
    for (uint32_t i = 1; i < racks; i++) {
        uint32_t rack = order[i], parent = order[rt_random_below(random, i)];
        parents[rack] = parent;
        ports[rack]++;
        if (++ports[parent] > most)
            most = ports[parent];
        list += sprintf(list, "%u,%u\n", rack + 1, parent + 1);
    }
    return most;
}

/* Whether the racks kept their natural identifiers. */
static bool check_wiring(const struct wiring *wiring, const uint32_t *parents, uint32_t racks)
{
    assert_int_equal(wiring->racks.count, racks);
    uint32_t found[MOST_RACKS] = {0};
    bool natural = true;
    for (uint32_t rack = 0; rack < racks; rack++) {
        uint32_t named = (uint32_t)(wiring->racks.text[rack][0] - '1');
        assert_int_equal(rt_tree_identifier(wiring_tree(wiring), rack), rack + 1);
        found[named] = rack;
        natural &= named == rack;
    }
    for (uint32_t rack = 0; rack < racks; rack++)
        assert_true(parents[rack] == RT_NONE ||
                    rt_tree_linked(wiring_tree(wiring), found[rack], found[parents[rack]]));
    return natural;
}

static void link_lists_keep_natural_identifiers_whenever_a_root_allows(void **state)
{
    (void)state;
    struct rt_random random = {1};
    unsigned kept = 0, renumbered = 0;
    message_mute(true);
    for (unsigned round = 0; round < 3000; round++) {
        uint32_t racks = 2 + round % (MOST_RACKS - 1), parents[MOST_RACKS];
        char list[128];
        unsigned ports = random_wiring(&random, racks, parents, list);
        unsigned asked = (unsigned[]){0, 2, 3}[rt_random_below(&random, 3)];
        unsigned k = asked ? asked : ports > 2 ? ports - 1 : 2;

        struct wiring wiring;
        assert_int_equal(read_text(list, asked, &wiring), ports > k + 1 ? -1 : 0);
        if (ports > k + 1)
            continue;
        assert_int_equal(rt_tree_k(wiring_tree(&wiring)), k);
        bool natural = check_wiring(&wiring, parents, racks);
        assert_int_equal(natural, some_root_makes_a_search_tree(parents, racks, k));
        ++*(natural ? &kept : &renumbered);
        wiring_clear(&wiring);
    }
    assert_true(kept > 500 && renumbered > 500);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(version_1_opens_whole),
        cmocka_unit_test(link_lists_keep_natural_identifiers_whenever_a_root_allows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
