// SPDX-License-Identifier: MIT
#include "tests/support/online_check.h"

#include "tests/support/suite.h"

#include <string.h>

static void sort_rising(uint32_t *items, size_t count)
{
    for (size_t i = 1; i < count; i++)
        for (size_t j = i; j > 0 && items[j - 1] > items[j]; j--) {
            uint32_t item = items[j];
            items[j] = items[j - 1];
            items[j - 1] = item;
        }
}

void snapshot_take(struct snapshot *snapshot, const struct rt_online *online, uint32_t racks,
                   unsigned k)
{
    assert_in_range(racks, 1, SNAPSHOT_RACKS);
    snapshot->racks = racks;
    snapshot->k = k;
    for (uint32_t rack = 0; rack < racks; rack++) {
        struct rack_view *view = &snapshot->of[rack];
        view->parent = rt_online_parent(online, rack);
        rt_online_routing(online, rack, &view->routing);
        view->exception_count = rt_online_exceptions(online, rack, view->exceptions, racks);
        sort_rising(view->exceptions, view->exception_count);
    }
}

bool snapshot_within(const struct snapshot *snapshot, uint32_t rack, uint32_t top)
{
    while (rack != top && rack != RT_NONE)
        rack = snapshot->of[rack].parent;
    return rack == top;
}

uint32_t snapshot_hops(const struct snapshot *snapshot, uint32_t a, uint32_t b)
{
    uint32_t hops = 0;
    for (; !snapshot_within(snapshot, b, a); hops++)
        a = snapshot->of[a].parent;
    for (; b != a; hops++)
        b = snapshot->of[b].parent;
    return hops;
}

static bool linked(const struct snapshot *snapshot, uint32_t a, uint32_t b)
{
    return snapshot->of[a].parent == b || snapshot->of[b].parent == a;
}

uint32_t snapshot_links_changed(const struct snapshot *before, const struct snapshot *after)
{
    uint32_t changed = 0;
    for (uint32_t a = 0; a < before->racks; a++)
        for (uint32_t b = 0; b < a; b++)
            changed += linked(before, a, b) != linked(after, a, b);
    return changed;
}

bool snapshot_same_rules(const struct snapshot *a, const struct snapshot *b, uint32_t rack)
{
    const struct rack_view *x = &a->of[rack], *y = &b->of[rack];
    for (unsigned i = 0; i + 1 < a->k; i++)
        if (x->routing.elements[i] != y->routing.elements[i])
            return false;
    return x->routing.first == y->routing.first && x->routing.last == y->routing.last &&
           x->exception_count == y->exception_count &&
           memcmp(x->exceptions, y->exceptions, x->exception_count * sizeof(uint32_t)) == 0;
}

static uint32_t slot_for(const struct snapshot *snapshot, uint32_t rack, uint32_t destination)
{
    const struct rt_routing *routing = &snapshot->of[rack].routing;
    unsigned below = 0;
    for (unsigned i = 0; i + 1 < snapshot->k; i++)
        below += routing->elements[i] < destination + 1;
    return routing->slots[below];
}

void check_search_tree(const struct snapshot *snapshot)
{
    uint32_t roots = 0, filled_slots = 0;
    for (uint32_t rack = 0; rack < snapshot->racks; rack++) {
        const struct rack_view *view = &snapshot->of[rack];
        roots += view->parent == RT_NONE;
        for (unsigned i = 0; i < snapshot->k; i++)
            filled_slots += view->routing.slots[i] != RT_NONE;
        for (unsigned i = 1; i + 1 < snapshot->k; i++)
            assert_true(view->routing.elements[i - 1] <= view->routing.elements[i]);

        uint32_t depth = 0;
        for (uint32_t at = rack; snapshot->of[at].parent != RT_NONE; at = snapshot->of[at].parent) {
            assert_true(++depth < snapshot->racks);
            assert_int_equal(slot_for(snapshot, snapshot->of[at].parent, rack), at);
        }
    }
    assert_int_equal(roots, 1);
    assert_int_equal(filled_slots, snapshot->racks - 1);
}

static uint32_t forward(const struct snapshot *snapshot, uint32_t rack, uint32_t destination)
{
    const struct rack_view *view = &snapshot->of[rack];
    if (destination == rack)
        return RT_NONE;
    if (destination + 1 < view->routing.first || destination + 1 > view->routing.last)
        return view->parent;
    for (size_t i = 0; i < view->exception_count; i++)
        if (view->exceptions[i] == destination + 1)
            return view->parent;
    return slot_for(snapshot, rack, destination);
}

void check_forwarding(const struct snapshot *snapshot, const struct rt_online *online)
{
    for (uint32_t destination = 0; destination < snapshot->racks; destination++) {
        /* The tree path leads up from every rack but the destination's ancestors. */
        uint32_t next[SNAPSHOT_RACKS];
        for (uint32_t rack = 0; rack < snapshot->racks; rack++)
            next[rack] = snapshot->of[rack].parent;
        next[destination] = RT_NONE;
        for (uint32_t at = destination, up; (up = snapshot->of[at].parent) != RT_NONE; at = up)
            next[up] = at;
        for (uint32_t rack = 0; rack < snapshot->racks; rack++) {
            assert_int_equal(forward(snapshot, rack, destination), next[rack]);
            assert_int_equal(rt_online_next_hop(online, rack, destination), next[rack]);
        }
    }
}

void check_elements_kept(const struct snapshot *before, const struct snapshot *after)
{
    int surplus[SNAPSHOT_RACKS + 1] = {0};
    for (uint32_t rack = 0; rack < before->racks; rack++)
        for (unsigned i = 0; i + 1 < before->k; i++) {
            surplus[(uint32_t)before->of[rack].routing.elements[i]]++;
            surplus[(uint32_t)after->of[rack].routing.elements[i]]--;
        }
    for (uint32_t gap = 0; gap <= before->racks; gap++)
        assert_int_equal(surplus[gap], 0);
}
