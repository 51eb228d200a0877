// SPDX-License-Identifier: MIT
#include "userspace/formats/topology/link_columns.h"

#include "userspace/base/memory.h"
#include "userspace/formats/tables/heading.h"
#include "userspace/formats/tables/name.h"
#include "userspace/formats/tables/numeral.h"
#include "userspace/model/wiring.h"

#include <ctype.h>
#include <string.h>

/* As NetBox exports cables, as it imports them, and as Nautobot has them. */
#define DEVICES_A "devicea sideadevice terminationadevice terminationadevicename"
#define DEVICES_B "deviceb sidebdevice terminationbdevice terminationbdevicename"
#define TERMINATIONS_A "terminationa sideaname terminationaname interfacea"
#define TERMINATIONS_B "terminationb sidebname terminationbname interfaceb"

/* The headings of the two ends, as heading_key gives them. */
static const char *const end_headings[][2] = {
    {"src source srcrack sourcerack from fromrack",
     "dst dest destination dstrack destinationrack target to torack"},
    {"parent parentrack uplink", "child childrack rack node name"},
    {"racka nodea enda aend sidea aside", "rackb nodeb endb bend zend sideb bside zside"},
    {"sidearack terminationarack arack", "sidebrack terminationbrack brack"},
    {DEVICES_A, DEVICES_B},
    {"local localrack rack node", "remote remoterack peer neighbor neighbour"},
};

/* Racks can have these names too, so only the rows below tell. */
static const char *const doubtful_headings[][2] = {
    {"a", "b"},         {"u", "v"},       {"left", "right"}, {"rack1", "rack2"},
    {"node1", "node2"}, {"end1", "end2"}, {"rack", "rack"},
};

/* The headings of the ports at those ends. */
static const char *const port_headings[2] = {
    "srcport sourceport fromport parentport uplinkport porta aport localport " TERMINATIONS_A
    " localinterface srcinterface",
    "dstport destport destinationport targetport toport childport portb bport zport remoteport "
    "peerport neighborport neighbourport " TERMINATIONS_B " remoteinterface dstinterface",
};

static bool find_ends(const struct record *header, size_t columns[2])
{
    for (size_t i = 0; i < COUNT_OF(end_headings); i++) {
        columns[0] = heading_find(header, end_headings[i][0], NULL);
        columns[1] = heading_find(header, end_headings[i][1], NULL);
        if (columns[0] != NO_COLUMN && columns[1] != NO_COLUMN)
            return true;
    }
    /* Beside their ports, a and b are no racks' names. */
    columns[0] = heading_find(header, "a", NULL);
    columns[1] = heading_find(header, "b", NULL);
    return columns[0] != NO_COLUMN && columns[1] != NO_COLUMN &&
           heading_find(header, port_headings[0], NULL) != NO_COLUMN;
}

bool link_columns_is_header(const struct record *record, const void *unused)
{
    (void)unused;
    size_t columns[2];
    return find_ends(record, columns);
}

/* In a wiring of several links, each link shares a rack with another. */
bool link_columns_first_row_stands_alone(const struct sample *sample, const size_t ends[2])
{
    for (size_t r = 1; r < sample->row_count; r++)
        for (size_t i = 0; i < 4; i++)
            if (strcmp(record_field(&sample->rows[0], ends[i / 2]).text,
                       record_field(&sample->rows[r], ends[i % 2]).text) == 0)
                return false;
    return sample->row_count > 1;
}

static bool opens_with_header(const struct sample *sample, const size_t columns[2])
{
    if (!link_columns_first_row_stands_alone(sample, columns))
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

/* Whether two columns begin alike, as r1 and r22 do, or 3 and 40. */
static bool begin_alike(const struct record *row, size_t first, size_t second)
{
    const char *a = record_field(row, first).text, *b = record_field(row, second).text;
    size_t stem = strcspn(a, "0123456789");
    return stem == strcspn(b, "0123456789") && strncmp(a, b, stem) == 0;
}

/* The ends come first, but a row may begin with its number, or have a port after each rack. */
static void guess_ends(const struct sample *sample, const size_t used[4], size_t count,
                       struct link_columns *columns)
{
    const struct record *row = &sample->rows[sample->row_count - 1];
    bool apart = count > 2 && !begin_alike(row, used[0], used[1]);
    bool ported = apart && count == 4 && begin_alike(row, used[0], used[2]) &&
                  begin_alike(row, used[1], used[3]);
    bool numbered = apart && !ported && sample_column_is_numeric(sample, used[0]);
    columns->ends[0] = used[numbered];
    columns->ends[1] = used[1 + (numbered || ported)];
    for (size_t end = 0; end < 2 && ported; end++)
        columns->ports[end] = columns->ends[end] + 1;
    columns->guessed = count > 2;
}

static uint32_t number_in(struct field name, size_t place)
{
    for (size_t end = name.length, start; end > 0; end = start) {
        while (end > 0 && !isdigit((uint8_t)name.text[end - 1]))
            end--;
        for (start = end; start > 0 && isdigit((uint8_t)name.text[start - 1]);)
            start--;
        uint64_t number;
        if (place-- == 0 && numeral_digits((struct field){name.text + start, end - start}, &number))
            return number <= MAX_PORTS ? (uint32_t)number : 0;
    }
    return 0;
}

uint32_t link_port(const struct link_columns *columns, const struct record *row, size_t end)
{
    uint64_t port;
    struct field field = record_field(row, columns->ports[end]);
    if (numeral_is_whole(field, &port))
        return port <= MAX_PORTS ? (uint32_t)port : 0;
    return number_in(field, strchr(field.text, '/') ? columns->port_place : 0);
}

/* In Ethernet49/1 and Ethernet50/1 the port is the first number: the last one that ever differs. */
static size_t find_port_place(const struct sample *sample, const struct link_columns *columns)
{
    enum { MOST_NUMBERS = 4 };
    for (size_t place = 0; place < MOST_NUMBERS; place++) {
        uint32_t first = UINT32_MAX;
        for (size_t i = 0; i < 2 * sample->row_count; i++) {
            struct field name = record_field(&sample->rows[i / 2], columns->ports[i % 2]);
            if (!strchr(name.text, '/'))
                continue;
            if (first != UINT32_MAX && number_in(name, place) != first)
                return place;
            first = number_in(name, place);
        }
    }
    return 0;
}

static bool says(const struct record *row, size_t column, const char *words)
{
    return heading_rank(heading_key(record_field(row, column).text).text, words) != NO_COLUMN;
}

int link_columns_find(struct table *table, struct link_columns *columns)
{
    const struct sample *sample = &table->sample;
    const struct record *header = &sample->header;
    *columns = (struct link_columns){
        .ports = {heading_find(header, port_headings[0], NULL),
                  heading_find(header, port_headings[1], NULL)},
        .devices = {heading_find(header, DEVICES_A, NULL), heading_find(header, DEVICES_B, NULL)},
        .change = heading_find(header, "change", NULL),
        .status = heading_find(header, "status statusname", NULL),
        .type = heading_find(header, "type", NULL),
        .end_types = {heading_find(header, "sideatype terminationatype", NULL),
                      heading_find(header, "sidebtype terminationbtype", NULL)}};
    columns->cables = heading_find(header, DEVICES_A " " TERMINATIONS_A, NULL) != NO_COLUMN;
    for (size_t r = 0; r < sample->row_count; r++)
        columns->any_laid |= says(&sample->rows[r], columns->status, "connected");

    size_t used[4];
    if (find_ends(header, columns->ends)) {
        columns->rackless = columns->ends[0] == heading_find(header, "devicea", NULL);
    } else if (sample_used_columns(sample, used, 0) < 2) {
        return text_failure(&table->text, sample->rows[0].line,
                            "\"%s\" is neither topology JSON nor a link: write two racks a row, or "
                            "head their columns \"from\" and \"to\"",
                            excerpt_of_record(&sample->rows[0]).text);
    } else {
        guess_ends(sample, used, sample_used_columns(sample, used, COUNT_OF(used)), columns);
        if (opens_with_header(sample, columns->ends))
            table_take_header(table);
    }
    columns->port_place = find_port_place(sample, columns);
    return 0;
}

static bool carries_data(const struct link_columns *columns, const struct record *row)
{
    for (size_t end = 0; end < 2; end++) {
        const char *type = record_field(row, columns->end_types[end]).text;
        struct heading_key port = heading_key(record_field(row, columns->ports[end]).text);
        port.text[strcspn(port.text, "0123456789")] = '\0';
        if (strcasestr(type, "power") || strcasestr(type, "console") ||
            heading_rank(port.text,
                         "con console serial psu ps power powerport outlet poweroutlet") !=
                NO_COLUMN)
            return false;
    }
    return !says(row, columns->type, "power usb");
}

enum cable_use cable_use_of(struct link_columns *columns, const struct record *row)
{
    struct field a = record_field(row, columns->ends[0]), b = record_field(row, columns->ends[1]);
    if (!a.length || !b.length || field_is_placeholder(a) || field_is_placeholder(b))
        return CABLE_UNRACKED;
    if (strcmp(a.text, b.text) == 0)
        return CABLE_INSIDE;
    if (!carries_data(columns, row))
        return CABLE_NO_DATA;
    columns->any_laid |= says(row, columns->status, "connected");
    return columns->any_laid && says(row, columns->status, "planned") ? CABLE_PLANNED : CABLE_LINK;
}
