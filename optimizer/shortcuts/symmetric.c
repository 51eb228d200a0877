// SPDX-License-Identifier: MIT
/* Searches wirings that look the same after turning: the racks form rings of g, and a link from
 * place i of one ring to place i + shift of another is there for every i. That leaves g times fewer
 * links to choose and g times fewer searches to run, and a ring's racks are the bits of one word.
 */
#include "optimizer/shortcuts/symmetric.h"

#include "optimizer/shortcuts/cooling.h"
#include "optimizer/shortcuts/vector.h"

#include <math.h>

enum { MAX_TURNS = 64, MAX_RINGS = 48, MAX_DEGREE = 16, SLICES = 40 };
/* Of the weights of all pairs, the standard deviation over the mean. */
static const double MOST_UNEVEN = 0.6;
/* The temperature starts at this many hops for each rack, and loses this share of that. */
static const double FIRST_HEAT = 0.01;
static const double COOLING = 0.8;

typedef uint64_t four_words __attribute__((vector_size(32), may_alias));

struct end {
    uint16_t mate, shift;
};

/* A port that is its own mate links opposite places of its ring, or with no shift is free. */
struct pattern {
    uint32_t turns, rings, degree;
    uint64_t hops; /* from one rack of each ring to all racks */
    struct end ends[MAX_RINGS * MAX_DEGREE];
};

static bool divides(const struct rt_panel *panel, uint32_t turns)
{
    return panel->racks % turns == 0 && panel->racks / turns <= MAX_RINGS && panel->racks > turns;
}

bool rt_suits_symmetry(const struct rt_hunt *hunt)
{
    const struct rt_panel *panel = &hunt->blank;
    const struct rt_peers *peers = &hunt->peers;
    bool possible = false;
    for (uint32_t turns = 3; turns <= MAX_TURNS; turns++)
        possible |= divides(panel, turns);
    if (!possible || panel->degree < 3 || panel->degree > MAX_DEGREE ||
        panel->racks <= 2 * panel->degree || memchr(panel->fixed, true, panel->ports))
        return false;
    double squares = 0, pairs = (double)panel->racks * (panel->racks - 1);
    for (size_t i = 0; i < peers->first[panel->racks]; i++)
        squares += (double)peers->edges[i].weight * (double)peers->edges[i].weight;
    double mean = 2 * (double)peers->total / pairs;
    return squares / pairs < mean * mean * (1 + MOST_UNEVEN * MOST_UNEVEN);
}

/* Gives up once the sum passes `most`. rows[ring][source] has the places that a source reaches. */
RT_INLINE uint64_t count_hops(const struct pattern *pattern, uint64_t most, uint64_t *steps)
{
    four_words rows[2][MAX_RINGS * MAX_RINGS / 4];
    const uint32_t rings = pattern->rings, turns = pattern->turns, width = (rings + 3) / 4;
    const uint64_t places = ~0ULL >> (64 - turns), all = (uint64_t)rings * rings * turns;
    memset(rows[0], 0, (size_t)rings * width * sizeof(four_words));
    for (uint32_t ring = 0; ring < rings; ring++)
        rows[0][ring * width + ring / 4][ring % 4] = 1;
    uint64_t hops = 0;
    for (uint64_t level = 0, reached = rings, before = 0; reached < all; level++) {
        hops += all - reached;
        if (hops > most || reached == before)
            return UINT64_MAX;
        before = reached;
        reached = 0;
        const four_words *below = rows[level % 2];
        for (uint32_t ring = 0; ring < rings; ring++) {
            const struct end *ends = &pattern->ends[ring * pattern->degree];
            for (uint32_t word = 0; word < width; word++) {
                four_words row = below[ring * width + word];
                for (uint32_t i = 0; i < pattern->degree; i++) {
                    four_words far = below[ends[i].mate / MAX_DEGREE * width + word];
                    row |= far >> ends[i].shift | far << ((turns - ends[i].shift) & 63);
                }
                rows[(level + 1) % 2][ring * width + word] = row &= places;
                reached += (uint64_t)(__builtin_popcountll(row[0]) + __builtin_popcountll(row[1]) +
                                      __builtin_popcountll(row[2]) + __builtin_popcountll(row[3]));
            }
        }
        *steps += 4 + rings * width * (pattern->degree + 3) / 4;
    }
    return hops;
}

/* A port is named ring × MAX_DEGREE + i, which makes its ring quick to find. */
static struct end *end_of(struct pattern *pattern, uint32_t port)
{
    return &pattern->ends[port / MAX_DEGREE * pattern->degree + port % MAX_DEGREE];
}

static uint32_t port_at(const struct pattern *pattern, uint32_t index)
{
    return index / pattern->degree * MAX_DEGREE + index % pattern->degree;
}

static void link_ports(struct pattern *pattern, uint32_t p, uint32_t q, struct rt_random *random)
{
    uint32_t turns = pattern->turns, shift = rt_random_below(random, turns);
    if (p == q)
        shift = turns % 2 ? 0 : turns / 2;
    *end_of(pattern, q) = (struct end){(uint16_t)p, (uint16_t)((turns - shift) % turns)};
    *end_of(pattern, p) = (struct end){(uint16_t)q, (uint16_t)shift};
}

/* Gives one link another shift, or swaps the ends of two. */
static void change(struct pattern *pattern, struct rt_random *random)
{
    uint32_t ports = pattern->rings * pattern->degree;
    uint32_t p = port_at(pattern, rt_random_below(random, ports));
    uint32_t loose_p = end_of(pattern, p)->mate, q = loose_p;
    if (rt_random_below(random, 2))
        q = port_at(pattern, rt_random_below(random, ports));
    uint32_t loose_q = end_of(pattern, q)->mate;
    if (q != loose_p && (loose_p != p || loose_q != q))
        link_ports(pattern, loose_p != p ? loose_p : loose_q, loose_q != q ? loose_q : loose_p,
                   random);
    if (p == q && loose_p != p)
        link_ports(pattern, loose_p, loose_p, random);
    link_ports(pattern, p, q, random);
}

RT_INLINE void anneal(struct pattern *best, uint64_t seed, uint64_t steps)
{
    struct rt_random random = {seed};
    struct pattern now = *best, next;
    uint32_t ports = now.rings * now.degree;
    size_t bytes = offsetof(struct pattern, ends) + ports * sizeof *now.ends;
    for (uint32_t i = 0; i < ports; i += 2)
        link_ports(&now, port_at(&now, i), port_at(&now, i + 1 < ports ? i + 1 : i), &random);
    now.hops = best->hops = UINT64_MAX;
    double hot = FIRST_HEAT * now.rings * now.turns;
    for (uint64_t spent = 0; spent < steps; spent += 20) {
        double temperature = hot * (1 - COOLING * (double)spent / (double)steps);
        uint64_t slack = (uint64_t)(temperature * rt_draw_exponential(&random));
        uint64_t most = now.hops == UINT64_MAX ? now.hops : now.hops + slack;
        memcpy(&next, &now, bytes);
        change(&next, &random);
        next.hops = count_hops(&next, most, &spent);
        if (next.hops <= most)
            memcpy(&now, &next, bytes);
        if (now.hops < best->hops)
            memcpy(best, &now, bytes);
    }
}

RT_WIDE static void anneal_wide(struct pattern *best, uint64_t seed, uint64_t steps)
{
    anneal(best, seed, steps);
}

static void unfold(const struct pattern *pattern, struct rt_panel *panel)
{
    for (uint32_t i = 0; i < pattern->rings * pattern->degree; i++)
        for (uint32_t place = 0; place < pattern->turns; place++) {
            struct end end = pattern->ends[i];
            uint32_t a = i / pattern->degree * pattern->turns + place;
            uint32_t b =
                end.mate / MAX_DEGREE * pattern->turns + (place + end.shift) % pattern->turns;
            if (a != b && !rt_panel_links_between(panel, a, b))
                rt_panel_link_racks(panel, a, b);
        }
}

/* Every size of ring gets a run, and then mostly those that have done best. */
static uint32_t choose_turns(const struct rt_panel *panel, const double *least_hops, uint32_t *runs)
{
    uint32_t chosen = 0;
    double most = -1;
    for (uint32_t turns = MAX_TURNS; turns >= 3; turns--) {
        if (!divides(panel, turns))
            continue;
        double rank = 1;
        for (uint32_t other = 3; other <= MAX_TURNS; other++)
            rank += least_hops[other] < least_hops[turns];
        double claim = runs[turns] ? 1 / (rank * rank * runs[turns]) : 2;
        chosen = claim > most ? turns : chosen;
        most = fmax(most, claim);
    }
    runs[chosen]++;
    return chosen;
}

void rt_link_symmetrically(struct rt_hunt *hunt, double share)
{
    const struct rt_panel *blank = &hunt->blank;
    int count = rt_hunt_walks(hunt);
    struct pattern best = {0}, *patterns = calloc((size_t)count, sizeof *patterns);
    double least_hops[MAX_TURNS + 1], least = INFINITY;
    uint32_t runs[MAX_TURNS + 1] = {0};
    for (uint32_t turns = 0; turns <= MAX_TURNS; turns++)
        least_hops[turns] = INFINITY;
    rt_pace_check_memory(&hunt->pace, patterns);
    double slice = fmin(2e8, share * rt_pace_expected_steps(&hunt->pace) / SLICES + 1000);
    for (struct rt_phase phase = rt_pace_phase(&hunt->pace, share, slice);
         patterns && rt_phase_next(&phase);) {
        uint64_t seed = rt_random_bits(&hunt->random), steps = phase.steps / (unsigned)count;
        for (int i = 0; i < count; i++) {
            uint32_t turns = choose_turns(blank, least_hops, runs);
            patterns[i] = (struct pattern){turns, blank->racks / turns, .degree = blank->degree};
        }
#pragma omp parallel for num_threads(count < hunt->pace.threads ? count : hunt->pace.threads)
        for (int i = 0; i < count; i++)
            if (RT_RUNS_WIDE)
                anneal_wide(&patterns[i], rt_mix(seed + (unsigned)i), steps);
            else
                anneal(&patterns[i], rt_mix(seed + (unsigned)i), steps);
        for (const struct pattern *found = patterns; found < patterns + count; found++) {
            double hops = found->hops == UINT64_MAX ? INFINITY : (double)found->hops * found->turns;
            least_hops[found->turns] = fmin(least_hops[found->turns], hops);
            if (hops < least)
                best = *found;
            least = fmin(least, hops);
        }
    }
    rt_panel_copy(&hunt->trial, blank);
    unfold(&best, &hunt->trial);
    free(patterns);
}
