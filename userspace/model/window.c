// SPDX-License-Identifier: MIT
#include "userspace/model/window.h"

#include "common/random.h"
#include "userspace/base/memory.h"

#include <stdlib.h>
#include <string.h>

const char *const weight_names[] = {"flows", "packets", "bytes", NULL};

struct window *window_new(int64_t start, int64_t end)
{
    struct window *window = allocate(1, sizeof *window);
    window->start = start;
    window->end = end;
    return window;
}

void window_free(struct window *window)
{
    if (!window)
        return;
    names_clear(&window->racks);
    free(window->cells);
    free(window->slots);
    free(window);
}

static uint32_t *slot_of(const struct window *window, uint32_t src, uint32_t dst)
{
    size_t mask = window->slot_count - 1;
    for (size_t at = rt_mix((uint64_t)src << 32 | dst) & mask;; at = (at + 1) & mask) {
        uint32_t held = window->slots[at];
        if (held == RT_NONE || (window->cells[held].src == src && window->cells[held].dst == dst))
            return &window->slots[at];
    }
}

static void double_slots(struct window *window)
{
    window->slot_count = window->slot_count ? 2 * window->slot_count : 8;
    window->slots = reallocate(window->slots, window->slot_count, sizeof *window->slots);
    memset(window->slots, 0xff, window->slot_count * sizeof *window->slots);
    for (uint32_t i = 0; i < window->cell_count; i++)
        *slot_of(window, window->cells[i].src, window->cells[i].dst) = i;
}

struct counts *window_cell(struct window *window, uint32_t src, uint32_t dst)
{
    if (2 * window->cell_count >= window->slot_count)
        double_slots(window);
    uint32_t *slot = slot_of(window, src, dst);
    if (*slot == RT_NONE) {
        window->cells = grow_array(window->cells, &window->cell_capacity, window->cell_count + 1,
                                   sizeof *window->cells);
        *slot = (uint32_t)window->cell_count++;
        window->cells[*slot] = (struct cell){.src = src, .dst = dst};
    }
    return &window->cells[*slot].counts;
}

void counts_add(struct counts *sum, const struct counts *more)
{
    for (int kind = 0; kind < WEIGHT_KINDS; kind++)
        sum->of[kind] += more->of[kind];
}

void window_add(struct window *window, const char *src, const char *dst,
                const struct counts *counts)
{
    uint32_t src_rack = names_add(&window->racks, src);
    counts_add(window_cell(window, src_rack, names_add(&window->racks, dst)), counts);
}

void window_merge(struct window *window, const struct window *from)
{
    uint32_t *rack_of = allocate(from->racks.count, sizeof *rack_of);
    for (uint32_t i = 0; i < from->racks.count; i++)
        rack_of[i] = names_add(&window->racks, from->racks.text[i]);
    for (size_t i = 0; i < from->cell_count; i++) {
        const struct cell *cell = &from->cells[i];
        counts_add(window_cell(window, rack_of[cell->src], rack_of[cell->dst]), &cell->counts);
    }
    free(rack_of);
    window->hosts += from->hosts;
    window->hosts_missing += from->hosts_missing;
    window->incomplete |= from->incomplete;
    window->flows_inflated |= from->flows_inflated;
}

struct counts window_total(const struct window *window)
{
    struct counts total = {0};
    for (size_t i = 0; i < window->cell_count; i++)
        counts_add(&total, &window->cells[i].counts);
    return total;
}

int64_t window_start_of(int64_t time, int64_t length)
{
    int64_t into = time % length;
    return time - (into < 0 ? into + length : into);
}
