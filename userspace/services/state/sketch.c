// SPDX-License-Identifier: MIT
#include "userspace/services/state/sketch.h"

#include "userspace/base/memory.h"
#include "userspace/model/demand.h"

#include <stdlib.h>

enum { MOST_PAIRS = 4096, WHOLE_TOTAL = 1 << 30 };

static int heavier_first(const void *left, const void *right)
{
    const struct rt_pair *one = left, *other = right;
    if (one->weight != other->weight)
        return one->weight > other->weight ? -1 : 1;
    if (one->a != other->a)
        return one->a < other->a ? -1 : 1;
    return (one->b > other->b) - (one->b < other->b);
}

struct sketch sketch_of(const struct rt_demand *demand)
{
    size_t count;
    const struct rt_pair *given = rt_demand_pairs(demand, &count);
    struct rt_pair *pairs = allocate(count, sizeof *pairs);
    for (size_t i = 0; i < count; i++)
        pairs[i] = given[i];
    qsort(pairs, count, sizeof *pairs, heavier_first);
    count = count < MOST_PAIRS ? count : MOST_PAIRS;
    struct sketch sketch = {.numbers = allocate(3 * count, sizeof *sketch.numbers)};
    for (size_t i = 0; i < count; i++) {
        sketch.numbers[sketch.count++] = pairs[i].a;
        sketch.numbers[sketch.count++] = pairs[i].b;
        sketch.numbers[sketch.count++] =
            (int64_t)(pairs[i].weight / rt_demand_total(demand) * WHOLE_TOTAL);
    }
    free(pairs);
    return sketch;
}

void sketch_clear(struct sketch *sketch)
{
    free(sketch->numbers);
    *sketch = (struct sketch){0};
}

struct rt_demand *sketch_demand(const struct sketch *sketch, uint32_t racks)
{
    struct rt_demand *demand;
    require_ok(rt_demand_new(racks, &demand));
    for (size_t i = 0; i + 2 < sketch->count; i += 3) {
        const int64_t *pair = &sketch->numbers[i];
        if ((uint64_t)pair[0] < racks && (uint64_t)pair[1] < racks && pair[2] > 0)
            require_ok(
                rt_demand_add(demand, (uint32_t)pair[0], (uint32_t)pair[1], (rt_weight)pair[2]));
    }
    return demand;
}
