// SPDX-License-Identifier: MIT
/* An operator's wiring as a table with two racks a row. */
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/formats/tables/name.h"
#include "userspace/formats/tables/numeral.h"
#include "userspace/formats/topology/link_columns.h"
#include "userspace/formats/topology/topology.h"
#include "userspace/model/name_case.h"
#include "userspace/model/wiring.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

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
    struct link_columns columns;
    struct link_list *list;
    struct listed_link *rows;
    size_t count, capacity;
    struct names seen; /* links with their ports, as text */
    struct mentions *mentions;
    size_t mention_capacity;
    struct names port_names;   /* each with its rack and device */
    struct hash_index plugged; /* the racks and numbers of those */
    bool ports_clash;
    struct {
        uint64_t count, first_line;
    } cables[CABLE_USES];
};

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

/* 0 where the row gives no number. Notes if two ports of a rack have the same one in their names,
 * as on two switches. */
static uint32_t port_at(struct link_reader *reader, size_t end, uint32_t rack)
{
    const struct record *row = &reader->table.row;
    struct field name = record_field(row, reader->columns.ports[end]);
    uint32_t port = link_port(&reader->columns, row, end);
    if (!port || numeral_is_number(name))
        return port;
    char *full = format_text("%x %s\n%s", rack,
                             record_field(row, reader->columns.devices[end]).text, name.text);
    uint32_t known = reader->port_names.count;
    bool is_new = names_add(&reader->port_names, full) == known;
    free(full);
    if (!is_new)
        return port;
    known = reader->plugged.count;
    if (index_add(&reader->plugged, (uint64_t)rack << 32 | port, NULL, NULL) == known)
        return port;
    if (!reader->ports_clash)
        text_warning(&reader->table.text, row->line,
                     "%s and another port of %s would both be number %u, so no port's number is "
                     "taken from this file: give each a number of its own",
                     excerpt_of(name.text).text, reader->list->racks.text[rack], port);
    reader->ports_clash = true;
    return port;
}

/* Neighbour tables list each link from both of its ends. One that is listed again from the same
 * end runs beside the first, unless it has the same ports. */
static int add_link(struct link_reader *reader, const uint32_t ends[2])
{
    if (ends[0] == ends[1])
        return row_failure(&reader->table, "this link joins %s to itself: remove it",
                           reader->list->racks.text[ends[0]]);
    uint32_t ports[2];
    for (size_t end = 0; end < 2; end++)
        ports[end] = port_at(reader, end, ends[end]);
    size_t low = ends[1] < ends[0];
    struct listed_link link = {.ends = {ends[low], ends[!low]},
                               .ports = {ports[low], ports[!low]},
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
    if (strcasecmp(record_field(&reader->table.row, reader->columns.change).text, "remove") == 0)
        return 0;
    enum cable_use use =
        reader->columns.cables ? cable_use_of(&reader->columns, &reader->table.row) : CABLE_LINK;
    if (reader->cables[use].count++ == 0)
        reader->cables[use].first_line = reader->table.row.line;
    if (use != CABLE_LINK)
        return 0;
    uint32_t ends[2], count = 0;
    for (size_t i = 0; i < 2; i++) {
        struct field field = record_field(&reader->table.row, reader->columns.ends[i]);
        if (field.length && add_rack(reader, field, &ends[count++]) < 0)
            return -1;
    }
    return count == 2 ? add_link(reader, ends) : 0;
}

static void report(const struct link_reader *reader)
{
    static const char *const reasons[CABLE_USES] = {
        [CABLE_INSIDE] = "within a rack",
        [CABLE_UNRACKED] = "with an end that is in no rack",
        [CABLE_PLANNED] = "with the status planned",
        [CABLE_NO_DATA] = "for power or a console",
    };
    const char *name = reader->table.text.name;
    for (enum cable_use use = CABLE_INSIDE; use < CABLE_USES; use++)
        if (reader->cables[use].count)
            message_say(use == CABLE_INSIDE ? MESSAGE_DETAIL : MESSAGE_WARNING,
                        "%s:%" PRIu64 ": left out %" PRIu64 " cable%s %s, from this one on", name,
                        reader->cables[use].first_line, reader->cables[use].count,
                        plural(reader->cables[use].count), reasons[use]);
    if (reader->columns.rackless)
        message_warning("%s names no racks, so each device counts as one: export the cables with "
                        "the columns Rack A and Rack B",
                        name);
    if (reader->columns.guessed)
        message_warning("%s: taking columns %zu and %zu for the racks: to settle it, head theirs "
                        "\"from\" and \"to\"",
                        name, reader->columns.ends[0] + 1, reader->columns.ends[1] + 1);
}

/* Takes over `text`. Close the reader even after a failure. */
static int read_rows(struct link_reader *reader, struct text *text, const char *expected)
{
    static const struct table_kind kind = {.is_header = link_columns_is_header, .usual_width = 2};
    struct table *table = &reader->table;
    if (table_open_text(table, text, NULL, &kind) < 0)
        return -1;
    if (table_is_empty(table))
        return expected ? failure("%s is empty: it should be %s", table->text.name, expected) : 0;
    int status = link_columns_find(table, &reader->columns);
    while (status == 0 && (status = table_next(table)) > 0)
        status = read_row(reader);
    if (status == 0 && reader->columns.cables && !reader->count && expected)
        return failure(
            "%s has no cable between two racks: export the cables with the columns Rack A "
            "and Rack B",
            table->text.name);
    if (status == 0)
        report(reader);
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
            list->ports[list->count++] =
                reader->ports_clash ? (struct rt_link_ports){0} : reader->rows[i].ports;
        }
}

static void close_reader(struct link_reader *reader)
{
    table_close(&reader->table);
    names_clear(&reader->seen);
    names_clear(&reader->port_names);
    hash_index_clear(&reader->plugged);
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
    bool maybe_header =
        !sample->header.count && link_columns_first_row_stands_alone(sample, reader->columns.ends);
    char *const *names = reader->list->racks.text;
    const char *twins[2];
    if (names_find_case_twins(&reader->list->racks, twins))
        return failure("%s: the wiring is in pieces, and has both %s and %s, which differ only in "
                       "letter case and count as two racks: spell them alike",
                       reader->table.text.name, twins[0], twins[1]);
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
    names_warn_of_case(&wiring->racks, reader->table.text.name);
    snprintf(wiring->algorithm, sizeof wiring->algorithm, "given");
    if (!wiring_is_bare(wiring)) {
        wiring->ports = allocate(wiring->racks.count, sizeof *wiring->ports);
        for (uint32_t rack = 0; rack < wiring->racks.count; rack++) {
            uint32_t used = wiring_ports_used(wiring, rack);
            wiring->ports[rack] = used > k ? used : k + 1;
        }
    }
    bool numbered = !reader->ports_clash && (reader->columns.ports[0] != NO_COLUMN ||
                                             reader->columns.ports[1] != NO_COLUMN);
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
