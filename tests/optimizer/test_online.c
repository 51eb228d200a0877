// SPDX-License-Identifier: MIT
#include "common/random.h"
#include "tests/support/binary_splaynet.h"
#include "tests/support/online_check.h"
#include "tests/support/suite.h"

#include <math.h>
#include <stdlib.h>

/* One request, and the network on either side of it. */
struct step {
    uint32_t src, dst;
    const struct snapshot *before, *after;
    uint64_t rotations;
};

typedef void step_check(const struct step *step, void *context);

static struct rt_online *make(uint32_t racks, struct rt_online_options options)
{
    struct rt_online *online;
    options.size = sizeof options;
    assert_int_equal(rt_online_new(racks, &options, &online), RT_OK);
    return online;
}

/* Mixes fresh pairs with repeats, replies, scans and requests within a rack. */
static void draw(struct rt_random *random, uint32_t racks, struct step *step)
{
    uint32_t src = step->src, dst = step->dst, kind = rt_random_below(random, 10);
    step->src = kind == 0 ? dst : kind <= 2 ? src : rt_random_below(random, racks);
    step->dst = kind == 0   ? src
                : kind == 1 ? dst
                : kind == 2 ? (dst + 1) % racks
                            : rt_random_below(random, racks);
}

/* Serves seeded requests, and after each checks what every algorithm promises, then `check`. */
static void exercise(uint32_t racks, struct rt_online_options options, unsigned requests,
                     step_check *check, void *context)
{
    static struct snapshot snapshots[2];
    struct rt_online *online = make(racks, options);
    struct rt_random random = {racks * 100 + options.k};
    const struct rt_online_totals *totals = rt_online_totals(online);
    struct step step = {0};
    snapshot_take(&snapshots[0], online, racks, options.k);
    check_search_tree(&snapshots[0]);
    for (unsigned i = 1; i <= requests; i++) {
        struct rt_online_totals was = *totals;
        draw(&random, racks, &step);
        assert_int_equal(rt_online_serve(online, step.src, step.dst), RT_OK);
        snapshot_take(&snapshots[i % 2], online, racks, options.k);
        step.before = &snapshots[1 - i % 2];
        step.after = &snapshots[i % 2];
        step.rotations = totals->rotations - was.rotations;

        check_search_tree(step.after);
        check_forwarding(step.after, online);
        check_elements_kept(step.before, step.after);
        uint32_t changed = snapshot_links_changed(step.before, step.after);
        assert_int_equal(totals->requests, i);
        assert_int_equal(totals->routing - was.routing,
                         snapshot_hops(step.before, step.src, step.dst));
        assert_int_equal(totals->links_changed - was.links_changed, changed);
        assert_int_equal(totals->reconfigurations - was.reconfigurations, changed > 0);
        check(&step, context);
    }
    rt_online_free(online);
}

/* Rotations are local: a rack off the request's path forwards by the same rules as before. */
static void check_local(const struct step *step)
{
    uint32_t hops = snapshot_hops(step->before, step->src, step->dst);
    for (uint32_t rack = 0; rack < step->before->racks; rack++) {
        uint32_t detour = snapshot_hops(step->before, step->src, rack) +
                          snapshot_hops(step->before, rack, step->dst);
        assert_true(detour == hops || snapshot_same_rules(step->before, step->after, rack));
    }
}

struct sightings {
    unsigned exceptions, sibling_splays, chain_splays, semi_splays;
};

static void check_splaynet(const struct step *step, void *context)
{
    struct sightings *seen = context;
    const struct rack_view *before = step->before->of, *after = step->after->of;
    check_local(step);
    if (step->src == step->dst) {
        assert_int_equal(step->rotations, 0);
        return;
    }
    assert_int_equal(after[step->dst].parent, step->src);
    for (uint32_t rack = 0; rack < step->after->racks; rack++)
        seen->exceptions += after[rack].exception_count > 0;

    /* Where the destination was one or two above the source, the first rotation can be seen. */
    uint32_t parent = before[step->src].parent;
    if (parent == step->dst) {
        assert_int_equal(step->rotations, 1);
        seen->semi_splays++;
    } else if (parent != RT_NONE && before[parent].parent == step->dst) {
        assert_in_range(step->rotations, 1, 2);
        seen->sibling_splays += step->rotations == 1;
        seen->chain_splays += step->rotations == 2;
    }
}

static void splaynet_keeps_its_promises_for_every_k(void **state)
{
    (void)state;
    struct sightings seen = {0};
    for (unsigned k = RT_MIN_K; k <= RT_MAX_K; k++) {
        struct rt_online_options options = {.k = k, .elements = k % 3};
        exercise(k + 8, options, 20, check_splaynet, &seen);
    }
    exercise(SNAPSHOT_RACKS, (struct rt_online_options){.k = 64}, 40, check_splaynet, &seen);
    for (uint32_t racks = 1; racks <= 8; racks++)
        for (unsigned k = 2; k <= 5; k++)
            exercise(racks, (struct rt_online_options){.k = k}, 100, check_splaynet, &seen);
}

static void long_runs_meet_every_rotation_and_exceptions(void **state)
{
    (void)state;
    static const unsigned ks[] = {2, 3, 4, 7};
    for (enum rt_elements elements = 0; elements <= RT_LEFTMOST; elements++)
        for (unsigned i = 0; i < sizeof ks / sizeof *ks; i++) {
            struct sightings seen = {0};
            struct rt_online_options options = {.k = ks[i], .elements = elements};
            exercise(24, options, 1200, check_splaynet, &seen);
            assert_true(seen.semi_splays && seen.sibling_splays && seen.chain_splays);
            assert_int_equal(seen.exceptions > 0, ks[i] > 2);
        }
}

static void k_2_is_the_classic_splaynet(void **state)
{
    (void)state;
    static const uint32_t sizes[] = {1, 2, 3, 4, 5, 6, 12, 100, 513};
    for (unsigned i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        uint32_t racks = sizes[i];
        struct rt_online *online =
            make(racks, (struct rt_online_options){.k = 2, .elements = i % 3});
        struct binary_splaynet plain = binary_splaynet_like(online, racks);
        struct rt_random random = {racks};
        struct step step = {0};
        for (unsigned request = 0; request < 3000; request++) {
            draw(&random, racks, &step);
            rt_online_serve(online, step.src, step.dst);
            binary_splaynet_serve(&plain, step.src, step.dst);
            assert_int_equal(rt_online_totals(online)->routing, plain.hops);
            assert_int_equal(rt_online_totals(online)->rotations, plain.steps);
            for (uint32_t rack = 0; rack < racks; rack++) {
                const struct binary_node *parent = plain.nodes[rack].parent;
                assert_int_equal(rt_online_parent(online, rack),
                                 parent ? (uint32_t)(parent - plain.nodes) : RT_NONE);
            }
        }
        free(plain.nodes);
        rt_online_free(online);
    }
}

/* The centres as the start tree shows them: the root, and its last child. */
struct centres {
    uint32_t upper, lower;
};

static struct centres find_centres(const struct snapshot *snapshot)
{
    struct centres centres = {0};
    while (snapshot->of[centres.upper].parent != RT_NONE)
        centres.upper = snapshot->of[centres.upper].parent;
    for (uint32_t rack = 0; rack < snapshot->racks; rack++)
        if (snapshot->of[rack].parent == centres.upper)
            centres.lower = rack;
    return centres;
}

/* The top of the SplayNet that holds `rack`; a centre is its own. */
static uint32_t part_of(const struct snapshot *snapshot, struct centres centres, uint32_t rack)
{
    while (rack != centres.upper && snapshot->of[rack].parent != centres.upper &&
           snapshot->of[rack].parent != centres.lower)
        rack = snapshot->of[rack].parent;
    return rack;
}

static void check_centroid(const struct step *step, void *context)
{
    (void)context;
    const struct snapshot *before = step->before, *after = step->after;
    struct centres centres = find_centres(before);
    check_local(step);
    assert_int_equal(find_centres(after).upper, centres.upper);
    assert_int_equal(find_centres(after).lower, centres.lower);
    for (uint32_t rack = 0; rack < before->racks; rack++)
        assert_int_equal(part_of(after, centres, part_of(before, centres, rack)),
                         part_of(after, centres, rack));

    if (part_of(after, centres, step->src) != part_of(after, centres, step->dst)) {
        assert_int_equal(part_of(after, centres, step->src), step->src);
        assert_int_equal(part_of(after, centres, step->dst), step->dst);
    } else if (step->src != step->dst) {
        assert_int_equal(after->of[step->dst].parent, step->src);
    }
}

static void centroid_splaynet_keeps_its_centres_for_every_k(void **state)
{
    (void)state;
    struct rt_online_options options = {.algorithm = RT_CENTROID_SPLAYNET};
    for (options.k = RT_MIN_K; options.k <= RT_MAX_K; options.k++)
        exercise(options.k < 8 ? 60 : 2 * options.k + 9, options, options.k < 8 ? 200 : 5,
                 check_centroid, NULL);
    for (uint32_t racks = 1; racks <= 12; racks++)
        for (options.k = 2; options.k <= 5; options.k++)
            exercise(racks, options, 60, check_centroid, NULL);
}

static void centroid_splaynet_has_the_papers_part_sizes(void **state)
{
    (void)state;
    static struct snapshot start;
    for (unsigned k = 2; k <= 8; k++) {
        uint32_t share = 2 * (k - 1), racks = 2 + (k + 1) * share, sizes[SNAPSHOT_RACKS] = {0};
        struct rt_online *online =
            make(racks, (struct rt_online_options){.algorithm = RT_CENTROID_SPLAYNET, .k = k});
        snapshot_take(&start, online, racks, k);
        struct centres centres = find_centres(&start);
        for (uint32_t rack = 0; rack < racks; rack++)
            sizes[part_of(&start, centres, rack)]++;
        for (uint32_t rack = 0; rack < racks; rack++)
            if (start.of[rack].parent == centres.lower)
                assert_int_equal(sizes[rack], share);
            else if (start.of[rack].parent == centres.upper && rack != centres.lower)
                assert_int_equal(sizes[rack], share / (k - 1));
        rt_online_free(online);
    }
}

struct lazy_model {
    struct rt_online *eager;
    double alpha, owed;
    unsigned copies;
};

static void check_lazy(const struct step *step, void *context)
{
    static struct snapshot eager;
    struct lazy_model *model = context;
    const struct snapshot *expected = step->before;
    rt_online_serve(model->eager, step->src, step->dst);
    model->owed += snapshot_hops(step->before, step->src, step->dst);
    if (model->owed >= model->alpha) {
        model->owed = 0;
        model->copies++;
        snapshot_take(&eager, model->eager, expected->racks, expected->k);
        expected = &eager;
    }
    for (uint32_t rack = 0; rack < expected->racks; rack++) {
        assert_int_equal(step->after->of[rack].parent, expected->of[rack].parent);
        assert_true(snapshot_same_rules(step->after, expected, rack));
    }
}

static void lazy_splaynet_copies_a_splaynet_at_each_alpha(void **state)
{
    (void)state;
    enum { RACKS = 30, DEFAULT_ALPHA = 2 * (RACKS - 1) };
    static const double alphas[] = {0, 1, 7.5, DEFAULT_ALPHA, 200};
    static const unsigned ks[] = {2, 3, 5, 64};
    for (unsigned i = 0; i < sizeof ks / sizeof *ks; i++)
        for (unsigned j = 0; j < sizeof alphas / sizeof *alphas; j++) {
            struct rt_online_options options = {.k = ks[i]};
            struct lazy_model model = {make(RACKS, options), .alpha = alphas[j]};
            options.algorithm = RT_LAZY_SPLAYNET;
            options.alpha_given = alphas[j] != DEFAULT_ALPHA;
            options.alpha = options.alpha_given ? alphas[j] : 0;
            exercise(RACKS, options, 250, check_lazy, &model);
            assert_true(model.copies > 0);
            rt_online_free(model.eager);
        }
}

/* Rotating straight to the top, without the second case of k-splay, takes about n hops here. */
static void scans_stay_logarithmic(void **state)
{
    (void)state;
    enum { RACKS = 8192 };
    for (unsigned k = 2; k <= 5; k++) {
        struct rt_online *online = make(RACKS, (struct rt_online_options){.k = k});
        for (uint32_t i = 0; i < 3 * RACKS; i++)
            rt_online_serve(online, i % RACKS, (i + RACKS / 2) % RACKS);
        const struct rt_online_totals *totals = rt_online_totals(online);
        assert_true((double)totals->routing < 1.5 * log2(RACKS) * (double)totals->requests);
        rt_online_free(online);
    }
}

static void bad_arguments_are_refused(void **state)
{
    (void)state;
    const size_t size = sizeof(struct rt_online_options);
    const struct rt_online_options bad[] = {
        {.k = 2},
        {size, .k = 1},
        {size, .k = RT_MAX_K + 1},
        {size, RT_LAZY_SPLAYNET + 1, .k = 2},
        {size, .k = 2, .elements = RT_LEFTMOST + 1},
        {size, .k = 2, .alpha_given = true, .alpha = -1},
        {size, .k = 2, .alpha_given = true, .alpha = NAN},
    };
    struct rt_online *online = NULL;
    for (unsigned i = 0; i < sizeof bad / sizeof *bad; i++)
        assert_int_equal(rt_online_new(5, &bad[i], &online), RT_INVALID);
    assert_int_equal(rt_online_new(0, &(struct rt_online_options){size, .k = 2}, &online),
                     RT_INVALID);
    struct {
        struct rt_online_options known;
        uint64_t newer;
    } longer = {{sizeof longer, .k = 2}, 1};
    assert_int_equal(rt_online_new(5, &longer.known, &online), RT_INVALID);
    assert_null(online);

    online = make(5, (struct rt_online_options){.k = 2});
    assert_int_equal(rt_online_serve(online, 5, 0), RT_INVALID);
    assert_int_equal(rt_online_serve(online, 0, RT_NONE), RT_INVALID);
    assert_int_equal(rt_online_totals(online)->requests, 0);
    rt_online_free(online);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(splaynet_keeps_its_promises_for_every_k),
        cmocka_unit_test(long_runs_meet_every_rotation_and_exceptions),
        cmocka_unit_test(k_2_is_the_classic_splaynet),
        cmocka_unit_test(centroid_splaynet_keeps_its_centres_for_every_k),
        cmocka_unit_test(centroid_splaynet_has_the_papers_part_sizes),
        cmocka_unit_test(lazy_splaynet_copies_a_splaynet_at_each_alpha),
        cmocka_unit_test(scans_stay_logarithmic),
        cmocka_unit_test(bad_arguments_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
