// SPDX-License-Identifier: MIT
#include "tests/support/traffic_patterns.h"

#include "tests/support/demands.h"

#include <math.h>
#include <stdlib.h>

static void *zeroed(size_t count, size_t size)
{
    void *items = calloc(count, size);
    if (!items)
        abort();
    return items;
}

static double log_normal(struct rt_random *random, double sigma)
{
    double radius = sqrt(-2 * log(1 - rt_random_share(random)));
    return exp(sigma * radius * cos(2 * M_PI * rt_random_share(random)));
}

/* Of the racks in the places a and b of a random order. */
static double share_of(struct rt_random *random, enum pattern_kind kind, uint32_t racks, uint32_t a,
                       uint32_t b)
{
    double background = 0.1 / racks / (racks - 1), hot_racks = 2 * ceil(sqrt(racks));
    switch (kind) {
    case PATTERN_HOT_PAIRS:
        return background + (a / 2 == b / 2 && a < hot_racks ? 0.9 / hot_racks : 0);
    case PATTERN_PARTNERS:
        return background + (a / 2 == b / 2 ? 0.9 / racks : 0);
    case PATTERN_CLUSTERS:
        return background + (a / 4 == b / 4 ? 0.3 / racks : 0);
    case PATTERN_HUBS:
        return 1.0 / (a + 1) / (b + 1);
    default:
        return log_normal(random, 2);
    }
}

struct pattern pattern_new(struct rt_random *random, enum pattern_kind kind, uint32_t racks)
{
    uint32_t *places = zeroed(racks, sizeof *places);
    for (uint32_t rack = 0; rack < racks; rack++) {
        uint32_t other = rt_random_below(random, rack + 1);
        places[rack] = places[other];
        places[other] = rack;
    }
    struct pattern pattern = {racks, zeroed((size_t)racks * racks, sizeof(double))};
    double sum = 0;
    for (uint32_t src = 0; src < racks; src++)
        for (uint32_t dst = 0; dst < racks; dst++) {
            sum += src == dst ? 0 : share_of(random, kind, racks, places[src], places[dst]);
            pattern.cumulative[src * racks + dst] = sum;
        }
    free(places);
    return pattern;
}

void pattern_free(struct pattern *pattern)
{
    free(pattern->cumulative);
}

static uint32_t draw(const struct pattern *pattern, struct rt_random *random)
{
    uint32_t low = 0, high = pattern->racks * pattern->racks - 1;
    double point = rt_random_share(random) * pattern->cumulative[high];
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (pattern->cumulative[middle] > point)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

static struct rt_demand *demand_of(const double *weights, uint32_t racks)
{
    struct rt_demand *demand = empty_demand(racks);
    for (uint32_t cell = 0; cell < racks * racks; cell++)
        if (weights[cell] > 0 &&
            rt_demand_add(demand, cell / racks, cell % racks, ceil(weights[cell])) != RT_OK)
            abort();
    return demand;
}

struct rt_demand *pattern_window(const struct pattern *pattern, struct rt_random *random,
                                 size_t flows, bool bytes)
{
    double *weights = zeroed((size_t)pattern->racks * pattern->racks, sizeof *weights);
    for (size_t i = 0; i < flows; i++) {
        uint32_t cell = draw(pattern, random);
        weights[cell] += bytes ? 1e5 * log_normal(random, 1) : 1;
    }
    struct rt_demand *window = demand_of(weights, pattern->racks);
    free(weights);
    return window;
}

struct rt_demand *pattern_demand(const struct pattern *pattern)
{
    uint32_t cells = pattern->racks * pattern->racks;
    double *weights = zeroed(cells, sizeof *weights);
    for (uint32_t cell = 1; cell < cells; cell++)
        weights[cell] = 1e7 * (pattern->cumulative[cell] - pattern->cumulative[cell - 1]) /
                        pattern->cumulative[cells - 1];
    struct rt_demand *demand = demand_of(weights, pattern->racks);
    free(weights);
    return demand;
}
