#include "userspace/input/flow_table_ends.h"

#include "userspace/tables/numeral.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

/* Only the spellings that programs give to whole numbers: 1.10 and 1e1 may be names. */
static bool respells_whole_number(struct field field, uint64_t *value)
{
    return strpbrk(field.text, ".,") && numeral_is_whole(field, value);
}

bool ends_are_numbered(const struct table *table, size_t column)
{
    for (size_t r = 0; r < table->sample.row_count; r++) {
        struct field field = record_field(&table->sample.rows[r], column);
        uint64_t value;
        if (!numeral_digits(field, &value) && !respells_whole_number(field, &value))
            return false;
    }
    return true;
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

/* 10.1.2.3:80, [2001:db8::1]:80 or fe80::1%eth0. */
static bool parse_socket_address(const char *text, struct prefix *address)
{
    if (*text == '[')
        return parse_start(text + 1, strchr(text, ']'), address);
    const char *colon = strchr(text, ':');
    if (colon && colon[1] && !colon[1 + strspn(colon + 1, "0123456789")])
        return parse_start(text, colon, address);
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

static const char *map_address(const struct end_reader *reader, const char *name,
                               struct prefix_text *storage)
{
    struct prefix address;
    const char *fault = prefix_parse(name, &address);
    if (!fault || parse_socket_address(name, &address))
        return rack_map_find(reader->map, &address, storage);
    if (!is_meant_as_address(name))
        return name;
    (void)row_failure(reader->table, "%s is not an address: %s", name, fault);
    return NULL;
}

const char *end_read(const struct end_reader *reader, struct field field,
                     struct end_storage *storage)
{
    uint64_t number;
    if (numeral_digits(field, &number))
        return field.text;
    if (reader->numbered && respells_whole_number(field, &number)) {
        snprintf(storage->name.text, sizeof storage->name.text, "%" PRIu64, number);
        return storage->name.text;
    }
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
    if (isxdigit((uint8_t)*name) && parse_start(name, strchr(name, ','), &address)) {
        (void)row_failure(reader->table,
                          "%s is several addresses, as of a tunnel: keep one (tshark does with -E "
                          "occurrence=f)",
                          excerpt_of(name).text);
        return NULL;
    }
    return reader->map ? map_address(reader, name, &storage->prefix) : name;
}
