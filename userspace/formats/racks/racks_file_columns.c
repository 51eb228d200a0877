// SPDX-License-Identifier: MIT
#include "userspace/formats/racks/racks_file_columns.h"

#include "userspace/formats/tables/heading.h"
#include "userspace/model/prefix.h"

#include <string.h>

/* Headings as heading_key gives them, best first. */
#define RACKS "rack rackname racks rackid tor cabinet"
#define NETBOX_ADDRESSES                                                                           \
    "ipaddress ipv4address ipv6address primaryip primaryip4 primaryip6 primaryipv4 primaryipv6"
#define ADDRESSES NETBOX_ADDRESSES " address addr ip ipaddr ipv4 ipv6 hostip"
#define PREFIXES                                                                                   \
    "prefix prefixes cidr subnet network net ipprefix iprange ipv4prefix ipv6prefix ipv4subnet "   \
    "ipv6subnet"
#define DEVICE_DETAILS "status role devicerole manufacturer devicetype"

static bool has_heading(const struct record *header, const char *keys)
{
    return heading_find(header, keys, NULL) != NO_COLUMN;
}

bool racks_columns_is_header(const struct record *record, const void *unused)
{
    (void)unused;
    return has_heading(record, ADDRESSES " " PREFIXES) && has_heading(record, RACKS " name");
}

static bool is_prefix(struct field field)
{
    struct prefix prefix;
    return !prefix_parse(field.text, &prefix);
}

void racks_columns_fit_row(struct racks_columns *columns, const struct record *row)
{
    size_t rack = columns->rack, prefix = columns->prefixes[0];
    struct field expected = record_field(row, prefix);
    if (!is_prefix(expected) && is_prefix(record_field(row, rack))) {
        columns->rack = prefix;
        columns->prefixes[0] = rack;
    }
}

/* Counts bad prefixes too, so that the message is about the prefix and not about the name. */
static size_t prefix_likeness(const struct sample *sample, size_t column)
{
    size_t score = 0;
    for (size_t r = 0; r < sample->row_count; r++) {
        struct field field = record_field(&sample->rows[r], column);
        score += 2 * (size_t)is_prefix(field);
        score += field_is_value(field) && strpbrk(field.text, ".:");
    }
    return score;
}

static int find_by_content(struct table *table, struct racks_columns *columns)
{
    const struct sample *sample = &table->sample;
    const struct record *first = &sample->rows[0];
    size_t used[2];
    size_t count = sample_used_columns(sample, used, 2);
    if (count != 2)
        return text_failure(
            &table->text, first->line, "cannot tell the prefix and the rack in \"%s\": %s",
            excerpt_of_record(first).text,
            count < 2 ? "write each row as in 10.1.2.0/24,r1"
                      : "head their columns \"prefix\" and \"rack\", and put quotes "
                        "round a name that holds the delimiter");
    bool swapped = prefix_likeness(sample, used[1]) > prefix_likeness(sample, used[0]);
    columns->prefixes[0] = used[swapped];
    columns->rack = used[!swapped];

    bool half_known = has_heading(first, ADDRESSES " " PREFIXES) ||
                      (has_heading(first, RACKS " name") &&
                       !field_is_value(record_field(first, columns->prefixes[0])));
    if (!half_known && sample_opening(sample) != OPENS_WITH_HEADER)
        return 0;
    if (!half_known)
        text_warning(&table->text, first->line,
                     "taking \"%s\" for a header: if it is one, head the columns \"prefix\" and "
                     "\"rack\"",
                     excerpt_of_record(first).text);
    table_take_header(table);
    return 0;
}

static int find_by_heading(const struct table *table, struct racks_columns *columns)
{
    const struct record *header = &table->sample.header;
    columns->site = heading_find(header, "site", NULL);
    columns->location = heading_find(header, "location rackgroup", NULL);
    columns->addresses = !has_heading(header, PREFIXES);
    columns->devices = columns->addresses && has_heading(header, NETBOX_ADDRESSES) &&
                       has_heading(header, DEVICE_DETAILS);

    /* Beside details of a device, "Name" is that of the device. */
    size_t twin;
    columns->rack = heading_find(header, columns->devices ? RACKS : RACKS " name", &twin);
    if (columns->rack == NO_COLUMN || twin != NO_COLUMN)
        return text_failure(&table->text, header->line,
                            "the columns \"%s\" need exactly one that is headed \"Rack\"",
                            excerpt_of_record(header).text);
    /* Each host's subnet beside its address would put one prefix in several racks. */
    const char *keys = columns->addresses ? ADDRESSES : PREFIXES;
    if (!columns->addresses && has_heading(header, ADDRESSES))
        return text_failure(&table->text, header->line,
                            "the columns \"%s\" have both addresses and prefixes: rename or remove "
                            "the one that does not define the racks",
                            excerpt_of_record(header).text);
    size_t count = 0;
    for (size_t column = 0; column < header->count; column++) {
        if (heading_rank(heading_key(header->fields[column].text).text, keys) == NO_COLUMN)
            continue;
        if (count == PREFIX_COLUMNS)
            return text_failure(&table->text, header->line,
                                "more than %d columns hold prefixes: give each its own row",
                                PREFIX_COLUMNS);
        columns->prefixes[count++] = column;
    }
    return 0;
}

int racks_columns_find(struct table *table, struct racks_columns *columns)
{
    *columns = (struct racks_columns){.site = NO_COLUMN, .location = NO_COLUMN};
    for (size_t i = 0; i < PREFIX_COLUMNS; i++)
        columns->prefixes[i] = NO_COLUMN;
    return table->sample.header.count ? find_by_heading(table, columns)
                                      : find_by_content(table, columns);
}
