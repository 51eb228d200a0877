// SPDX-License-Identifier: MIT
/* An operator's wiring as a table with two racks a row. */
#include "userspace/base/memory.h"
#include "userspace/formats/tables/heading.h"
#include "userspace/formats/tables/name.h"
#include "userspace/formats/tables/numeral.h"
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

/* The headings of the ports at those ends. */
static const char *const port_headings[2] = {
    "srcport sourceport fromport parentport uplinkport porta aport localport",
    "dstport destport destinationport targetport toport childport portb bport zport remoteport "
    "peerport neighborport neighbourport",
};

/* How often a link was listed from each of its ends. */
struct mentions {
    uint32_t from[2];
};

struct listed_link {
    struct rt_link ends;
    struct rt_link_ports ports;
    uint64_t line;
    bool repeated;
};

struct link_reader {
    struct table table;
    size_t columns[2], port_columns[2];
    size_t change_column; /* of what optimize --current writes, or NO_COLUMN */
    struct link_list *list;
    struct listed_link *rows;
    size_t count, capacity;
    struct names seen; /* links with their ports, as text */
    struct mentions *mentions;
    size_t mention_capacity;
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

/* In a wiring of several links, each link shares a rack with another. */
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
    for (size_t i = 0; i < 2; i++)
        reader->port_columns[i] = heading_find(&sample->header, port_headings[i], NULL);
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
    *rack = names_add(&reader->list->racks, name);
    if (*rack >= MAX_RACKS)
        return row_failure(&reader->table, "there are more racks than the limit of %d", MAX_RACKS);
    return 0;
}

/* 0 where the row gives no number. */
static uint32_t port_at(const struct link_reader *reader, size_t end)
{
    uint64_t port;
    struct field field = record_field(&reader->table.row, reader->port_columns[end]);
    return numeral_is_whole(field, &port) && port <= MAX_PORTS ? (uint32_t)port : 0;
}

/* Neighbour tables list each link from both of its ends. One that is listed again from the same
 * end runs beside the first, unless it has the same ports. */
static int add_link(struct link_reader *reader, const uint32_t ends[2])
{
    if (ends[0] == ends[1])
        return row_failure(&reader->table, "this link joins %s to itself: remove it",
                           reader->list->racks.text[ends[0]]);
    size_t low = ends[1] < ends[0];
    struct listed_link link = {.ends = {ends[low], ends[!low]},
                               .ports = {port_at(reader, low), port_at(reader, !low)},
                               .line = reader->table.row.line};
    char key[48];
    snprintf(key, sizeof key, "%x %x %x %x", link.ends.a, link.ends.b, link.ports.a, link.ports.b);
    uint32_t known = reader->seen.count, number = names_add(&reader->seen, key);
    reader->mentions = grow_array(reader->mentions, &reader->mention_capacity, reader->seen.count,
                                  sizeof *reader->mentions);
    link.repeated = number < known;
    if (!link.repeated)
        reader->mentions[number] = (struct mentions){0};
    uint32_t *from = reader->mentions[number].from;
    if (++from[low] <= from[!low] || (link.repeated && (link.ports.a || link.ports.b)))
        return 0;
    reader->rows = grow_array(reader->rows, &reader->capacity, reader->count + 1, sizeof link);
    reader->rows[reader->count++] = link;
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
    return count == 2 ? add_link(reader, ends) : 0;
}

/* Takes over `text`. Close the reader even after a failure. */
static int read_rows(struct link_reader *reader, struct text *text, const char *expected)
{
    static const struct table_kind kind = {.is_header = is_header, .usual_width = 2};
    struct table *table = &reader->table;
    if (table_open_text(table, text, NULL, &kind) < 0)
        return -1;
    if (table_is_empty(table))
        return expected ? failure("%s is empty: it should be %s", table->text.name, expected) : 0;
    int status = find_columns(reader);
    while (status == 0 && (status = table_next(table)) > 0)
        status = read_row(reader);
    return status;
}

static void fill_list(const struct link_reader *reader, bool with_repeated)
{
    struct link_list *list = reader->list;
    list->links = allocate(reader->count, sizeof *list->links);
    list->ports = allocate(reader->count, sizeof *list->ports);
    for (size_t i = 0; i < reader->count; i++)
        if (with_repeated || !reader->rows[i].repeated) {
            list->links[list->count] = reader->rows[i].ends;
            list->ports[list->count++] = reader->rows[i].ports;
        }
}

static void close_reader(struct link_reader *reader)
{
    table_close(&reader->table);
    names_clear(&reader->seen);
    free(reader->mentions);
    free(reader->rows);
}

static int check_tree_fits(const struct link_reader *reader, unsigned k)
{
    uint32_t *used = allocate(reader->list->racks.count, sizeof *used);
    int status = 0;
    for (size_t end = 0; end < 2 * reader->count && status == 0; end++) {
        const struct listed_link *link = &reader->rows[end / 2];
        uint32_t rack = end % 2 ? link->ends.b : link->ends.a;
        if (!link->repeated && ++used[rack] > k + 1)
            status = text_failure(&reader->table.text, link->line,
                                  "the rack %s needs more than the %u ports that k = %u allows: "
                                  "give a larger -k, or remove a link",
                                  reader->list->racks.text[rack], k + 1, k);
    }
    free(used);
    return status;
}

static int refuse_pieces(const struct link_reader *reader, uint32_t first, uint32_t stray)
{
    const struct sample *sample = &reader->table.sample;
    bool maybe_header = !sample->header.count && first_row_stands_alone(sample, reader->columns);
    char *const *names = reader->list->racks.text;
    return failure("%s: no links lead from %s to %s, so the wiring is in pieces: add the missing "
                   "link%s",
                   reader->table.text.name, names[first], names[stray],
                   maybe_header ? ", or if the first row is a header make it from,to" : "");
}

static int make_wiring(const struct link_reader *reader, unsigned k, struct wiring *wiring)
{
    /* Nobody doubles a link of a bare tree, so there a repeated row is a slip. */
    bool tree = reader->seen.count + 1 == reader->list->racks.count;
    fill_list(reader, !tree);
    uint32_t first, stray = wiring_from_links(wiring, reader->list, k, &first);
    if (stray != RT_NONE)
        return refuse_pieces(reader, first, stray);
    if (tree && k && check_tree_fits(reader, k) < 0)
        return -1;
    snprintf(wiring->algorithm, sizeof wiring->algorithm, "given");
    if (!wiring_is_bare(wiring)) {
        wiring->ports = allocate(wiring->racks.count, sizeof *wiring->ports);
        for (uint32_t rack = 0; rack < wiring->racks.count; rack++) {
            uint32_t used = wiring_ports_used(wiring, rack);
            wiring->ports[rack] = used > k ? used : k + 1;
        }
    }
    bool numbered = reader->port_columns[0] != NO_COLUMN || reader->port_columns[1] != NO_COLUMN;
    return numbered ? wiring_take_ports(wiring, reader->list, reader->table.text.name) : 0;
}

int link_list_read(struct text *text, unsigned k, struct wiring *wiring)
{
    struct link_list list = {0};
    struct link_reader reader = {.list = &list};
    int status = read_rows(&reader, text, "topology JSON or a list of links");
    if (status == 0)
        status = make_wiring(&reader, k, wiring);
    close_reader(&reader);
    link_list_clear(&list);
    return status;
}

int link_list_load(const char *path, struct link_list *list)
{
    struct stream *stream = stream_open(path);
    if (!stream)
        return -1;
    struct text text;
    struct link_reader reader = {.list = list};
    int status = text_open(&text, stream, NULL);
    if (status == 0) {
        status = read_rows(&reader, &text, NULL);
        fill_list(&reader, true);
        close_reader(&reader);
    } else {
        text_close(&text);
    }
    stream_close(stream);
    return status;
}
