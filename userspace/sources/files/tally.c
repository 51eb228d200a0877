// SPDX-License-Identifier: MIT
#include "userspace/sources/files/tally.h"

#include "userspace/base/memory.h"

#include <stdlib.h>

/* A run of flows has its family for a kind. */
enum { RUN_CELLS = FLOW_FAMILIES, RUN_RACKS, RUN_HOSTS };
enum { RUN_BYTES = 128 * 1024, BYTES_PER_NAME = 64, BYTES_WHEN_EMPTY = 1024 };

size_t tally_bytes(const struct window_tally *tally)
{
    return BYTES_WHEN_EMPTY + flow_set_bytes(&tally->flows) +
           tally->rows->cell_capacity * sizeof(struct cell) +
           ((size_t)tally->rows->racks.count + tally->hosts.count) * BYTES_PER_NAME;
}

static int push_items(struct spool *spool, struct spool_chain *chain, uint32_t kind,
                      const void *items, size_t count, size_t item_size)
{
    for (size_t done = 0, most = RUN_BYTES / item_size; done < count; done += most) {
        size_t size = (count - done < most ? count - done : most) * item_size;
        if (spool_push(spool, chain, kind, (const char *)items + done * item_size, (uint32_t)size))
            return -1;
    }
    return 0;
}

static int push_names(struct spool *spool, struct spool_chain *chain, uint32_t kind,
                      const struct names *names)
{
    size_t size = 0;
    for (uint32_t i = 0; i < names->count; i++)
        size += strlen(names->text[i]) + 1;
    if (size == 0)
        return 0;
    if (size > UINT32_MAX)
        out_of_memory();
    char *text = allocate(size, 1), *end = text;
    for (uint32_t i = 0; i < names->count; i++)
        end = stpcpy(end, names->text[i]) + 1;
    int status = spool_push(spool, chain, kind, text, (uint32_t)size);
    free(text);
    return status;
}

int tally_set_aside(const struct window_tally *tally, struct spool *spool,
                    struct spool_chain *chain)
{
    for (enum flow_family family = 0; family < FLOW_FAMILIES; family++) {
        const struct sum_table *table = &tally->flows.families[family];
        if (push_items(spool, chain, family, table->records, table->count,
                       flow_words(family) * sizeof *table->records) != 0)
            return -1;
    }
    /* Runs come back newest first: the racks, then the cells that refer to them. */
    const struct window *rows = tally->rows;
    if (push_items(spool, chain, RUN_CELLS, rows->cells, rows->cell_count, sizeof *rows->cells) ||
        push_names(spool, chain, RUN_RACKS, &rows->racks))
        return -1;
    return push_names(spool, chain, RUN_HOSTS, &tally->hosts);
}

/* The numbers that the names of a run have in the set that took them. */
struct renumbering {
    uint32_t *numbers;
    size_t capacity;
};

static void take_names(struct names *names, const char *text, size_t size,
                       struct renumbering *renumbering)
{
    size_t count = 0;
    for (const char *name = text; name < text + size; name += strlen(name) + 1) {
        renumbering->numbers =
            grow_array(renumbering->numbers, &renumbering->capacity, count + 1, sizeof(uint32_t));
        renumbering->numbers[count++] = names_add(names, name);
    }
}

static void take_cells(struct window *window, const struct cell *cells, size_t count,
                       const uint32_t *racks)
{
    for (const struct cell *cell = cells; racks && cell < cells + count; cell++)
        counts_add(window_cell(window, racks[cell->src], racks[cell->dst]), &cell->counts);
}

int tally_take_back(struct window_tally *tally, struct spool *spool, struct spool_chain chain,
                    struct flow_racks *direct)
{
    struct renumbering renumbering = {0};
    const void *run = "";
    for (struct spool_chain taken = chain; taken.size && (run = spool_pop(spool, &chain));
         taken = chain) {
        if (taken.kind == RUN_CELLS) {
            take_cells(tally->rows, run, taken.size / sizeof(struct cell), renumbering.numbers);
        } else if (taken.kind == RUN_RACKS || taken.kind == RUN_HOSTS) {
            take_names(taken.kind == RUN_RACKS ? &tally->rows->racks : &tally->hosts, run,
                       taken.size, &renumbering);
        } else {
            size_t count = taken.size / (flow_words(taken.kind) * sizeof(uint64_t));
            if (direct)
                flow_racks_add(direct, taken.kind, run, count);
            else
                flow_set_add(&tally->flows, taken.kind, run, count);
        }
    }
    free(renumbering.numbers);
    return run ? 0 : -1;
}
