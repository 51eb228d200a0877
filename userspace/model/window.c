// SPDX-License-Identifier: MIT
#include "userspace/model/window.h"

#include "userspace/base/memory.h"
#include "userspace/base/weight.h"

#include <stdlib.h>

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
    hash_index_clear(&window->index);
    free(window);
}

struct counts *window_cell(struct window *window, uint32_t src, uint32_t dst)
{
    assert(src < window->racks.count && dst < window->racks.count);
    uint32_t number = index_add(&window->index, (uint64_t)src << 32 | dst, NULL, NULL);
    if (number == window->cell_count) {
        window->cells = grow_array(window->cells, &window->cell_capacity, ++window->cell_count,
                                   sizeof *window->cells);
        window->cells[number] = (struct cell){.src = src, .dst = dst};
    }
    return &window->cells[number].counts;
}

bool window_has(const struct window *window, uint32_t src, uint32_t dst)
{
    return hash_index_find(&window->index, (uint64_t)src << 32 | dst, NULL, NULL) != HASH_ABSENT;
}

void counts_add(struct counts *sum, const struct counts *more)
{
    for (int kind = 0; kind < WEIGHT_KINDS; kind++)
        sum->of[kind] = weight_sum(sum->of[kind], more->of[kind]);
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
    window_mark(window, window_marks(from));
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
    assert(length > 0);
    int64_t into = time % length;
    return time - (into < 0 ? into + length : into);
}
