// SPDX-License-Identifier: MIT
/* Topology JSON. The parents define the tree; all else that describes it must agree with them. */
#include "userspace/base/memory.h"
#include "userspace/formats/tables/json_text.h"
#include "userspace/formats/tables/name.h"
#include "userspace/formats/topology/topology.h"

#include <stdlib.h>
#include <string.h>

enum { NEWEST_VERSION = 1 };

struct json_reader {
    struct text *text;
    struct wiring *wiring;
    const json_t *document;
    const json_t **nodes; /* by rack */
    uint32_t count, k;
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

static int read_version(const struct json_reader *reader)
{
    const char *format = json_string_value(json_object_get(reader->document, "format"));
    if (!format || strcmp(format, "racktree-topology") != 0)
        return json_failure(reader,
                            "this JSON lacks \"format\": \"racktree-topology\": give a file "
                            "that optimize wrote, or a list of links as CSV");
    uint32_t version;
    if (!read_whole(json_object_get(reader->document, "version"), 1, UINT32_MAX, &version))
        return json_failure(reader, "\"version\" must be a whole number from 1");
    if (version > NEWEST_VERSION)
        return json_failure(reader,
                            "the topology has version %u, and this racktree reads up to version "
                            "%d: upgrade racktree",
                            version, NEWEST_VERSION);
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
    if (!read_whole(json_object_get(reader->document, "k"), RT_MIN_K, RT_MAX_K, &reader->k))
        return json_failure(reader, "\"k\" must be a whole number from %d to %d", RT_MIN_K,
                            RT_MAX_K);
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

static int build_tree(const struct json_reader *reader)
{
    uint32_t *parents = allocate(reader->count, sizeof *parents);
    int status = read_nodes(reader, parents);
    struct rt_tree *tree = NULL;
    rt_status built = RT_OK;
    if (status == 0)
        built = rt_tree_new(reader->count, reader->k, parents, NULL, &tree);
    if (tree)
        reader->wiring->graph = graph_of_tree(tree);
    rt_tree_free(tree);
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
    const struct rt_tree *tree = wiring_tree(reader->wiring);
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
    const struct rt_tree *tree = wiring_tree(reader->wiring);
    uint32_t root;
    if (!read_rack(reader, json_object_get(reader->document, "root"), &root) ||
        root != rt_tree_root(tree))
        return json_failure(reader, "\"root\" must be the id of the node that has no parent");
    for (uint32_t rack = 0; rack < reader->count; rack++) {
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

/* Marks the link in `listed`, by its lower end. */
static int check_link(const struct json_reader *reader, const json_t *link, size_t position,
                      bool *listed)
{
    const struct wiring *wiring = reader->wiring;
    uint32_t ends[2];
    for (size_t i = 0; i < 2; i++) {
        struct name_text storage;
        const char *name = read_name(reader, json_array_get(link, i), &storage);
        if (!name)
            return -1;
        if (!*name || json_array_size(link) != 2)
            return json_failure(reader, "entry %zu of \"links\" must be a pair of names", position);
        ends[i] = names_find(&wiring->racks, name);
        if (ends[i] == RT_NONE)
            return json_failure(reader, "\"links\" has the rack %s, but no node has that name",
                                name);
    }
    uint32_t child = rt_tree_parent(wiring_tree(wiring), ends[0]) == ends[1] ? ends[0] : ends[1];
    if (!rt_tree_linked(wiring_tree(wiring), ends[0], ends[1]) || listed[child])
        return json_failure(reader, "\"links\" joins %s and %s%s", wiring->racks.text[ends[0]],
                            wiring->racks.text[ends[1]],
                            rt_tree_linked(wiring_tree(wiring), ends[0], ends[1])
                                ? " twice"
                                : ", but neither is the other's parent");
    listed[child] = true;
    return 0;
}

static int check_links(const struct json_reader *reader)
{
    const json_t *links = json_object_get(reader->document, "links");
    if (!json_is_array(links))
        return json_failure(reader, "\"links\" must be an array");
    bool *listed = allocate(reader->count, sizeof *listed);
    int status = 0;
    for (size_t i = 0; i < json_array_size(links) && status == 0; i++)
        status = check_link(reader, json_array_get(links, i), i + 1, listed);
    for (uint32_t rack = 0; rack < reader->count && status == 0; rack++)
        if (!listed[rack] && rack != rt_tree_root(wiring_tree(reader->wiring)))
            status = node_failure(reader, rack, "\"links\" lacks the link to its parent");
    free(listed);
    return status;
}

int topology_json_read(struct text *text, struct wiring *wiring)
{
    json_t *document = json_text_read(text);
    struct json_reader reader = {.text = text, .wiring = wiring, .document = document};
    bool failed = !document || read_version(&reader) < 0 || read_details(&reader) < 0 ||
                  index_nodes(&reader) < 0 || build_tree(&reader) < 0 || check_nodes(&reader) < 0 ||
                  check_links(&reader) < 0;
    free(reader.nodes);
    json_decref(document);
    return failed ? -1 : 0;
}
