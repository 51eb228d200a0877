// SPDX-License-Identifier: MIT
#include "userspace/formats/racks/racks_file.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/formats/racks/racks_file_columns.h"
#include "userspace/formats/tables/name.h"
#include "userspace/model/name_case.h"

#include <stdlib.h>
#include <string.h>

/* Parts site, location and rack in a place. No field that a person typed has it. */
#define PLACE_SEPARATOR "\x1F"

struct entry {
    uint64_t line;
    uint32_t place;
    struct prefix prefix; /* of version 0 for a rack alone */
};

/* A rack's name depends on whether a later row has it in another site, so all rows are held. */
struct racks_reader {
    struct table table;
    struct racks_columns columns;
    struct names places;
    struct entry *entries;
    size_t count, capacity;
    uint64_t unracked, first_unracked_line;
};

static struct field field_at(const struct racks_reader *reader, size_t column)
{
    struct field field = record_field(&reader->table.row, column);
    return field_is_placeholder(field) ? (struct field){"", 0} : field;
}

static int read_prefix(const struct racks_reader *reader, const char *text, struct prefix *prefix)
{
    const char *fault = prefix_parse(text, prefix);
    if (fault)
        return row_failure(&reader->table, "%s is not a prefix: %s", excerpt_of(text).text, fault);
    struct prefix network = prefix_truncate(prefix, prefix->length), host = *prefix;
    host.length = prefix_full_length(host.version);
    bool host_bits = memcmp(network.bytes, host.bytes, sizeof host.bytes) != 0;
    if (reader->columns.devices || (host_bits && reader->columns.addresses))
        *prefix = host;
    else if (host_bits)
        return row_failure(&reader->table,
                           "%s has bits set beyond its length: write %s for the subnet or %s for "
                           "the host, or head the column \"IP Address\" if each row is a host",
                           text, prefix_format(&network).text, prefix_format(&host).text);
    return 0;
}

/* RT_NONE on a failure. */
static uint32_t read_place(struct racks_reader *reader, struct field rack)
{
    struct field fields[] = {field_at(reader, reader->columns.site),
                             field_at(reader, reader->columns.location), rack};
    struct name_text storage[3];
    const char *parts[3];
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        parts[i] = name_read(&reader->table, fields[i], &storage[i]);
        if (!parts[i])
            return RT_NONE;
    }
    if (!*parts[2] || !name_is_rack(parts[2]) || strstr(parts[2], PLACE_SEPARATOR)) {
        (void)row_failure(&reader->table, "no rack can be named \"%s\": choose another name",
                          parts[2]);
        return RT_NONE;
    }
    char *place =
        format_text("%s" PLACE_SEPARATOR "%s" PLACE_SEPARATOR "%s", parts[0], parts[1], parts[2]);
    uint32_t number = names_add(&reader->places, place);
    free(place);
    if (number < MAX_RACKS)
        return number;
    (void)row_failure(&reader->table, "there are more racks than the limit of %d", MAX_RACKS);
    return RT_NONE;
}

static struct entry *add_entry(struct racks_reader *reader, uint32_t place)
{
    reader->entries =
        grow_array(reader->entries, &reader->capacity, reader->count + 1, sizeof *reader->entries);
    struct entry *entry = &reader->entries[reader->count++];
    *entry = (struct entry){.line = reader->table.row.line, .place = place};
    return entry;
}

/* kubectl shows a node's several addresses or ranges as a,b or as [a b]. */
static int read_prefixes(struct racks_reader *reader, struct field field, uint32_t place)
{
    char *copy = copy_text(field.text), *rest = copy;
    const char *separators = *copy == '[' ? "[], \"" : ",";
    int status = 0;
    for (char *text; !status && (text = strsep(&rest, separators));)
        if (*(text += strspn(text, " ")))
            status = read_prefix(reader, text, &add_entry(reader, place)->prefix);
    free(copy);
    return status;
}

static int read_row(struct racks_reader *reader)
{
    const struct table *table = &reader->table;
    if (table_check_width(table) < 0)
        return -1;
    struct racks_columns columns = reader->columns;
    if (!table->sample.header.count)
        racks_columns_fit_row(&columns, &table->row);
    struct field rack = field_at(reader, columns.rack), prefixes[PREFIX_COLUMNS];
    size_t count = 0;
    for (size_t i = 0; i < PREFIX_COLUMNS; i++) {
        prefixes[count] = field_at(reader, columns.prefixes[i]);
        count += prefixes[count].length > 0;
    }
    if (!record_field(&table->row, columns.rack).length && count && !columns.addresses)
        return row_failure(table, "%s has no rack: name one, or begin the line with # to skip it",
                           excerpt_of(prefixes[0].text).text);
    if (!rack.length) {
        if (count && reader->unracked++ == 0)
            reader->first_unracked_line = table->row.line;
        return 0;
    }

    uint32_t place = read_place(reader, rack);
    if (place == RT_NONE)
        return -1;
    if (count == 0)
        add_entry(reader, place);
    for (size_t i = 0; i < count; i++)
        if (read_prefixes(reader, prefixes[i], place) < 0)
            return -1;
    return 0;
}

static const char *bare_name(const char *place)
{
    return strrchr(place, PLACE_SEPARATOR[0]) + 1;
}

static char *full_name(const char *place)
{
    char *name = allocate(strlen(place) + 1, 1), *out = name;
    for (; *place; place++)
        if (*place != PLACE_SEPARATOR[0])
            *out++ = *place;
        else if (out > name && place[-1] != PLACE_SEPARATOR[0])
            *out++ = '/';
    return name;
}

/* Fills `racks` in the order of the places. A name that several have becomes site/location/rack. */
static int name_racks(const struct racks_reader *reader, struct names *racks)
{
    const struct names *places = &reader->places;
    struct names seen = {0}, shared = {0};
    for (uint32_t i = 0; i < places->count; i++) {
        const char *name = bare_name(places->text[i]);
        names_add(names_find(&seen, name) == RT_NONE ? &seen : &shared, name);
    }
    int status = 0;
    for (uint32_t i = 0; i < places->count && status == 0; i++) {
        const char *bare = bare_name(places->text[i]);
        char *name =
            names_find(&shared, bare) == RT_NONE ? copy_text(bare) : full_name(places->text[i]);
        if (strlen(name) > MAX_NAME_BYTES)
            status = failure("%s: the name \"%s\" is longer than the limit of %d bytes",
                             reader->table.text.name, excerpt_of(name).text, MAX_NAME_BYTES);
        else if (names_add(racks, name) != i)
            status = failure("%s: two racks would be named %s: rename one", reader->table.text.name,
                             name);
        free(name);
    }
    names_clear(&seen);
    names_clear(&shared);
    return status;
}

static int fill_map(const struct racks_reader *reader, const struct names *racks,
                    struct rack_map *map)
{
    for (size_t i = 0; i < reader->count; i++) {
        const struct entry *entry = &reader->entries[i], *first = reader->entries;
        const char *rack = racks->text[entry->place];
        const char *owner = rack_map_add(map, rack, entry->prefix.version ? &entry->prefix : NULL);
        if (!owner)
            continue;
        while (memcmp(&first->prefix, &entry->prefix, sizeof entry->prefix) != 0)
            first++;
        return text_failure(&reader->table.text, entry->line,
                            "%s is in the rack %s here and in %s on line %" PRIu64 ": keep one",
                            prefix_format(&entry->prefix).text, rack, owner, first->line);
    }
    return 0;
}

static void warn_of_guess(const struct racks_reader *reader, const char *example)
{
    size_t column = reader->columns.rack;
    struct excerpt name = excerpt_of(record_field(&reader->table.sample.header, column).text);
    if (!*name.text)
        snprintf(name.text, sizeof name.text, "%zu", column + 1);
    message_warning(
        "%s: taking column %s for the rack, as in %s: to settle it, head the right column "
        "\"rack\"%s",
        reader->table.text.name, name.text, example,
        reader->table.sample.header.count ? "" : ", and that of the prefixes \"prefix\"");
}

static int read_open_table(struct racks_reader *reader, struct rack_map *map)
{
    struct table *table = &reader->table;
    int status = 0;
    if (!table_is_empty(table) && racks_columns_find(table, &reader->columns) < 0)
        return -1;
    while (status == 0 && (status = table_next(table)) > 0)
        status = read_row(reader);
    if (status < 0)
        return -1;
    if (reader->places.count == 0)
        return failure("%s lists no racks: it needs rows such as 10.1.2.0/24,r1", table->text.name);

    struct names racks = {0};
    status = name_racks(reader, &racks) < 0 ? -1 : fill_map(reader, &racks, map);
    if (status == 0)
        names_warn_of_case(&racks, table->text.name);
    if (status == 0 && reader->columns.guessed)
        warn_of_guess(reader, racks.text[0]);
    names_clear(&racks);
    if (status == 0 && reader->unracked)
        text_warning(&table->text, reader->first_unracked_line,
                     "left out %" PRIu64 " device%s with an address but no rack, from this one on",
                     reader->unracked, plural(reader->unracked));
    return status;
}

int racks_stream_read(struct stream *stream, struct rack_map *map)
{
    static const struct table_kind kind = {
        .is_header = racks_columns_is_header, .usual_width = 2, .short_rows_pass = true};
    struct racks_reader reader = {0};
    int status = table_open(&reader.table, stream, NULL, &kind);
    if (status == 0)
        status = read_open_table(&reader, map);
    table_close(&reader.table);
    names_clear(&reader.places);
    free(reader.entries);
    return status;
}

struct rack_map *rack_map_open(const struct rack_options *options)
{
    if (!options->racks_path)
        return rack_map_new(&options->group);
    struct rack_map *map = rack_map_new(NULL);
    struct stream *stream = stream_open(options->racks_path);
    bool read = stream && racks_stream_read(stream, map) == 0;
    stream_close(stream);
    if (!read)
        rack_map_free(map);
    return read ? map : NULL;
}
