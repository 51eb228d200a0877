// SPDX-License-Identifier: MIT
/* The options that say what tree to build. */
#include "userspace/cli/command.h"
#include "userspace/cli/shared_options.h"

static const char *parse_algorithm(const struct option_spec *spec, const char *text, void *field)
{
    (void)spec;
    const char *names[MOST_CHOICES + 1] = {0};
    for (unsigned i = 0; i < MOST_CHOICES; i++)
        names[i] = rt_algorithm_name((enum rt_algorithm)i);
    return option_choice(&(struct option_spec){.choices = names}, text, field);
}

static const char *const objective_names[] = {[RT_HOPS] = "hops", [RT_LOAD] = "load", NULL};

#define TREE(field) offsetof(struct tree_options, field)

const struct option_spec tree_option_specs[] = {
    {"k", "K", "children a rack may have, 2 to 64; it needs k+1 ports", option_unsigned,
     TREE(build.k), 'k', "4", TREE(k_given), .least = RT_MIN_K, .most = RT_MAX_K,
     .heading = WIRING_HEADING},
    {"algo", "NAME",
     "dp is the best tree for the racks in their present order; renumber also reorders them; "
     "uniform, centroid and full ignore the traffic",
     parse_algorithm, TREE(build.algorithm), .fallback = "dp",
     .given_offset = TREE(algorithm_given)},
    {"routing-based", NULL, "with dp, put each rack's own identifier in its routing array",
     option_flag, .offset = TREE(build.routing_based)},
    {"current", "TOPOLOGY", "the present wiring: topology JSON, or a list of links", option_text,
     .offset = TREE(current_path)},
    {"max-changes", "N",
     "with dp, renumber or --shortcuts, add plus remove at most this many links", option_unsigned,
     TREE(build.max_changes), .given_offset = TREE(build.limit_changes)},
    {"time-limit", "T",
     "search for this long with renumber, --shortcuts or --max-changes; without it the search "
     "takes a fixed "
     "number of steps, and can be repeated",
     option_duration, .offset = TREE(time_limit)},
    {"seed", "S", "the seed of that search", option_uint64, TREE(build.seed), .fallback = "1"},
    {"threads", "N", "cores to use; all of them if not given", option_unsigned, TREE(build.threads),
     .most = 1024},
    {0},
};

const struct option_spec wiring_option_specs[] = {
    {"shortcuts", NULL,
     "also link the tree's idle ports, for fewer hops and so that no single cut link splits the "
     "network; with --algo renumber the tree's own links may move too",
     option_flag, .offset = TREE(shortcuts), .heading = WIRING_HEADING},
    {"objective", "GOAL",
     "with --shortcuts, aim for the fewest hops, or the least load on the busiest link",
     option_choice, TREE(objective), .fallback = "hops", .choices = objective_names},
    {"ports", "FILE", "with --shortcuts, rows of rack,ports for the racks that do not have k+1",
     option_text, .offset = TREE(ports_path)},
    {"keep", "FILE", "with --shortcuts, links that must stay, two racks a row", option_text,
     .offset = TREE(keep_path)},
    {"without", "RACK,...", "leave these racks out of the wiring; their traffic counts as (other)",
     option_text_list, .offset = TREE(without)},
    {0},
};

static int require_ability(enum rt_algorithm chosen, enum rt_ability ability, const char *option)
{
    if (rt_algorithm_can(chosen, ability))
        return 0;
    const char *able[MOST_CHOICES + 1] = {0};
    for (unsigned i = 0, count = 0; i < MOST_CHOICES; i++)
        if (rt_algorithm_can(i, ability))
            able[count++] = rt_algorithm_name(i);
    return usage_error("%s goes with --algo %s, not with %s", option, option_expect_one_of(able),
                       rt_algorithm_name(chosen));
}

int tree_options_check(const struct tree_options *options)
{
    const struct rt_build_options *build = &options->build;
    const char *needs_shortcuts = options->objective != RT_HOPS ? "--objective load"
                                  : options->ports_path         ? "--ports"
                                  : options->keep_path          ? "--keep"
                                                                : NULL;
    if (needs_shortcuts && !options->shortcuts)
        return usage_error("%s goes with --shortcuts", needs_shortcuts);
    if (build->routing_based &&
        require_ability(build->algorithm, RT_BE_ROUTING_BASED, "--routing-based"))
        return EXIT_USAGE;
    return build->limit_changes && !options->shortcuts
               ? require_ability(build->algorithm, RT_LIMIT_CHANGES, "--max-changes")
               : 0;
}
