// SPDX-License-Identifier: MIT
#include "userspace/apps/build/wiring_rules.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/formats/topology/topology.h"

#include <stdlib.h>
#include <string.h>

static void add_listed_names(struct names *names, const char *list)
{
    while (*(list += strspn(list, ", "))) {
        size_t length = strcspn(list, ","), kept = length;
        while (list[kept - 1] == ' ')
            kept--;
        names_add_bytes(names, list, kept);
        list += length;
    }
}

int wiring_rules_read(struct wiring_rules *rules, const struct tree_options *options)
{
    *rules = (struct wiring_rules){.options = options};
    for (size_t i = 0; i < options->without.count; i++)
        add_listed_names(&rules->without, options->without.items[i]);
    if ((options->ports_path && ports_file_read(options->ports_path, &rules->listed) < 0) ||
        (options->keep_path && link_list_load(options->keep_path, &rules->keep) < 0))
        return -1;
    if (options->keep_path && rules->keep.count == 0)
        return failure("%s lists no links: write two racks a row, or leave out --keep",
                       options->keep_path);
    for (uint32_t rack = 0; rack < rules->without.count; rack++)
        if (names_find(&rules->keep.racks, rules->without.text[rack]) != RT_NONE)
            return failure(
                "%s keeps a link of %s, which --without takes away: remove that link from the file",
                options->keep_path, rules->without.text[rack]);
    return 0;
}

void wiring_rules_clear(struct wiring_rules *rules)
{
    port_list_clear(&rules->listed);
    link_list_clear(&rules->keep);
    names_clear(&rules->without);
    free(rules->ports);
    free(rules->kept);
}

int read_current_wiring(struct tree_options *options, struct wiring *current)
{
    if (topology_read(options->current_path, options->build.k, current) != 0)
        return -1;
    if (!options->k_given)
        options->build.k = wiring_usual_k(current);
    return 0;
}

static void add_new_racks(const struct wiring_rules *rules, const struct names *from,
                          struct names *to)
{
    for (uint32_t rack = 0; rack < from->count; rack++)
        if (names_find(&rules->without, from->text[rack]) == RT_NONE)
            names_add(to, from->text[rack]);
}

struct rt_demand *wiring_rules_demand(const struct wiring_rules *rules, const struct window *window,
                                      enum weight_kind weight, struct names *racks,
                                      struct traffic_split *split)
{
    if (rules->without.count + rules->listed.racks.count == 0)
        return demand_of_window(window, weight, racks, split);
    struct names more = {0};
    add_new_racks(rules, &window->racks, &more);
    add_new_racks(rules, &rules->listed.racks, &more);
    racks_extend(racks, &more);
    names_clear(&more);
    return demand_among(window, weight, racks, split);
}

/* A wiring that was only listed shows the ports in use, which may not be all that there are. */
static uint32_t ports_as_before(const struct wiring *before, uint32_t usual_before,
                                const char *name, uint32_t usual)
{
    uint32_t rack = usual_before ? names_find(&before->racks, name) : RT_NONE;
    if (rack == RT_NONE)
        return usual;
    uint32_t ports = before->ports[rack];
    bool unusual = wiring_is_given(before) ? ports > usual : ports != usual_before;
    return unusual ? ports : usual;
}

/* Leaves `rules->ports` NULL if every rack has k + 1. */
static int count_ports(struct wiring_rules *rules, const struct names *racks,
                       const struct wiring *before)
{
    const struct rt_build_options *build = &rules->options->build;
    uint32_t *ports = rules->ports = allocate(racks->count, sizeof *ports);
    uint32_t usual_before = before && before->ports ? wiring_usual_k(before) + 1 : 0;
    bool usual = true;
    for (uint32_t rack = 0; rack < racks->count; rack++) {
        uint32_t row = names_find(&rules->listed.racks, racks->text[rack]);
        ports[rack] = row != RT_NONE
                          ? rules->listed.ports[row]
                          : ports_as_before(before, usual_before, racks->text[rack], build->k + 1);
        usual &= ports[rack] == build->k + 1;
        if (ports[rack] <= build->k && !rt_algorithm_can(build->algorithm, RT_CHOOSE_IDENTIFIERS))
            return failure("%s has %u port%s, and a %s tree with k = %u may need %u at any rack: "
                           "use --algo renumber%s",
                           racks->text[rack], ports[rack], plural(ports[rack]),
                           rt_algorithm_name(build->algorithm), build->k, build->k + 1,
                           ports[rack] > RT_MIN_K ? ", or a lower -k" : "");
    }
    if (usual) {
        free(ports);
        rules->ports = NULL;
    }
    return 0;
}

static int number_kept_links(struct wiring_rules *rules, const struct names *racks)
{
    const struct link_list *keep = &rules->keep;
    for (uint32_t rack = 0; rack < keep->racks.count; rack++)
        if (names_find(racks, keep->racks.text[rack]) == RT_NONE)
            return failure("%s has the rack %s, which is not in the traffic: correct its name, or "
                           "list it in --ports%s",
                           rules->options->keep_path, keep->racks.text[rack],
                           names_suggest(racks, keep->racks.text[rack]).text);
    rules->kept = keep->count ? allocate(keep->count, sizeof *rules->kept) : NULL;
    for (size_t i = 0; i < keep->count; i++)
        rules->kept[i] = (struct rt_link){names_find(racks, keep->racks.text[keep->links[i].a]),
                                          names_find(racks, keep->racks.text[keep->links[i].b])};
    return 0;
}

int wiring_rules_options(struct wiring_rules *rules, const struct names *racks,
                         const struct wiring *before, struct rt_wiring_options *options)
{
    const struct tree_options *settings = rules->options;
    *options = (struct rt_wiring_options){.size = sizeof *options, .build = &settings->build};
    if (!settings->shortcuts)
        return 0;
    if (racks->count > RT_MAX_SHORTCUT_RACKS)
        return failure("--shortcuts takes at most %d racks, and there are %u: group them with "
                       "--racks or --group, or build the tree alone",
                       RT_MAX_SHORTCUT_RACKS, racks->count);
    free(rules->ports);
    free(rules->kept);
    rules->kept = NULL;
    if (count_ports(rules, racks, before) < 0 || number_kept_links(rules, racks) < 0)
        return -1;
    options->shortcuts = true;
    options->objective = settings->objective;
    options->ports = rules->ports;
    options->keep = rules->kept;
    options->keep_count = rules->keep.count;
    return 0;
}

static uint32_t ports_at(const struct rt_wiring_options *options, uint32_t rack)
{
    return options->ports ? options->ports[rack] : options->build->k + 1;
}

struct wiring wiring_built(const struct rt_wiring_options *options, const struct names *racks,
                           enum weight_kind weight, struct rt_wiring *graph)
{
    struct wiring wiring = {
        .graph = graph, .routing_based = options->build->routing_based, .weight = weight};
    names_add_all(&wiring.racks, racks);
    snprintf(wiring.algorithm, sizeof wiring.algorithm, "%s",
             rt_algorithm_name(options->build->algorithm));
    if (options->ports || rt_tree_k(wiring_tree(&wiring)) != options->build->k) {
        wiring.ports = allocate(racks->count, sizeof *wiring.ports);
        for (uint32_t rack = 0; rack < racks->count; rack++)
            wiring.ports[rack] = ports_at(options, rack);
    }
    return wiring;
}

static int cannot_keep(const struct names *racks, uint32_t ports,
                       const struct rt_wiring_report *report)
{
    const char *rack = racks->text[report->rack];
    if (report->link.a == RT_NONE)
        return failure("the kept links leave no port by which to connect %s to the other racks: "
                       "keep fewer, or give it %u ports in --ports",
                       rack, report->ports_needed);
    return failure("the kept link %s -- %s does not fit: %s has %u port%s, and needs %u for its "
                   "kept links%s: keep fewer, %sor give it more in --ports",
                   racks->text[report->link.a], racks->text[report->link.b], rack, ports,
                   plural(ports), report->ports_needed, report->tree_links ? " and the tree's" : "",
                   report->tree_links ? "use --algo renumber, " : "");
}

int wiring_build_failure(rt_status status, const struct rt_wiring_options *options,
                         const struct names *racks, const struct rt_wiring_report *report)
{
    if (status == RT_CANNOT_KEEP)
        return cannot_keep(racks, ports_at(options, report->rack), report);
    if (status == RT_TOO_FEW_PORTS)
        return failure("there are too few ports to connect all the racks: give %s %u in --ports, "
                       "where it has %u",
                       racks->text[report->rack], report->ports_needed,
                       ports_at(options, report->rack));
    if (status == RT_TOO_FEW_CHANGES && options->shortcuts)
        return failure("the current wiring needs %u link changes to fit these racks and ports: "
                       "raise --max-changes",
                       report->changes_needed);
    return tree_build_failure(status, options->build, racks->count,
                              &(struct rt_build_report){.memory_needed = report->memory_needed});
}
