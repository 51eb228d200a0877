// SPDX-License-Identifier: MIT
#include "userspace/formats/racks/racks_file_columns.h"

#include "userspace/formats/tables/heading.h"
#include "userspace/model/prefix.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* Headings as heading_key gives them, best first. */
#define RACKS "rack rackname racks rackid tor cabinet"
/* Those of NetBox, and then of Nautobot. */
#define DEVICE_ADDRESSES                                                                           \
    "ipaddress ipv4address ipv6address primaryip primaryip4 primaryip6 primaryipv4 primaryipv6 "   \
    "primaryip4host primaryip6host"
#define ADDRESSES                                                                                  \
    DEVICE_ADDRESSES " address addr ip ipaddr ipv4 ipv6 hostip internalip nodeip addresses ips"
#define PREFIXES                                                                                   \
    "prefix prefixes cidr subnet network net ipprefix iprange ipv4prefix ipv6prefix ipv4subnet "   \
    "ipv6subnet cidrs"
/* A Kubernetes node's pods have addresses of their own, in the node's rack. */
#define POD_RANGES "podcidr podcidrs specpodcidr podrange podranges podsubnet podnetwork podnet"
#define DEVICE_DETAILS                                                                             \
    "status role devicerole manufacturer devicetype statusname rolename objecttype"
#define HOSTS "node nodename host hostname server servername device devicename machine"
/* Labels that stand for the rack where there is none of that name. */
#define ZONES "zone topologykubernetesiozone failuredomain faultdomain"

static bool has_heading(const struct record *header, const char *keys)
{
    return heading_find(header, keys, NULL) != NO_COLUMN;
}

/* A label such as topology.example.com/rack. */
static size_t find_label(const struct record *header)
{
    for (size_t column = 0; column < header->count; column++) {
        struct field heading = header->fields[column];
        if (heading.length > 5 && strchr("/.", heading.text[heading.length - 5]) &&
            strcasecmp(heading.text + heading.length - 4, "rack") == 0)
            return column;
    }
    return NO_COLUMN;
}

bool racks_columns_is_header(const struct record *record, const void *unused)
{
    (void)unused;
    return has_heading(record, ADDRESSES " " PREFIXES " " POD_RANGES) &&
           (has_heading(record, RACKS " name " HOSTS) || find_label(record) != NO_COLUMN);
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
    if (columns->prefixes[1] == NO_COLUMN && !is_prefix(expected) &&
        is_prefix(record_field(row, rack))) {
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

static bool begins_with_any(const char *text, const char *words)
{
    for (struct heading_key word; heading_next(&words, &word);) {
        size_t length = strlen(word.text);
        if (strncasecmp(text, word.text, length) == 0 && !isalpha((uint8_t)text[length]))
            return true;
    }
    return false;
}

/* What the names in a column suggest, each by most of its rows. */
struct look {
    bool racks, hosts, numbered, worded, repeated;
};

static struct look look_of(const struct sample *sample, size_t column)
{
    size_t racks = 0, hosts = 0, numbered = 0, worded = 0, rows = sample->row_count;
    struct names seen = {0};
    for (size_t r = 0; r < rows; r++) {
        const char *name = record_field(&sample->rows[r], column).text;
        racks += begins_with_any(name, "r rack tor cab cabinet leaf");
        hosts +=
            begins_with_any(name, "node worker master control host server srv ip gke aks k8s kind");
        numbered +=
            strpbrk(name, "0123456789") && !field_is_value((struct field){name, strlen(name)});
        worded += !*name || strchr(name, ' ');
        names_add(&seen, name);
    }
    struct look look = {2 * racks > rows, 2 * hosts > rows, 2 * numbered > rows, 2 * worded > rows,
                        seen.count < rows};
    names_clear(&seen);
    return look;
}

/* As in 10.1.2.0/24 Rack 1, where the space belongs to the name. */
static bool name_is_split(const struct sample *sample)
{
    for (size_t column = 1; column < sample->width && sample->delimiter == DELIMITER_SPACE;
         column++) {
        struct field before = record_field(&sample->rows[0], column - 1);
        if (!strpbrk(before.text, "0123456789:") &&
            !is_prefix(record_field(&sample->rows[0], column)))
            return true;
    }
    return false;
}

enum { MOST_GUESSED_COLUMNS = 64 };

/* Among three or more columns without a header, those of prefixes show themselves. The rack is the
 * one that looks most like it, and else the one that follows them. */
static bool guess_among_many(const struct table *table, struct racks_columns *columns)
{
    const struct sample *sample = &table->sample;
    size_t prefixes = 0, candidates = 0;
    int best = 0;
    bool follows = false;
    for (size_t column = 0; column < sample->width && column < MOST_GUESSED_COLUMNS; column++) {
        if (sample_column_is_empty(sample, column))
            continue;
        bool of_prefixes = prefix_likeness(sample, column) > sample->row_count;
        if (of_prefixes && prefixes < PREFIX_COLUMNS)
            columns->prefixes[prefixes++] = column;
        struct look look = look_of(sample, column);
        int score =
            8 * look.racks + 3 * look.numbered + 2 * follows + look.repeated - 2 * look.worded;
        if (!of_prefixes && !look.hosts && (candidates++ == 0 || score > best)) {
            columns->rack = column;
            best = score;
        }
        follows = of_prefixes;
    }
    columns->guessed = prefixes != sample_used_columns(sample, NULL, 0) - 1;
    return prefixes > 0 && candidates > 0;
}

static int find_by_content(struct table *table, struct racks_columns *columns)
{
    const struct sample *sample = &table->sample;
    const struct record *first = &sample->rows[0];
    size_t used[2];
    size_t count = sample_used_columns(sample, used, 2);
    if (count < 2 || (count > 2 && (name_is_split(sample) || !guess_among_many(table, columns))))
        return text_failure(
            &table->text, first->line, "cannot tell the prefix and the rack in \"%s\": %s",
            excerpt_of_record(first).text,
            count < 2 ? "write each row as in 10.1.2.0/24,r1"
                      : "head their columns \"prefix\" and \"rack\", and put quotes "
                        "round a name that holds the delimiter");
    if (count == 2) {
        bool swapped = prefix_likeness(sample, used[1]) > prefix_likeness(sample, used[0]);
        columns->prefixes[0] = used[swapped];
        columns->rack = used[!swapped];
        struct look look = look_of(sample, columns->rack);
        columns->guessed = look.hosts && !look.repeated;
    }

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

static bool is_headed(const struct record *header, size_t column, const char *keys)
{
    return heading_rank(heading_key(header->fields[column].text).text, keys) != NO_COLUMN;
}

/* The one column of names beside that of the hosts' own, if there is just one. */
static size_t find_only_label(const struct sample *sample)
{
    size_t found = NO_COLUMN, count = 0;
    for (size_t column = 0; column < sample->header.count && column < MOST_GUESSED_COLUMNS;
         column++)
        if (!is_headed(&sample->header, column,
                       ADDRESSES " " PREFIXES " " POD_RANGES " " DEVICE_DETAILS " " HOSTS
                                 " name note notes comment comments description age version") &&
            !sample_column_is_empty(sample, column)) {
            found = column;
            count++;
        }
    return count == 1 ? found : NO_COLUMN;
}

/* No column is headed as the rack. "Name" may be its name, or that of a host. */
static int find_unnamed_rack(const struct table *table, struct racks_columns *columns)
{
    const struct sample *sample = &table->sample;
    const struct record *header = &sample->header;
    size_t twin, name = heading_find(header, "name", &twin),
                 zone = heading_find(header, ZONES, NULL);
    struct look look = look_of(sample, name);
    /* kubectl writes its headings in capitals. */
    bool lists_hosts = columns->addresses || strcmp(record_field(header, name).text, "NAME") == 0;
    bool unlike_racks = !look.racks && !look.repeated;
    bool of_hosts = name == NO_COLUMN || columns->devices || has_heading(header, POD_RANGES) ||
                    (lists_hosts && unlike_racks && (look.hosts || zone != NO_COLUMN));
    columns->rack = !of_hosts           ? name
                    : zone != NO_COLUMN ? zone
                    : columns->devices  ? NO_COLUMN
                                        : find_only_label(sample);
    columns->guessed = of_hosts || (unlike_racks && (lists_hosts || look.hosts));
    if (columns->rack != NO_COLUMN && twin == NO_COLUMN)
        return 0;
    return text_failure(&table->text, header->line,
                        "the columns \"%s\" need exactly one that is headed \"Rack\", since host "
                        "names are no racks: add it, as kubectl does with -L and the racks' label",
                        excerpt_of_record(header).text);
}

/* Each host's subnet beside its address would put one prefix in several racks. A range that lies
 * elsewhere, as that of its pods does, is the host's own. */
static bool prefixes_hold_addresses(const struct sample *sample)
{
    size_t prefixes = heading_find(&sample->header, PREFIXES, NULL);
    size_t addresses = heading_find(&sample->header, ADDRESSES, NULL);
    for (size_t r = 0; r < sample->row_count; r++) {
        struct prefix prefix, address;
        if (prefix_parse(record_field(&sample->rows[r], prefixes).text, &prefix) ||
            prefix_parse(record_field(&sample->rows[r], addresses).text, &address))
            continue;
        address = prefix_truncate(&address, prefix.length);
        if (memcmp(&address, &prefix, sizeof prefix) == 0)
            return true;
    }
    return false;
}

static int find_by_heading(struct table *table, struct racks_columns *columns)
{
    const struct record *header = &table->sample.header;
    columns->site = heading_find(header, "site sitename locationparentname", NULL);
    columns->location = heading_find(header, "location locationname rackgroup", NULL);
    columns->addresses = !has_heading(header, PREFIXES);
    columns->devices = columns->addresses && has_heading(header, DEVICE_ADDRESSES) &&
                       has_heading(header, DEVICE_DETAILS);

    size_t twin;
    columns->rack = heading_find(header, RACKS, &twin);
    if (columns->rack == NO_COLUMN)
        columns->rack = find_label(header);
    if (twin != NO_COLUMN)
        return text_failure(&table->text, header->line,
                            "the columns \"%s\" need exactly one that is headed \"Rack\"",
                            excerpt_of_record(header).text);
    if (columns->rack == NO_COLUMN && find_unnamed_rack(table, columns) < 0)
        return -1;
    if (prefixes_hold_addresses(&table->sample))
        return text_failure(&table->text, header->line,
                            "the columns \"%s\" have both addresses and prefixes: rename or remove "
                            "the one that does not define the racks",
                            excerpt_of_record(header).text);
    /* kubectl -L leaves the last column blank for a node without the label. */
    table->last_field_optional = columns->addresses && columns->rack + 1 == header->count;
    size_t count = 0;
    for (size_t column = 0; column < header->count; column++) {
        if (!is_headed(header, column, ADDRESSES " " PREFIXES " " POD_RANGES))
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
