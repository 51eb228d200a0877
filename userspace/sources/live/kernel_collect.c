// SPDX-License-Identifier: MIT
/* Switches banks, and empties the one at rest into a window. */
#include "userspace/base/memory.h"
#include "userspace/sources/live/kernel_private.h"

#include <bpf/bpf.h>
#include <errno.h>
#include <string.h>

enum { BATCH = 8192 };

struct collection {
    const struct kernel *kernel;
    struct window *window;
    struct tally *tally;
    uint32_t *listed; /* each listed rack's number in the window, plus 1; 0 until it is needed */
};

static uint32_t rack_in_window(struct collection *collection, uint32_t id, const uint32_t group[4])
{
    const struct kernel *kernel = collection->kernel;
    struct names *racks = &collection->window->racks;
    if (id == RACK_ID_OTHER)
        return names_add(racks, RACK_OTHER);
    if (id >= RACK_ID_FIRST_LISTED) {
        id -= RACK_ID_FIRST_LISTED;
        if (!collection->listed[id])
            collection->listed[id] = 1 + names_add(racks, kernel->rack_names.text[id]);
        return collection->listed[id] - 1;
    }
    struct prefix prefix = {.version = 4, .length = kernel->group.v4_bits};
    if (id == RACK_ID_GROUP6)
        prefix = (struct prefix){.version = 6, .length = kernel->group.v6_bits};
    memcpy(prefix.bytes, group, sizeof prefix.bytes);
    return names_add(racks, prefix_format(&prefix).text);
}

static struct counts counts_of(const struct pair_counts *counts)
{
    return (struct counts){{counts->flows, counts->packets, counts->bytes}};
}

static void add_counts(struct pair_counts *sum, const struct pair_counts *more)
{
    sum->flows += more->flows;
    sum->packets += more->packets;
    sum->bytes += more->bytes;
}

/* The kernel applies --max-pairs to its hash map only, and that holds only some of the pairs. */
static void add_pair(struct collection *collection, const struct pair_key *key,
                     const struct pair_counts *pair)
{
    struct window *window = collection->window;
    uint32_t src = rack_in_window(collection, key->ids.src, key->src_group);
    uint32_t dst = rack_in_window(collection, key->ids.dst, key->dst_group);
    struct counts counts = counts_of(pair);
    if (window->cell_count < collection->kernel->max_pairs || window_has(window, src, dst))
        counts_add(window_cell(window, src, dst), &counts);
    else
        add_counts(&collection->tally->lost[LOSS_TABLE_FULL], pair);
}

/* Stops early once it has found `most` flows. */
static void empty_slots(struct collection *collection, struct flow_slot *slots, size_t count,
                        uint64_t most)
{
    for (struct flow_slot *slot = slots; slot < slots + count && most > 0; slot++) {
        if (!slot->flow.version)
            continue;
        struct pair_key key = pair_of_slot(slot, &collection->kernel->settings);
        struct pair_counts counts = counts_of_slot(slot);
        if (slot->packets)
            add_pair(collection, &key, &counts);
        *slot = (struct flow_slot){0};
        most--;
    }
}

static void empty_tally(struct tally *from, struct tally *sum)
{
    for (int cause = 0; cause < LOSS_CAUSES; cause++) {
        add_counts(&sum->lost[cause], &from->lost[cause]);
        sum->untracked_flows[cause] += from->untracked_flows[cause];
    }
    sum->frames_without_ip += from->frames_without_ip;
    sum->malformed_frames += from->malformed_frames;
    sum->duplicate_packets += from->duplicate_packets;
    sum->opened_packets += from->opened_packets;
    sum->slots_filled += from->slots_filled;
    sum->flows_added += from->flows_added;
    sum->pairs_added += from->pairs_added;
    *from = (struct tally){0};
}

/* Removes a table's `entries`. If it holds pairs, they go into `collection`, which is else NULL. */
static int empty_table(const struct bpf_map *table, uint64_t entries, struct collection *collection)
{
    size_t key_size = bpf_map__key_size(table);
    char *keys = allocate(BATCH, key_size);
    struct pair_counts *values = allocate(BATCH, bpf_map__value_size(table));
    uint32_t position = 0;
    int error = 0;
    while (entries > 0 && !error) {
        uint32_t count = BATCH;
        error = -bpf_map_lookup_and_delete_batch(bpf_map__fd(table), &position, &position, keys,
                                                 values, &count, NULL);
        if (error && error != ENOENT)
            break;
        for (uint32_t i = 0; collection && i < count; i++) {
            struct pair_key key = {0};
            memcpy(&key, keys + i * key_size, key_size);
            add_pair(collection, &key, &values[i]);
        }
        entries -= count;
    }
    free(keys);
    free(values);
    if (error && error != ENOENT)
        return failure("cannot read the counts from the kernel: %s", strerror(error));
    return 0;
}

static void add_losses(struct window *window, const struct tally *tally)
{
    for (int cause = 0; cause < LOSS_CAUSES; cause++) {
        struct counts lost = counts_of(&tally->lost[cause]);
        if (tally->lost[cause].packets)
            window_add(window, RACK_LOST, RACK_LOST, &lost);
        if (tally->untracked_flows[cause])
            window->flows_inflated = true;
    }
}

int kernel_collect(struct kernel *kernel, struct window *window, struct tally *tally)
{
    *tally = (struct tally){0};
    uint32_t bank = kernel->switches->bank;
    kernel->switches->bank = !bank;
    if (kernel_wait_for_programs(kernel) < 0)
        return -1;

    names_add_all(&window->racks, rack_map_racks(kernel->racks));
    struct collection collection = {kernel, window, tally,
                                    allocate(kernel->rack_names.count + 1, sizeof(uint32_t))};
    for (size_t shelf = bank; shelf < kernel->shelves; shelf += BANKS) {
        empty_slots(&collection, &kernel->caches[shelf * kernel->slots], kernel->slots, UINT64_MAX);
        empty_tally(&kernel->tallies[shelf], tally);
    }
    size_t slots = kernel->settings.array_slots + ARRAY_PROBES;
    empty_slots(&collection, &kernel->flow_array[bank * slots], slots, tally->slots_filled);

    const struct racktree_bpf *skeleton = kernel->skeleton;
    const struct bpf_map *pairs = bank ? skeleton->maps.pairs_1 : skeleton->maps.pairs_0;
    const struct bpf_map *flows = bank ? skeleton->maps.flows_1 : skeleton->maps.flows_0;
    int status = empty_table(pairs, tally->pairs_added, &collection);
    free(collection.listed);
    add_losses(window, tally);
    return status < 0 ? status : empty_table(flows, tally->flows_added, NULL);
}
