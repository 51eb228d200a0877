// SPDX-License-Identifier: MIT
#include "optimizer/dp/plan.h"

#include "optimizer/racktree.h"

/* Until they are placed in the plan, layers go by these names: FOREST + t is F_t, at most t trees;
 * ROOTED + t is G_t, a root and at most t trees; OPEN is all of a routing-based tree but its last
 * child. */
enum { FOREST = 0, ROOTED = RT_MAX_K, OPEN = 2 * RT_MAX_K, NAMES, TREE = FOREST + 1 };

struct planner {
    int k;
    bool routing_based;
    bool needed[NAMES];
    int position[NAMES]; /* from 1 */
    struct rt_dp_plan *plan;
};

static struct rt_dp_layer bare_layer(int trees, bool has_root)
{
    return (struct rt_dp_layer){.same = RT_DP_NO_LAYER,
                                .root_first = RT_DP_NO_LAYER,
                                .root_last = RT_DP_NO_LAYER,
                                .has_root = has_root,
                                .trees = (unsigned)trees};
}

static void add_product(struct rt_dp_layer *layer, int left, int right)
{
    layer->product[layer->products++] = (struct rt_dp_product){left, right};
}

static struct rt_dp_layer forest(int trees)
{
    struct rt_dp_layer layer = bare_layer(trees, false);
    layer.same = FOREST + (trees + 1) / 2;
    add_product(&layer, FOREST + trees / 2, layer.same);
    return layer;
}

static struct rt_dp_layer rooted(int trees)
{
    struct rt_dp_layer layer = bare_layer(trees, true);
    if (trees == 1) {
        layer.root_first = layer.root_last = TREE;
    } else if (trees == 2) {
        /* Either a tree comes last or the root does, which saves a product. */
        add_product(&layer, ROOTED + 1, TREE);
        layer.root_last = FOREST + 2;
    } else {
        add_product(&layer, ROOTED + trees / 2, FOREST + (trees + 1) / 2);
        add_product(&layer, FOREST + (trees + 1) / 2, ROOTED + trees / 2);
    }
    return layer;
}

/* A routing-based tree is F_1 ⊗ G_(k-2) ⊗ F_1, where either F_1 may be empty. */
static struct rt_dp_layer routing_based(int name, int k)
{
    struct rt_dp_layer layer = bare_layer(name == TREE ? k : k - 1, true);
    if (name == TREE) {
        layer.same = OPEN;
        add_product(&layer, OPEN, TREE);
    } else if (k == 2) {
        layer.root_last = TREE;
    } else {
        layer.same = ROOTED + k - 2;
        add_product(&layer, TREE, layer.same);
    }
    return layer;
}

static struct rt_dp_layer define(const struct planner *planner, int name)
{
    if (planner->routing_based && (name == TREE || name == OPEN))
        return routing_based(name, planner->k);
    if (name == TREE)
        return rooted(planner->k);
    return name > ROOTED ? rooted(name - ROOTED) : forest(name - FOREST);
}

/* Every field of `layer` that refers to another layer. Returns how many there are. */
static int references(struct rt_dp_layer *layer, int *fields[7])
{
    int count = 0, *terms[] = {&layer->same, &layer->root_first, &layer->root_last};
    for (int i = 0; i < 3; i++)
        if (*terms[i] != RT_DP_NO_LAYER)
            fields[count++] = terms[i];
    for (int i = 0; i < layer->products; i++) {
        fields[count++] = &layer->product[i].left;
        fields[count++] = &layer->product[i].right;
    }
    return count;
}

static void need(struct planner *planner, int name)
{
    if (planner->needed[name])
        return;
    planner->needed[name] = true;
    struct rt_dp_layer layer = define(planner, name);
    int *fields[7];
    for (int i = references(&layer, fields); i-- > 0;)
        need(planner, *fields[i]);
}

static void place(struct planner *planner, int name)
{
    if (name == RT_DP_NO_LAYER || !planner->needed[name] || planner->position[name])
        return;
    struct rt_dp_layer layer = define(planner, name);
    place(planner, layer.same);
    planner->plan->layer[planner->plan->layers++] = layer;
    planner->position[name] = planner->plan->layers;
}

void rt_dp_plan(unsigned k, bool routing_based, struct rt_dp_plan *plan)
{
    struct planner planner = {.k = (int)k, .routing_based = routing_based, .plan = plan};
    plan->layers = 0;
    need(&planner, TREE);
    for (int name = TREE; name < NAMES; name++)
        place(&planner, name);
    plan->tree = planner.position[TREE] - 1;
    for (int layer = 0; layer < plan->layers; layer++) {
        int *fields[7];
        for (int i = references(&plan->layer[layer], fields); i-- > 0;)
            *fields[i] = planner.position[*fields[i]] - 1;
    }
}

int rt_dp_products(const struct rt_dp_plan *plan)
{
    int products = 0;
    for (int layer = 0; layer < plan->layers; layer++)
        products += plan->layer[layer].products;
    return products;
}
