// SPDX-License-Identifier: MIT
/* An operator's wiring as a table with two racks a row. */
#include "userspace/base/memory.h"
#include "userspace/formats/tables/heading.h"
#include "userspace/formats/tables/name.h"
#include "userspace/formats/topology/topology.h"
#include "userspace/model/wiring.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The headings of the two ends, as heading_key gives them. */
static const char *const end_headings[][2] = {
    {"src source srcrack sourcerack from fromrack",
     "dst dest destination dstrack destinationrack target to torack"},
    {"parent parentrack uplink", "child childrack rack node name"},
    {"racka nodea enda aend sidea aside", "rackb nodeb endb bend zend sideb bside zside"},
    {"local localrack rack node", "remote remoterack peer neighbor neighbour"},

};

/* Racks can have these names too, so only the rows below tell. */
static const char *const doubtful_headings[][2] = {
    {"a", "b"},         {"u", "v"},       {"left", "right"}, {"rack1", "rack2"},
    {"node1", "node2"}, {"end1", "end2"}, {"rack", "rack"},
};

struct joint {
    uint32_t group; /* another rack that links lead to, or itself for the head of a group */
    uint32_t ports;
};

struct link_reader {
    struct table table;
    size_t columns[2];
    size_t change_column; /* of what optimize --current writes, or NO_COLUMN */
    unsigned k;
    struct joint *joints;
    size_t joint_capacity;
    struct rt_link *links;
    size_t count, capacity;
    struct window *listed; /* the racks, and the set of linked pairs */
};

static bool find_ends(const struct record *header, size_t columns[2])
{
    for (size_t i = 0; i < COUNT_OF(end_headings); i++) {
        columns[0] = heading_find(header, end_headings[i][0], NULL);
        columns[1] = heading_find(header, end_headings[i][1], NULL);
        if (columns[0] != NO_COLUMN && columns[1] != NO_COLUMN)
            return true;
    }
    return false;
}

static bool is_header(const struct record *record, const void *unused)
{
    (void)unused;
    size_t columns[2];
    return find_ends(record, columns);
}

/* In a tree of several links, each link shares a rack with another. */
static bool first_row_stands_alone(const struct sample *sample, const size_t columns[2])
{
    for (size_t r = 1; r < sample->row_count; r++)
        for (size_t i = 0; i < 4; i++)
            if (strcmp(record_field(&sample->rows[0], columns[i / 2]).text,
                       record_field(&sample->rows[r], columns[i % 2]).text) == 0)
                return false;
    return sample->row_count > 1;
}

static bool opens_with_header(const struct sample *sample, const size_t columns[2])
{
    if (!first_row_stands_alone(sample, columns))
        return false;
    struct heading_key a = heading_key(record_field(&sample->rows[0], columns[0]).text);
    struct heading_key b = heading_key(record_field(&sample->rows[0], columns[1]).text);
    if (sample_row_resembles(sample, &sample->rows[0], 1, true))
        return false;
    for (size_t i = 0; i < COUNT_OF(doubtful_headings); i++)
        if (strcmp(a.text, doubtful_headings[i][0]) == 0 &&
            strcmp(b.text, doubtful_headings[i][1]) == 0)
            return sample_opening(sample) != OPENS_WITH_DATA || strlen(a.text) > 1;
    return false;
}

static int find_columns(struct link_reader *reader)
{
    struct table *table = &reader->table;
    const struct sample *sample = &table->sample;
    reader->change_column = heading_find(&sample->header, "change", NULL);
    if (find_ends(&sample->header, reader->columns))
        return 0;
    if (sample_used_columns(sample, reader->columns, 2) != 2)
        return text_failure(&table->text, sample->rows[0].line,
                            "\"%s\" is neither topology JSON nor a link: write two racks a row, or "
                            "head their columns \"from\" and \"to\"",
                            excerpt_of_record(&sample->rows[0]).text);
    if (opens_with_header(sample, reader->columns))
        table_take_header(table);
    return 0;
}

static int add_rack(struct link_reader *reader, struct field field, uint32_t *rack)
{
    struct name_text storage;
    const char *name = name_read(&reader->table, field, &storage);
    if (!name)
        return -1;
    if (!*name || !name_is_rack(name))
        return row_failure(&reader->table, "no rack can be named \"%s\": remove this link", name);
    uint32_t known = reader->listed->racks.count;
    *rack = names_add(&reader->listed->racks, name);
    if (*rack < known)
        return 0;
    if (*rack >= MAX_RACKS)
        return row_failure(&reader->table, "there are more racks than the limit of %d", MAX_RACKS);
    reader->joints = grow_array(reader->joints, &reader->joint_capacity,
                                reader->listed->racks.count, sizeof *reader->joints);
    reader->joints[*rack] = (struct joint){*rack, 0};
    return 0;
}

static uint32_t group_of(struct joint *joints, uint32_t rack)
{
    while (joints[rack].group != rack) {
        joints[rack].group = joints[joints[rack].group].group;
        rack = joints[rack].group;
    }
    return rack;
}

/* Each rack's neighbour on its way to `root`, to be freed. Peels leaves off the links so far. */
static uint32_t *ways_to(const struct link_reader *reader, uint32_t root)
{
    uint32_t *ways = allocate(reader->listed->racks.count, sizeof *ways);
    for (size_t i = 0; i < reader->count; i++) {
        ways[reader->links[i].a] ^= reader->links[i].b;
        ways[reader->links[i].b] ^= reader->links[i].a;
    }
    for (uint32_t first = 0; first < reader->listed->racks.count; first++)
        for (uint32_t leaf = first; leaf != root && reader->joints[leaf].ports == 1;
             leaf = ways[leaf]) {
            reader->joints[leaf].ports = 0;
            reader->joints[ways[leaf]].ports--;
            ways[ways[leaf]] ^= leaf;
        }
    ways[root] = RT_NONE;
    return ways;
}

static int refuse_cycle(const struct link_reader *reader, struct rt_link link)
{
    enum { RACKS_SHOWN = 12 };
    char *const *names = reader->listed->racks.text;
    uint32_t *parents = ways_to(reader, link.a), length = 0;
    char *cycle = copy_text(names[link.a]);
    for (uint32_t rack = link.b; rack != RT_NONE; rack = parents[rack]) {
        if (++length > RACKS_SHOWN && rack != link.a)
            continue;
        char *longer =
            format_text("%s - %s%s", cycle, length > RACKS_SHOWN + 1 ? "... - " : "", names[rack]);
        free(cycle);
        cycle = longer;
    }
    int status = row_failure(&reader->table,
                             "this link closes the cycle %s, so the wiring is not a tree: remove "
                             "one of its links",
                             cycle);
    free(cycle);
    free(parents);
    return status;
}

static int use_port(struct link_reader *reader, uint32_t rack)
{
    unsigned ports = ++reader->joints[rack].ports, k = reader->k ? reader->k : RT_MAX_K;
    if (ports <= k + 1)
        return 0;
    return row_failure(&reader->table,
                       "the rack %s needs more than the %u ports that k = %u allows: %s",
                       reader->listed->racks.text[rack], k + 1, k,
                       k < RT_MAX_K ? "give a larger -k, or remove a link" : "remove a link");
}

static int add_link(struct link_reader *reader, struct rt_link link)
{
    /* Neighbour tables list each link from both of its ends. */
    size_t known = reader->listed->cell_count;
    window_cell(reader->listed, link.a < link.b ? link.a : link.b,
                link.a < link.b ? link.b : link.a);
    if (reader->listed->cell_count == known)
        return 0;
    uint32_t a = group_of(reader->joints, link.a), b = group_of(reader->joints, link.b);
    if (a == b)
        return refuse_cycle(reader, link);
    if (use_port(reader, link.a) < 0 || use_port(reader, link.b) < 0)
        return -1;
    reader->joints[b].group = a;
    reader->links = grow_array(reader->links, &reader->capacity, reader->count + 1, sizeof link);
    reader->links[reader->count++] = link;
    return 0;
}

/* A row with one rack, such as a root's that has no parent, only lists it. */
static int read_row(struct link_reader *reader)
{
    if (table_check_width(&reader->table) < 0)
        return -1;
    if (strcasecmp(record_field(&reader->table.row, reader->change_column).text, "remove") == 0)
        return 0;
    uint32_t ends[2], count = 0;
    for (size_t i = 0; i < 2; i++) {
        struct field field = record_field(&reader->table.row, reader->columns[i]);
        if (field.length && add_rack(reader, field, &ends[count++]) < 0)
            return -1;
    }
    return count == 2 ? add_link(reader, (struct rt_link){ends[0], ends[1]}) : 0;
}

static int check_connected(struct link_reader *reader)
{
    const struct sample *sample = &reader->table.sample;
    bool maybe_header = !sample->header.count && first_row_stands_alone(sample, reader->columns);
    for (uint32_t rack = 1; rack < reader->listed->racks.count; rack++)
        if (group_of(reader->joints, rack) != group_of(reader->joints, 0))
            return failure("%s: no links lead from %s to %s, so the wiring is not a tree: add the "
                           "missing link%s",
                           reader->table.text.name, reader->listed->racks.text[0],
                           reader->listed->racks.text[rack],
                           maybe_header ? ", or if the first row is a header make it from,to" : "");
    return 0;
}

static int read_open_table(struct link_reader *reader, struct wiring *wiring)
{
    struct table *table = &reader->table;
    if (table_is_empty(table))
        return failure("%s is empty: it should be topology JSON or a list of links",
                       table->text.name);
    int status = find_columns(reader);
    while (status == 0 && (status = table_next(table)) > 0)
        status = read_row(reader);
    if (status < 0 || check_connected(reader) < 0)
        return -1;

    wiring_from_links(wiring, &reader->listed->racks, reader->k, reader->links, reader->count);
    snprintf(wiring->algorithm, sizeof wiring->algorithm, "given");
    return 0;
}

int link_list_read(struct text *text, unsigned k, struct wiring *wiring)
{
    static const struct table_kind kind = {.is_header = is_header, .usual_width = 2};
    struct link_reader reader = {.k = k, .listed = window_new(0, 0)};
    int status = table_open_text(&reader.table, text, NULL, &kind);
    if (status == 0)
        status = read_open_table(&reader, wiring);
    table_close(&reader.table);
    window_free(reader.listed);
    free(reader.joints);
    free(reader.links);
    return status;
}
