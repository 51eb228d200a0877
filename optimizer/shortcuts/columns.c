// SPDX-License-Identifier: MIT
#include "optimizer/shortcuts/columns.h"

#include "optimizer/shortcuts/vector.h"

/* Greedily: the next source is the rack with the most weight that no source has yet. */
static void choose_sources(struct rt_columns *columns, const struct rt_peers *peers, bool both_ways,
                           double neglect, int64_t *left, uint32_t *column_of)
{
    memcpy(left, peers->traffic, peers->racks * sizeof *left);
    memset(column_of, 0xff, peers->racks * sizeof *column_of);
    while ((double)(peers->total - columns->total) > neglect * (double)peers->total) {
        uint32_t best = 0;
        for (uint32_t rack = 1; rack < peers->racks; rack++)
            best = left[rack] > left[best] ? rack : best;
        columns->total += left[best];
        left[best] = 0;
        for (size_t i = peers->first[best]; i < peers->first[best + 1]; i++)
            left[peers->edges[i].peer] -= peers->edges[i].weight;
        columns->racks[column_of[best] = columns->count++] = best;
    }
    for (uint32_t rack = 0; both_ways && rack < peers->racks; rack++)
        if (column_of[rack] == RT_NONE && peers->traffic[rack] > 0)
            columns->racks[column_of[rack] = columns->count++] = rack;
    columns->words = columns->count <= 128 ? 2 : (columns->count + 255) / 256 * 4;
}

static void fill_cells(struct rt_columns *columns, const struct rt_peers *peers,
                       const uint32_t *column_of)
{
    columns->only_weight = peers->total > 0 ? (int32_t)peers->edges[0].weight : 0;
    for (uint32_t column = 0; column < columns->count; column++) {
        uint32_t source = columns->racks[column];
        for (size_t i = peers->first[source]; i < peers->first[source + 1]; i++) {
            struct rt_edge edge = peers->edges[i];
            size_t cell = (size_t)edge.peer * columns->words * 64 + column;
            columns->weights[cell] = (int32_t)edge.weight;
            if (column < column_of[edge.peer])
                columns->wanted[cell / 64] |= 1ULL << cell % 64;
            if (edge.weight != columns->only_weight)
                columns->only_weight = 0;
        }
    }
}

bool rt_columns_init(struct rt_columns *columns, const struct rt_peers *peers, bool both_ways,
                     double neglect)
{
    *columns = (struct rt_columns){.racks = calloc(peers->racks, sizeof *columns->racks)};
    int64_t *left = calloc(peers->racks, sizeof *left);
    uint32_t *column_of = calloc(peers->racks, sizeof *column_of);
    if (columns->racks && left && column_of) {
        choose_sources(columns, peers, both_ways, both_ways ? 0 : neglect, left, column_of);
        size_t words = (size_t)peers->racks * columns->words;
        columns->wanted = rt_allocate_lines(words * sizeof *columns->wanted);
        columns->weights = calloc(64 * words, sizeof *columns->weights);
        if (columns->wanted && columns->weights) {
            memset(columns->wanted, 0, words * sizeof *columns->wanted);
            fill_cells(columns, peers, column_of);
        }
    }
    free(left);
    free(column_of);
    return columns->wanted && columns->weights;
}

void rt_columns_release(struct rt_columns *columns)
{
    free(columns->racks);
    free(columns->wanted);
    free(columns->weights);
}
