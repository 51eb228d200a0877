// SPDX-License-Identifier: MIT
/* Whether the capture readers still need a table of their own, beside the one that all else uses.
 */
#include "common/hash_index.h"
#include "tests/support/bench.h"
#include "userspace/base/memory.h"
#include "userspace/formats/captures/sum_table.h"

#include <math.h>

enum { FLOWS = 200000, PACKETS = 5120000, ROUNDS = 5 };

struct flow {
    uint64_t packets, bytes, key[2];
};

static const struct record_shape SHAPE = {.counters = 2, .words = 4};

static size_t sum_in_batches(const struct flow *packets)
{
    struct sum_table table = {0};
    for (size_t i = 0; i < PACKETS; i += SUM_BATCH)
        sum_table_add(&table, SHAPE, &packets[i].packets, SUM_BATCH);
    size_t count = table.count;
    sum_table_free(&table);
    return count;
}

struct search {
    const struct flow *flows, *packet;
};

static bool has_key(const void *sought, uint32_t number)
{
    const struct search *search = sought;
    return memcmp(search->flows[number].key, search->packet->key, sizeof search->packet->key) == 0;
}

static size_t sum_by_index(const struct flow *packets)
{
    struct hash_index index = {0};
    struct flow *flows = allocate(FLOWS, sizeof *flows);
    for (const struct flow *packet = packets; packet < packets + PACKETS; packet++) {
        uint64_t hash = rt_mix(packet->key[0]) ^ packet->key[1];
        struct flow *flow =
            &flows[hash_index_add(&index, hash, has_key, &(struct search){flows, packet})];
        *flow = (struct flow){flow->packets + packet->packets,
                              flow->bytes + packet->bytes,
                              {packet->key[0], packet->key[1]}};
    }
    size_t count = index.count;
    hash_index_clear(&index);
    free(flows);
    return count;
}

static double best_time(size_t (*sum)(const struct flow *), const struct flow *packets,
                        size_t *flows)
{
    double best = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        double began = bench_seconds();
        *flows = sum(packets);
        best = fmin(best, bench_seconds() - began);
    }
    return best;
}

int main(void)
{
    struct rt_random random = {1};
    struct flow *packets = allocate(PACKETS, sizeof *packets);
    for (size_t i = 0; i < PACKETS; i++) {
        uint32_t flow = rt_random_below(&random, FLOWS);
        packets[i] = (struct flow){1, 60, {rt_mix(flow), flow}};
    }
    size_t flows, same_flows;
    double special = best_time(sum_in_batches, packets, &flows);
    double common = best_time(sum_by_index, packets, &same_flows);
    bench_report(flows == same_flows && common >= 1.5 * special,
                 "sum_table on 5 million packets of 200,000 flows",
                 "1.5 times as fast as hash_index", "%.3f s against %.3f s: %.1f times", special,
                 common, common / special);
    free(packets);
    return bench_status();
}
