// SPDX-License-Identifier: MIT
/* Topology JSON. The parents define the tree; all else that describes it must agree with them.
 * In version 2 the links outside it are the shortcuts. */
#include "userspace/base/memory.h"
#include "userspace/formats/tables/json_text.h"
#include "userspace/formats/tables/name.h"
#include "userspace/formats/topology/topology.h"
#include "userspace/model/demand.h"

#include <stdlib.h>
#include <string.h>

enum { NEWEST_VERSION = 2 };

struct json_reader {
    struct text *text;
    struct wiring *wiring;
    const json_t *document;
    const json_t **nodes; /* by rack */
    struct rt_tree *tree;
    uint32_t version, count, k;
};

#define json_failure(reader, format, ...)                                                          \
    failure("%s: " format, (reader)->text->name, ##__VA_ARGS__)
#define node_failure(reader, rack, format, ...)                                                    \
    json_failure(reader, "node %u (%s): " format, (rack) + 1, (reader)->wiring->racks.text[rack],  \
                 ##__VA_ARGS__)

static bool read_whole(const json_t *value, uint32_t least, uint32_t most, uint32_t *whole)
{
    rt_weight number;
    if (!json_text_number(value, &number) || number < least || number > most)
        return false;
    *whole = (uint32_t)number;
    return (rt_weight)*whole == number;
}

/* An identifier, or null for RT_NONE. */
static bool read_rack(const struct json_reader *reader, const json_t *value, uint32_t *rack)
{
    uint32_t identifier = 0;
    if (!json_is_null(value) && !read_whole(value, 1, reader->count, &identifier))
        return false;
    *rack = identifier ? identifier - 1 : RT_NONE;
    return true;
}

static int read_version(struct json_reader *reader)
{
    const char *format = json_string_value(json_object_get(reader->document, "format"));
    if (!format || strcmp(format, "racktree-topology") != 0)
        return json_failure(reader,
                            "this JSON lacks \"format\": \"racktree-topology\": give a file "
                            "that optimize wrote, or a list of links as CSV");
    if (!read_whole(json_object_get(reader->document, "version"), 1, UINT32_MAX, &reader->version))
        return json_failure(reader, "\"version\" must be a whole number from 1");
    if (reader->version > NEWEST_VERSION)
        return json_failure(reader,
                            "the topology has version %u, and this racktree reads up to version "
                            "%d: upgrade racktree",
                            reader->version, NEWEST_VERSION);
    return 0;
}

/* NULL if the member is missing or null. */
static const json_t *optional_member(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    return json_is_null(value) ? NULL : value;
}

static int read_cost(const struct json_reader *reader, const char *key, rt_weight *cost)
{
    const json_t *value = optional_member(reader->document, key);
    if (value && !(json_text_number(value, cost) && *cost >= 0))
        return json_failure(reader, "\"%s\" must be a number, and not negative", key);
    return 0;
}

static int read_details(struct json_reader *reader)
{
    struct wiring *wiring = reader->wiring;
    uint32_t most = reader->version == 1 ? RT_MAX_K : MAX_PORTS - 1;
    if (!read_whole(json_object_get(reader->document, "k"), RT_MIN_K, most, &reader->k))
        return json_failure(reader, "\"k\" must be a whole number from %d to %u", RT_MIN_K, most);
    const json_t *value = optional_member(reader->document, "algorithm");
    if (value && (!json_is_string(value) || json_string_length(value) >= sizeof wiring->algorithm))
        return json_failure(reader, "\"algorithm\" must be a string of at most %zu bytes",
                            sizeof wiring->algorithm - 1);
    snprintf(wiring->algorithm, sizeof wiring->algorithm, "%s",
             value ? json_string_value(value) : "given");

    value = optional_member(reader->document, "routing_based");
    if (value && !json_is_boolean(value))
        return json_failure(reader, "\"routing_based\" must be true or false");
    wiring->routing_based = json_is_true(value);

    value = optional_member(reader->document, "weight");
    while (value && !(json_is_string(value) &&
                      strcmp(json_string_value(value), weight_names[wiring->weight]) == 0))
        if (++wiring->weight == WEIGHT_KINDS)
            return json_failure(reader, "\"weight\" must be \"flows\", \"packets\" or \"bytes\"");
    if (read_cost(reader, "cost", &wiring->cost) < 0)
        return -1;
    return read_cost(reader, "lower_bound", &wiring->lower_bound);
}

static int index_nodes(struct json_reader *reader)
{
    const json_t *nodes = json_object_get(reader->document, "nodes");
    if (!json_is_array(nodes))
        return json_failure(reader, "\"nodes\" must be an array");
    if (json_array_size(nodes) > MAX_RACKS)
        return json_failure(reader, "there are more racks than the limit of %d", MAX_RACKS);
    reader->count = (uint32_t)json_array_size(nodes);
    reader->nodes = allocate(reader->count, sizeof(const json_t *));
    for (uint32_t i = 0; i < reader->count; i++) {
        const json_t *node = json_array_get(nodes, i);
        uint32_t identifier;
        if (!read_whole(json_object_get(node, "id"), 1, reader->count, &identifier))
            return json_failure(reader, "entry %u of \"nodes\" needs an \"id\" from 1 to %u", i + 1,
                                reader->count);
        if (reader->nodes[identifier - 1])
            return json_failure(reader, "two nodes have the id %u", identifier);
        reader->nodes[identifier - 1] = node;
    }
    return 0;
}

/* A string, or a whole number. NULL on a failure; empty for any other value. */
static const char *read_name(const struct json_reader *reader, const json_t *value,
                             struct name_text *storage)
{
    if (json_is_integer(value)) {
        snprintf(storage->text, sizeof storage->text, "%" JSON_INTEGER_FORMAT,
                 json_integer_value(value));
        return storage->text;
    }
    if (!json_is_string(value))
        return "";
    struct field field = {json_string_value(value), json_string_length(value)};
    return name_clean(reader->text, 0, field, storage);
}

static int read_nodes(const struct json_reader *reader, uint32_t *parents)
{
    for (uint32_t rack = 0; rack < reader->count; rack++) {
        const json_t *node = reader->nodes[rack];
        struct name_text storage;
        const char *name = read_name(reader, json_object_get(node, "name"), &storage);
        if (!name)
            return -1;
        if (!*name || !name_is_rack(name))
            return json_failure(reader, "node %u needs the \"name\" of a rack", rack + 1);
        uint32_t first = names_add(&reader->wiring->racks, name);
        if (first != rack)
            return json_failure(reader, "nodes %u and %u are both named %s", first + 1, rack + 1,
                                name);
        if (!read_rack(reader, json_object_get(node, "parent"), &parents[rack]))
            return node_failure(reader, rack, "\"parent\" must be null or an id from 1 to %u",
                                reader->count);
    }
    return 0;
}

static int build_tree(struct json_reader *reader)
{
    uint32_t *parents = allocate(reader->count, sizeof *parents);
    int status = read_nodes(reader, parents);
    rt_status built = RT_OK;
    if (status == 0)
        built = rt_tree_new_wide(reader->count, reader->k, parents, NULL, &reader->tree);
    free(parents);
    if (built == RT_NO_MEMORY)
        out_of_memory();
    if (built != RT_OK)
        return json_failure(reader,
                            "the nodes' parents do not make a search tree with k = %u (%s): to "
                            "describe other wiring, give a list of links",
                            reader->k, rt_status_text(built));
    return status;
}

static bool range_is(const json_t *range, uint32_t first, uint32_t last)
{
    uint32_t found;
    return json_array_size(range) == 2 &&
           read_whole(json_array_get(range, 0), first, first, &found) &&
           read_whole(json_array_get(range, 1), last, last, &found);
}

static bool read_routing(const json_t *array, uint32_t count, rt_weight *elements)
{
    if (json_array_size(array) != count)
        return false;
    for (uint32_t i = 0; i < count; i++)
        if (!json_text_number(json_array_get(array, i), &elements[i]) ||
            (i > 0 && elements[i] < elements[i - 1]))
            return false;
    return true;
}

/* Any routing array will do that sends the whole of each child's range to that child's slot. */
static int check_forwarding(const struct json_reader *reader, uint32_t rack)
{
    const struct rt_tree *tree = reader->tree;
    const json_t *node = reader->nodes[rack], *slots = json_object_get(node, "children");
    rt_weight elements[RT_MAX_K - 1];
    if (!read_routing(json_object_get(node, "routing"), reader->k - 1, elements))
        return node_failure(reader, rack, "\"routing\" must be %u number%s", reader->k - 1,
                            reader->k > 2 ? "s that never decrease" : "");
    if (json_array_size(slots) != reader->k)
        return node_failure(reader, rack, "\"children\" must have %u slots", reader->k);

    unsigned count, found = 0;
    const uint32_t *children = rt_tree_children(tree, rack, &count);
    for (uint32_t slot = 0; slot < reader->k; slot++) {
        uint32_t child;
        if (!read_rack(reader, json_array_get(slots, slot), &child) ||
            (child != RT_NONE && (found == count || child != children[found++])))
            return node_failure(reader, rack,
                                "slot %u of \"children\" is not the next node that has this parent",
                                slot + 1);
        if (child == RT_NONE)
            continue;
        struct rt_routing below;
        rt_tree_routing(tree, child, false, &below);
        if ((slot > 0 && elements[slot - 1] >= below.first) ||
            (slot + 1 < reader->k && elements[slot] < below.last))
            return node_failure(reader, rack, "\"routing\" does not send ids %u to %u to child %u",
                                below.first, below.last, child + 1);
    }
    if (found < count)
        return node_failure(reader, rack, "\"children\" lacks node %u, which has this parent",
                            children[found] + 1);
    return 0;
}

static int check_nodes(const struct json_reader *reader)
{
    const struct rt_tree *tree = reader->tree;
    uint32_t root;
    if (!read_rack(reader, json_object_get(reader->document, "root"), &root) ||
        root != rt_tree_root(tree))
        return json_failure(reader, "\"root\" must be the id of the node that has no parent");
    for (uint32_t rack = 0; rack < reader->count && reader->k <= RT_MAX_K; rack++) {
        struct rt_routing routing;
        rt_tree_routing(tree, rack, false, &routing);
        if (!range_is(json_object_get(reader->nodes[rack], "range"), routing.first, routing.last))
            return node_failure(reader, rack, "\"range\" must be [%u, %u], the ids of its subtree",
                                routing.first, routing.last);
        if (check_forwarding(reader, rack) < 0)
            return -1;
    }
    return 0;
}

static int read_link(const struct json_reader *reader, const char *key, const json_t *pair,
                     size_t position, struct rt_link *link)
{
    uint32_t ends[2];
    for (size_t i = 0; i < 2; i++) {
        struct name_text storage;
        const char *name = read_name(reader, json_array_get(pair, i), &storage);
        if (!name)
            return -1;
        if (!*name || json_array_size(pair) != 2)
            return json_failure(reader, "entry %zu of \"%s\" must be a pair of names", position,
                                key);
        ends[i] = names_find(&reader->wiring->racks, name);
        if (ends[i] == RT_NONE)
            return json_failure(reader, "\"%s\" has the rack %s, but no node has that name", key,
                                name);
        if (i == 1 && ends[0] == ends[1])
            return json_failure(reader, "\"%s\" joins %s to itself", key, name);
    }
    *link = (struct rt_link){ends[0], ends[1]};
    return 0;
}

/* The list borrows the wiring's racks. Free its links even after a failure. */
static int read_links(const struct json_reader *reader, const char *key, struct link_list *list)
{
    const json_t *pairs = json_object_get(reader->document, key);
    *list = (struct link_list){.racks = reader->wiring->racks, .count = json_array_size(pairs)};
    list->links = allocate(list->count, sizeof *list->links);
    if (!json_is_array(pairs))
        return json_failure(reader, "\"%s\" must be an array", key);
    for (size_t i = 0; i < list->count; i++)
        if (read_link(reader, key, json_array_get(pairs, i), i + 1, &list->links[i]) < 0)
            return -1;
    return 0;
}

static int build_graph(const struct json_reader *reader, const struct link_list *list)
{
    bool *listed = allocate(reader->count, sizeof *listed); /* the link to each rack's parent */
    struct rt_link *shortcuts = allocate(list->count, sizeof *shortcuts);
    size_t count = 0;
    int status = 0;
    for (size_t i = 0; i < list->count && status == 0; i++) {
        struct rt_link link = list->links[i];
        uint32_t child = rt_tree_parent(reader->tree, link.a) == link.b ? link.a : link.b;
        bool in_tree = rt_tree_linked(reader->tree, link.a, link.b);
        if (in_tree && !listed[child])
            listed[child] = true;
        else if (reader->version > 1)
            shortcuts[count++] = link;
        else
            status = json_failure(reader, "\"links\" joins %s and %s%s", list->racks.text[link.a],
                                  list->racks.text[link.b],
                                  in_tree ? " twice" : ", but neither is the other's parent");
    }
    for (uint32_t rack = 0; rack < reader->count && status == 0; rack++)
        if (!listed[rack] && rack != rt_tree_root(reader->tree))
            status = node_failure(reader, rack, "\"links\" lacks the link to its parent");
    if (status == 0)
        require_ok(rt_wiring_new(reader->tree, shortcuts, count, &reader->wiring->graph));
    free(shortcuts);
    free(listed);
    return status;
}

static int check_shortcuts(const struct json_reader *reader)
{
    if (reader->version == 1 || !optional_member(reader->document, "shortcuts"))
        return 0;
    struct link_list list;
    struct rt_wiring *said = NULL;
    int status = read_links(reader, "shortcuts", &list);
    if (status == 0)
        require_ok(rt_wiring_new(reader->tree, list.links, list.count, &said));
    if (said && rt_wiring_changes(said, reader->wiring->graph) > 0)
        status = json_failure(reader, "\"shortcuts\" must be those of \"links\" that are outside "
                                      "the tree: correct it, or leave it out");
    rt_wiring_free(said);
    free(list.links);
    return status;
}

static int read_link_ports(const struct json_reader *reader, struct link_list *list)
{
    const json_t *pairs = optional_member(reader->document, "link_ports");
    if (!pairs)
        return 0;
    list->ports = allocate(list->count, sizeof *list->ports);
    bool valid = json_is_array(pairs) && json_array_size(pairs) == list->count;
    for (size_t i = 0; i < list->count && valid; i++) {
        const json_t *pair = json_array_get(pairs, i);
        valid = json_array_size(pair) == 2 &&
                read_whole(json_array_get(pair, 0), 1, MAX_PORTS, &list->ports[i].a) &&
                read_whole(json_array_get(pair, 1), 1, MAX_PORTS, &list->ports[i].b);
    }
    return valid ? wiring_take_ports(reader->wiring, list, reader->text->name)
                 : json_failure(reader, "\"link_ports\" must have two port numbers, from 1, for "
                                        "each of \"links\": correct it, or leave it out");
}

/* A rack that does not say has k + 1, or as many as its links take. */
static int read_port_counts(const struct json_reader *reader)
{
    struct wiring *wiring = reader->wiring;
    uint32_t *ports = wiring->ports = allocate(reader->count, sizeof *ports);
    for (uint32_t rack = 0; rack < reader->count; rack++) {
        const json_t *value = optional_member(reader->nodes[rack], "ports");
        uint32_t used = wiring_ports_used(wiring, rack);
        ports[rack] = used > reader->k ? used : reader->k + 1;
        if (value && !read_whole(value, used ? used : 1, MAX_PORTS, &ports[rack]))
            return node_failure(reader, rack,
                                "\"ports\" must be a whole number, and at least its %u link%s",
                                used, plural(used));
    }
    return 0;
}

static int read_graph(const struct json_reader *reader)
{
    struct link_list list;
    bool failed = read_links(reader, "links", &list) < 0 || build_graph(reader, &list) < 0 ||
                  check_shortcuts(reader) < 0 || read_link_ports(reader, &list) < 0 ||
                  read_port_counts(reader) < 0;
    free(list.links);
    free(list.ports);
    return failed ? -1 : 0;
}

int topology_json_read(struct text *text, struct wiring *wiring)
{
    json_t *document = json_text_read(text);
    struct json_reader reader = {.text = text, .wiring = wiring, .document = document};
    bool failed = !document || read_version(&reader) < 0 || read_details(&reader) < 0 ||
                  index_nodes(&reader) < 0 || build_tree(&reader) < 0 || check_nodes(&reader) < 0 ||
                  read_graph(&reader) < 0;
    rt_tree_free(reader.tree);
    free(reader.nodes);
    json_decref(document);
    return failed ? -1 : 0;
}
