// SPDX-License-Identifier: MIT
/* The controller as bytes: little-endian 32-bit and 64-bit words, doubles by their IEEE bits. One
 * walk over the fields serves for measuring, writing and reading, so the three cannot disagree. */
#include "optimizer/controller/internal.h"
#include "optimizer/tree.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SNAPSHOT_VERSION = 2 };
/* Version 1 did not measure the noise. This much gives the margin that it had at least. */
static const double VERSION_1_NOISE = 0.17;

/* With neither `from` nor `to` it only measures. After a fault it does nothing. */
struct walk {
    const uint8_t *from;
    uint8_t *to;
    size_t offset, size;
    uint32_t version;
    rt_status status;
};

static bool require(struct walk *walk, bool condition)
{
    if (!condition && !walk->status)
        walk->status = RT_INVALID;
    return !walk->status;
}

/* Whether `count` items of `size` bytes are left to read, before memory is taken for them. */
static bool holds(struct walk *walk, uint64_t count, size_t size)
{
    return require(walk, !walk->from || count <= (walk->size - walk->offset) / size);
}

static void *take_memory(struct walk *walk, size_t count, size_t size)
{
    void *items = calloc(count + 1, size);
    if (!items)
        walk->status = RT_NO_MEMORY;
    return items;
}

/* These return the value that was read, or else the one they were given. */
static uint64_t word(struct walk *walk, uint64_t value, size_t bytes)
{
    if (!holds(walk, 1, bytes))
        return 0;
    if (walk->from)
        value = 0;
    for (size_t i = 0; i < bytes; i++) {
        if (walk->from)
            value |= (uint64_t)walk->from[walk->offset + i] << 8 * i;
        else if (walk->to)
            walk->to[walk->offset + i] = (uint8_t)(value >> 8 * i);
    }
    walk->offset += bytes;
    return value;
}

static uint32_t word32(struct walk *walk, uint32_t value)
{
    return (uint32_t)word(walk, value, 4);
}

static double real(struct walk *walk, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    bits = word(walk, bits, 8);
    memcpy(&value, &bits, sizeof bits);
    require(walk, isfinite(value));
    return value;
}

static void require_made(struct walk *walk, rt_status status)
{
    walk->status = status == RT_OK || status == RT_NO_MEMORY ? status : RT_INVALID;
}

/* Returns the tree that was read, if any. */
static struct rt_tree *walk_tree(struct walk *walk, const struct rt_tree *tree, uint32_t racks,
                                 unsigned k)
{
    if (walk->version > 1)
        k = word32(walk, tree ? rt_tree_k(tree) : 0);
    require(walk, k >= RT_MIN_K && (k <= RT_MAX_K || k <= racks));
    uint32_t *parents =
        holds(walk, racks, 8) ? take_memory(walk, racks, 2 * sizeof *parents) : NULL;
    if (!parents)
        return NULL;
    for (uint32_t rack = 0; rack < racks; rack++) {
        parents[rack] = word32(walk, tree ? rt_tree_parent(tree, rack) : 0);
        parents[racks + rack] = word32(walk, tree ? rt_tree_identifier(tree, rack) : 0);
    }
    struct rt_tree *read = NULL;
    if (walk->from)
        require_made(walk, rt_tree_new_of_any_k(racks, k, parents, parents + racks, false, &read));
    free(parents);
    return read;
}

static void walk_wiring(struct walk *walk, struct rt_wiring **wiring, unsigned k,
                        uint32_t most_racks)
{
    uint32_t racks = word32(walk, *wiring ? rt_wiring_racks(*wiring) : RT_NONE);
    if (racks == RT_NONE || !require(walk, racks <= most_racks))
        return;
    struct rt_tree *tree = walk_tree(walk, *wiring ? rt_wiring_tree(*wiring) : NULL, racks, k);
    size_t count = 0;
    const struct rt_link *shortcuts = *wiring ? rt_wiring_shortcuts(*wiring, &count) : NULL;
    if (walk->version > 1)
        count = word32(walk, (uint32_t)count);
    struct rt_link *links = holds(walk, count, 8) ? take_memory(walk, count, sizeof *links) : NULL;
    for (size_t i = 0; links && i < count; i++) {
        links[i].a = word32(walk, shortcuts ? shortcuts[i].a : 0);
        links[i].b = word32(walk, shortcuts ? shortcuts[i].b : 0);
    }
    if (walk->from && !walk->status)
        require_made(walk, rt_wiring_new(tree, links, count, wiring));
    free(links);
    rt_tree_free(tree);
}

static void walk_candidate(struct walk *walk, struct rt_candidate *candidate, unsigned k,
                           uint32_t racks)
{
    walk_wiring(walk, &candidate->wiring, k, racks);
    candidate->credit = real(walk, candidate->credit);
    candidate->last_saving = real(walk, candidate->last_saving);
    candidate->unseen = real(walk, candidate->unseen);
    if (walk->version == 1) {
        candidate->outdated = candidate->unseen >= 1;
        return;
    }
    candidate->outdated = word32(walk, candidate->outdated);
    candidate->trimmed = word32(walk, candidate->trimmed);
}

static void walk_history(struct walk *walk, struct rt_history *history, uint32_t racks)
{
    history->total = real(walk, history->total);
    uint64_t count = word(walk, history->count, 8);
    if (!holds(walk, count, 16))
        return;
    if (walk->from && count > 0) {
        history->pairs = take_memory(walk, count, sizeof *history->pairs);
        history->count = history->pairs ? count : 0;
    }
    for (size_t i = 0; i < history->count; i++) {
        struct rt_history_pair pair = history->pairs[i];
        pair.a = word32(walk, pair.a);
        pair.b = word32(walk, pair.b);
        pair.weight = real(walk, pair.weight);
        require(walk, pair.a < pair.b && pair.b < racks && pair.weight > 0 &&
                          pair.weight <= history->total);
        if (walk->from)
            history->pairs[i] = pair;
    }
}

static void walk_version_2(struct walk *walk, struct rt_learned *learned, unsigned k)
{
    for (int i = 0; i < 3; i++)
        learned->last_distances[i] = real(walk, learned->last_distances[i]);
    learned->largest_total = real(walk, learned->largest_total);
    learned->trial = word32(walk, learned->trial);
    learned->record = real(walk, learned->record);
    walk_candidate(walk, &learned->candidates[RT_UNAPPLIED], k, learned->racks);
    learned->unapplied_half_life = word32(walk, learned->unapplied_half_life);
}

/* A refused offer was not stored. Its credit was, and brings an offer again. */
static void migrate_version_1(struct rt_learned *learned)
{
    learned->noise = VERSION_1_NOISE;
    for (int i = 0; i < 3; i++) {
        learned->last_distances[i] = VERSION_1_NOISE;
        learned->largest_total = fmax(learned->largest_total, learned->last_totals[i]);
    }
}

static void walk_learned(struct walk *walk, struct rt_learned *learned, unsigned k,
                         enum rt_policy *policy)
{
    walk->version = word32(walk, SNAPSHOT_VERSION);
    require(walk, walk->version >= 1 && walk->version <= SNAPSHOT_VERSION);
    require(walk, word32(walk, k) == k);
    *policy = (enum rt_policy)word32(walk, *policy);
    learned->racks = word32(walk, learned->racks);
    learned->provisional = word32(walk, learned->provisional);
    learned->unapplied = word32(walk, learned->unapplied);
    learned->settling = word32(walk, learned->settling);
    learned->windows = word(walk, learned->windows, 8);
    learned->mean_cost = real(walk, learned->mean_cost);
    learned->last_mean_hops = real(walk, learned->last_mean_hops);
    learned->medium_windows = real(walk, learned->medium_windows);
    for (int i = 0; i < 3; i++) {
        learned->last_costs[i] = real(walk, learned->last_costs[i]);
        learned->last_totals[i] = real(walk, learned->last_totals[i]);
    }
    walk_wiring(walk, &learned->wiring, k, learned->racks);
    require(walk, learned->wiring != NULL);

    for (int i = 0; i < RT_HORIZONS; i++) {
        walk_history(walk, &learned->horizons[i], learned->racks);
        walk_candidate(walk, &learned->candidates[i], k, learned->racks);
    }
    learned->noise = real(walk, learned->noise);
    walk_history(walk, &learned->since_rebuild, learned->racks);
    learned->cost_since_rebuild = real(walk, learned->cost_since_rebuild);
    if (walk->version == 1)
        migrate_version_1(learned);
    else
        walk_version_2(walk, learned, k);
    require(walk, learned->noise >= 0 && learned->noise <= 1 && learned->largest_total >= 0);
}

/* A walk stores into the fields that it passes, so it gets a shallow copy of them. */
static rt_status walk_out(struct walk *walk, const struct rt_controller *controller)
{
    struct rt_learned learned = controller->learned;
    enum rt_policy policy = controller->options.policy;
    walk_learned(walk, &learned, controller->build.k, &policy);
    return walk->status;
}

rt_status rt_controller_save(const struct rt_controller *controller, void **bytes, size_t *size)
{
    struct walk measure = {0};
    if (walk_out(&measure, controller))
        return measure.status;
    struct walk write = {.to = malloc(measure.offset)};
    if (!write.to)
        return RT_NO_MEMORY;
    if (walk_out(&write, controller)) {
        free(write.to);
        return write.status;
    }
    *bytes = write.to;
    *size = write.offset;
    return RT_OK;
}

rt_status rt_controller_load(const struct rt_controller_options *options, const void *bytes,
                             size_t size, struct rt_controller **controller)
{
    if (!bytes)
        return RT_INVALID;
    struct rt_controller *loaded;
    rt_status status = rt_controller_new(options, &loaded);
    if (status)
        return status;
    rt_learned_clear(&loaded->learned);

    struct walk read = {.from = bytes, .size = size};
    enum rt_policy policy = RT_PAYBACK;
    walk_learned(&read, &loaded->learned, loaded->build.k, &policy);
    if (!require(&read, read.offset == size)) {
        rt_controller_free(loaded);
        return read.status;
    }
    if (policy != loaded->options.policy)
        rt_learned_clear_credit(&loaded->learned);
    *controller = loaded;
    return RT_OK;
}
