// SPDX-License-Identifier: MIT
/* The start from clusters. Racks are paired off level by level. Then, from the coarsest level down,
 * the clusters are the leaves of a tree of joints without traffic: each leaf splits in two under a
 * new joint, and the tree is annealed. Last, racks rise to take the places of the joints. */
#include "optimizer/renumber/starts.h"

#include "optimizer/renumber/anneal.h"
#include "optimizer/renumber/clusters.h"
#include "optimizer/renumber/parents.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_LEVELS = 64 };
/* Shares of a typical cluster's traffic: warm enough to mend a level, too cool to undo the last. */
static const double HOT = 0.05, COLD = 0.01;

struct hierarchy {
    struct rt_pace *pace;
    /* Clusters follow `flat`; racks rise by their traffic in `graph`. */
    const struct rt_peers *graph;
    struct rt_peers flat;
    unsigned k;
    struct rt_random *random;

    /* Level 0 is the racks. Cluster c of a level is part of groups[level][c] in the next. */
    unsigned top_level;
    uint32_t clusters[MAX_LEVELS];
    uint32_t *groups[MAX_LEVELS];

    /* With c clusters, the parents of c - 1 joints and then of the clusters. */
    uint32_t *tree;
    uint32_t *scratch;
};

/* A copy of `graph` in which pairs of quiet racks weigh more. Quiet racks reveal clusters that the
 * noise between busy ones would hide. A little jitter makes each call's clusters differ. */
static bool flatten(const struct rt_peers *graph, struct rt_random *random, struct rt_peers *flat)
{
    struct rt_whole_pair *pairs = rt_peers_list_pairs(graph);
    double *scales = calloc(graph->racks, sizeof *scales);
    bool allocated = pairs && scales;
    if (allocated) {
        size_t count = rt_peers_pairs(graph);
        double total = 1;
        for (uint32_t rack = 0; rack < graph->racks; rack++)
            scales[rack] =
                pow((double)graph->traffic[rack] + 1, -0.3) * (1 + 0.2 * rt_random_share(random));
        for (const struct rt_whole_pair *pair = pairs; pair < pairs + count; pair++)
            total += (double)pair->weight * scales[pair->a] * scales[pair->b];
        double room = 0x1p58 / graph->racks / total;
        for (struct rt_whole_pair *pair = pairs; pair < pairs + count; pair++)
            pair->weight =
                (int64_t)(room * (double)pair->weight * scales[pair->a] * scales[pair->b]);
        allocated = rt_peers_init(flat, graph->racks, pairs, count);
    }
    free(pairs);
    free(scales);
    return allocated;
}

static bool coarsen(struct hierarchy *hierarchy)
{
    struct rt_peers coarse = {0};
    const struct rt_peers *graph = &hierarchy->flat;
    hierarchy->clusters[0] = graph->racks;
    while (graph->racks > 1 && rt_pace_goes_on(hierarchy->pace)) {
        uint32_t *groups = calloc(graph->racks, sizeof *groups);
        uint32_t count = groups ? rt_pair_off(graph, groups) : 0;
        hierarchy->groups[hierarchy->top_level++] = groups;
        hierarchy->clusters[hierarchy->top_level] = count;
        struct rt_peers coarser;
        if (!rt_pace_check_memory(hierarchy->pace,
                                  count > 0 && rt_peers_contract(&coarser, count, graph, groups)))
            break;
        rt_peers_release(&coarse);
        coarse = coarser;
        graph = &coarse;
    }
    bool finished = graph->racks == 1;
    rt_peers_release(&coarse);
    return finished;
}

/* Turns the tree of the level above into one for `level`. */
static void split_clusters(struct hierarchy *hierarchy, unsigned level)
{
    uint32_t coarse = hierarchy->clusters[level + 1], fine = hierarchy->clusters[level];
    uint32_t *tree = hierarchy->tree, *leaves = tree + fine - 1, joints = coarse - 1;
    uint32_t *parent_of = hierarchy->scratch, *first_half = hierarchy->scratch + coarse;
    if (joints > 0)
        rt_reroot(tree, 0);
    for (uint32_t group = 0; group < coarse; group++) {
        parent_of[group] = tree[joints + group];
        first_half[group] = RT_NONE;
    }
    for (uint32_t cluster = 0; cluster < fine; cluster++) {
        uint32_t group = hierarchy->groups[level][cluster];
        if (first_half[group] == RT_NONE) {
            first_half[group] = cluster;
            leaves[cluster] = parent_of[group];
        } else {
            tree[joints] = parent_of[group];
            leaves[cluster] = leaves[first_half[group]] = joints++;
        }
    }
}

static void anneal_level(struct hierarchy *hierarchy, unsigned level, double share)
{
    uint32_t clusters = hierarchy->clusters[level], *leaf_of = hierarchy->scratch;
    for (uint32_t rack = 0; rack < hierarchy->graph->racks; rack++) {
        uint32_t cluster = rack;
        for (unsigned below = 0; below < level; below++)
            cluster = hierarchy->groups[below][cluster];
        leaf_of[rack] = clusters - 1 + cluster;
    }
    struct rt_peers graph;
    if (!rt_pace_check_memory(hierarchy->pace, rt_peers_contract(&graph, 2 * clusters - 1,
                                                                 &hierarchy->flat, leaf_of)))
        return;
    struct rt_rules rules = {.graph = &graph, .k = hierarchy->k, .first_stub = clusters - 1};
    double traffic = rt_peers_typical_traffic(&graph);
    struct rt_chain chain = {.hot = HOT * traffic, .cold = COLD * traffic};
    if (rt_pace_check_memory(hierarchy->pace, rt_walk_init(&chain.walk, &rules,
                                                           rt_random_bits(hierarchy->random)))) {
        rt_walk_start(&chain.walk, hierarchy->tree);
        rt_anneal(hierarchy->pace, share, &chain, 1);
        memcpy(hierarchy->tree, chain.walk.best_parents, graph.racks * sizeof *hierarchy->tree);
        rt_walk_release(&chain.walk);
    }
    rt_peers_release(&graph);
}

/* Fills the empty place `hole` as in a heap: the busiest rack just below rises, and so on down. */
static void fill(const struct rt_levels *levels, uint32_t *held, const int64_t *traffic,
                 uint32_t hole)
{
    for (;;) {
        uint32_t best = RT_NONE;
        for (uint32_t i = levels->first_child[hole]; i < levels->first_child[hole + 1]; i++)
            if (held[i] != RT_NONE && (best == RT_NONE || traffic[held[i]] > traffic[held[best]]))
                best = i;
        held[hole] = best == RT_NONE ? RT_NONE : held[best];
        if (best == RT_NONE)
            return;
        hole = best;
    }
}

static bool replace_joints(struct hierarchy *hierarchy, uint32_t *parents)
{
    uint32_t racks = hierarchy->graph->racks, joints = racks - 1, *held = hierarchy->scratch;
    struct rt_levels levels;
    if (!rt_levels_init(&levels, hierarchy->tree, joints + racks))
        return false;
    for (uint32_t i = joints + racks; i-- > 0;) {
        if (levels.order[i] < joints)
            fill(&levels, held, hierarchy->graph->traffic, i);
        else
            held[i] = levels.order[i] - joints;
    }
    parents[held[0]] = RT_NONE;
    for (uint32_t i = 0; i < joints + racks; i++)
        for (uint32_t child = levels.first_child[i]; child < levels.first_child[i + 1]; child++)
            if (held[child] != RT_NONE)
                parents[held[child]] = held[i];
    rt_levels_release(&levels);
    return true;
}

static void refine(struct hierarchy *hierarchy, double share)
{
    /* What is left of the job is `left`, and a level's part of it grows with its clusters. */
    double parts = 0, left = 1;
    for (unsigned level = 1; level < hierarchy->top_level; level++)
        parts += sqrt(hierarchy->clusters[level]);
    hierarchy->tree[0] = RT_NONE;
    for (unsigned level = hierarchy->top_level; level-- > 0;) {
        split_clusters(hierarchy, level);
        if (level == 0 || hierarchy->clusters[level] < 4 || !rt_pace_goes_on(hierarchy->pace))
            continue;
        double part = share * sqrt(hierarchy->clusters[level]) / parts;
        anneal_level(hierarchy, level, part / left);
        left -= part;
    }
}

bool rt_start_from_clusters(struct rt_pace *pace, double share, const struct rt_peers *graph,
                            unsigned k, struct rt_random *random, uint32_t *parents)
{
    struct hierarchy hierarchy = {
        .pace = pace,
        .graph = graph,
        .k = k,
        .random = random,
        .tree = calloc(2 * (size_t)graph->racks, sizeof *hierarchy.tree),
        .scratch = calloc(2 * (size_t)graph->racks, sizeof *hierarchy.scratch),
    };
    bool built = rt_pace_check_memory(pace, hierarchy.tree && hierarchy.scratch &&
                                                flatten(graph, random, &hierarchy.flat)) &&
                 coarsen(&hierarchy);
    if (built) {
        refine(&hierarchy, share);
        built =
            rt_pace_check_memory(pace, rt_root_at_centre(hierarchy.tree, 2 * graph->racks - 1) &&
                                           replace_joints(&hierarchy, parents));
    }
    for (unsigned level = 0; level < hierarchy.top_level; level++)
        free(hierarchy.groups[level]);
    rt_peers_release(&hierarchy.flat);
    free(hierarchy.tree);
    free(hierarchy.scratch);
    return built;
}
