// SPDX-License-Identifier: MIT
#include "userspace/formats/flows/flow_table_ends.h"

#include "userspace/base/memory.h"
#include "userspace/formats/tables/numeral.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum { KNOWN_ENDS = 16384, KNOWN_END_BYTES = 48 };

/* Ends recur, and mapping an address or composing accents costs more than the rest of a row. */
struct known_end {
    char text[KNOWN_END_BYTES], rack[KNOWN_END_BYTES];
};

/* 1.234 is whole where points part thousands, but racks can be named 1.101, 1.102 and so on. */
static bool could_be_thousands(struct field field)
{
    return field.length > 4 && field.text[field.length - 4] == '.' && numeral_is_number(field);
}

static bool ends_are_numbered(const struct table *table, size_t src, size_t dst)
{
    bool any_whole = false;
    for (size_t i = 0; i < 2 * table->sample.row_count; i++) {
        struct field field = record_field(&table->sample.rows[i / 2], i % 2 ? dst : src);
        uint64_t value;
        bool whole = numeral_is_whole(field, &value);
        if (!whole && field.length && !could_be_thousands(field))
            return false;
        any_whole |= whole;
    }
    return any_whole;
}

static const char *read_numbered(struct end_reader *reader, struct field field,
                                 struct name_text *storage)
{
    rt_weight number;
    if (numeral_read(reader->table, field, "a rack", &reader->mark, &number) < 0)
        return NULL;
    if (number < 0 || number > (rt_weight)INT64_MAX || number != (rt_weight)(uint64_t)number)
        return field.text;
    snprintf(storage->text, sizeof storage->text, "%" PRIu64, (uint64_t)number);
    return storage->text;
}

static void report_placeholder(struct end_reader *reader, const char *name)
{
    static const char *const placeholders[] = {"nan", "n/a", "null", "none"};
    for (size_t i = 0; i < COUNT_OF(placeholders) && !reader->placeholder_reported; i++)
        if (strcasecmp(name, placeholders[i]) == 0) {
            reader->placeholder_reported = true;
            text_warning(
                &reader->table->text, reader->table->row.line,
                "taking %s for the name of a rack: if it stands for none, write " RACK_OTHER, name);
        }
}

/* Reads what comes before `stop` as an address. */
static bool parse_start(const char *text, const char *stop, struct prefix *address)
{
    struct prefix_text start;
    if (!stop || (size_t)(stop - text) >= sizeof start.text)
        return false;
    *(char *)mempcpy(start.text, text, (size_t)(stop - text)) = '\0';
    return !prefix_parse(start.text, address);
}

/* 10.1.2.3:80, 10.1.2.3.80, [2001:db8::1]:80 or fe80::1%eth0. */
static bool parse_socket_address(const char *text, struct prefix *address)
{
    if (*text == '[')
        return parse_start(text + 1, strchr(text, ']'), address);
    const char *colon = strchr(text, ':');
    if (colon && colon[1] && !colon[1 + strspn(colon + 1, "0123456789")])
        return parse_start(text, colon, address);
    const char *dot = strrchr(text, '.');
    if (dot && dot[1] && !dot[1 + strspn(dot + 1, "0123456789")])
        return parse_start(text, dot, address);
    return parse_start(text, strchr(text, '%'), address);
}

static bool is_meant_as_address(const char *text)
{
    size_t dots = 0;
    for (const char *at = text; *at; at++)
        dots += *at == '.';
    if (dots == 3 && !text[strspn(text, "0123456789./")])
        return true;
    return strstr(text, "::") && !text[strspn(text, "0123456789abcdefABCDEF:./")];
}

void ends_plan(struct end_reader *reader, size_t src, size_t dst, bool listed)
{
    const struct sample *sample = &reader->table->sample;
    reader->numbered = ends_are_numbered(reader->table, src, dst);
    reader->raw = true;
    reader->listed = listed;
    for (size_t i = 0; i < 2 * sample->row_count && listed && !reader->among_addresses; i++) {
        const char *text = record_field(&sample->rows[i / 2], i % 2 ? dst : src).text;
        struct prefix address;
        reader->among_addresses =
            !prefix_parse(text, &address) || parse_socket_address(text, &address);
    }
}

static const char *take_for_host(struct end_reader *reader, const char *name)
{
    if (!reader->host_reported)
        text_warning(
            &reader->table->text, reader->table->row.line,
            "\"%s\" is neither an address nor a rack that racktree knows, so it and all such "
            "ends count as " RACK_OTHER ": export addresses in place of host names",
            excerpt_of(name).text);
    reader->host_reported = true;
    return RACK_OTHER;
}

static bool is_mac_address(const char *name)
{
    return fnmatch("??[-:]??[-:]??[-:]??[-:]??[-:]??", name, 0) == 0 &&
           !name[strspn(name, "0123456789abcdefABCDEF:-")];
}

static const char *map_name(struct end_reader *reader, const char *name)
{
    uint64_t number;
    bool host = reader->listed && (reader->among_addresses || is_mac_address(name)) &&
                name_is_rack(name) &&
                !numeral_digits((struct field){name, strlen(name)}, &number) &&
                names_find(rack_map_racks(reader->map), name) == RT_NONE;
    return host ? take_for_host(reader, name) : name;
}

/* Without a map an address is its own rack, and ::ffff:10.1.1.5 is the same one as 10.1.1.5. */
static const char *unmap_address(const char *name, struct prefix_text *storage)
{
    struct prefix address;
    if (!strchr(name, ':') || prefix_parse(name, &address) || address.version != 4)
        return name;
    *storage = prefix_format(&address);
    return storage->text;
}

static const char *map_address(struct end_reader *reader, const char *name,
                               struct prefix_text *storage)
{
    struct prefix address;
    const char *fault = prefix_parse(name, &address);
    if (!fault || parse_socket_address(name, &address))
        return rack_map_find(reader->map, &address, storage);
    if (!is_meant_as_address(name))
        return map_name(reader, name);
    (void)row_failure(reader->table, "%s is not an address: %s", name, fault);
    return NULL;
}

static const char *find_rack(struct end_reader *reader, struct field field,
                             struct end_storage *storage)
{
    if (reader->numbered && numeral_is_number(field))
        return read_numbered(reader, field, &storage->name);
    /* A database's NULL, which the Facebook traces have for a host outside any rack. */
    if (field.length == 2 && memcmp(field.text, "\\N", 2) == 0)
        return RACK_OTHER;

    const char *name = name_read(reader->table, field, &storage->name);
    if (!name)
        return NULL;
    struct prefix address;
    if (!*name) {
        (void)row_failure(reader->table, "a rack's name is blank: fill it in");
        return NULL;
    }
    if (parse_start(name, strchr(name, ','), &address)) {
        (void)row_failure(reader->table,
                          "%s is several addresses, as of a tunnel: keep one (tshark does with -E "
                          "occurrence=f)",
                          excerpt_of(name).text);
        return NULL;
    }
    name = reader->map   ? map_address(reader, name, &storage->prefix)
           : reader->raw ? unmap_address(name, &storage->prefix)
                         : name;
    if (name)
        report_placeholder(reader, name);
    return name;
}

/* Whether the field is its own rack's name for certain: r1, 42, tor-7, but not NaN or null. */
static bool is_simple_name(struct field field)
{
    if (field.length > MAX_NAME_BYTES || (field.text[0] | 0x20) == 'n')
        return false;
    uint64_t number;
    if (!isalpha((uint8_t)field.text[0]))
        return numeral_digits(field, &number);
    for (size_t i = 1; i < field.length; i++)
        if (!isalnum((uint8_t)field.text[i]) && field.text[i] != '-' && field.text[i] != '_')
            return false;
    return true;
}

const char *end_read(struct end_reader *reader, struct field field, struct end_storage *storage)
{
    if (!reader->among_addresses && is_simple_name(field))
        return field.text;
    if (field.length == 0 && reader->raw)
        return take_for_host(reader, field.text);
    if (field.length == 0 || field.length >= KNOWN_END_BYTES)
        return find_rack(reader, field, storage);
    if (!reader->known)
        reader->known = allocate(KNOWN_ENDS, sizeof *reader->known);
    struct known_end *known = &reader->known[XXH3_64bits(field.text, field.length) % KNOWN_ENDS];
    if (memcmp(known->text, field.text, field.length + 1) == 0)
        return memcpy(storage->name.text, known->rack, sizeof known->rack);

    const char *rack = find_rack(reader, field, storage);
    if (rack && strlen(rack) < sizeof known->rack) {
        memcpy(known->text, field.text, field.length + 1);
        memcpy(known->rack, rack, strlen(rack) + 1);
    }
    return rack;
}

void end_reader_clear(struct end_reader *reader)
{
    free(reader->known);
    reader->known = NULL;
}
