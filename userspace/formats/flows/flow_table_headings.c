// SPDX-License-Identifier: MIT
#include "userspace/formats/flows/flow_table_headings.h"

#include "userspace/base/memory.h"

#include <string.h>
#include <strings.h>

/* Longer words before those that they begin with. */
static const char *const count_words[WEIGHT_KINDS] = {
    [WEIGHT_PACKETS] = "packets packet pkts pkt",
    [WEIGHT_BYTES] = "bytes byte byts byt octets octet",
};

/* What may follow the heading of a time: time_ms, "Timestamp (us)". */
static const char *const unit_suffixes[] = {
    [TIME_UNKNOWN] = "utc",
    [TIME_SECONDS] = "s sec secs seconds",
    [TIME_MILLI] = "ms msec millis milliseconds",
    [TIME_MICRO] = "us \u00B5s \u03BCs usec micros microseconds",
    [TIME_NANO] = "ns nsec nanos nanoseconds",
};

/* Where the first of `words` that is in `text` begins, or NULL. */
static char *find_word(const char *text, const char *words, struct heading_key *word)
{
    char *found = NULL;
    while (!found && heading_next(&words, word))
        found = strstr(text, word->text);
    return found;
}

/* Shortens `*length`, from that of the key on, to the next stem that a unit follows. */
static bool next_stem(const char *key, size_t *length, enum time_unit *unit)
{
    enum { LONGEST_SUFFIX = 12 };
    for (size_t whole = strlen(key); *length > 1 && whole - --*length <= LONGEST_SUFFIX;)
        for (*unit = TIME_UNKNOWN; *unit <= TIME_NANO; ++*unit)
            if (heading_rank(key + *length, unit_suffixes[*unit]) != NO_COLUMN)
                return true;
    return false;
}

static void add_heading(struct flow_headings *headings, const char *heading, size_t column,
                        bool alias)
{
    struct heading_key key = heading_key(heading), word;
    heading_index_add(&headings->all, key.text, column, alias);
    for (enum weight_kind kind = WEIGHT_PACKETS; kind < WEIGHT_KINDS; kind++) {
        struct heading_key pattern = key;
        char *at = find_word(pattern.text, count_words[kind], &word);
        if (!at)
            continue;
        const char *rest = at + strlen(word.text);
        *at = '*';
        memmove(at + 1, rest, strlen(rest) + 1);
        heading_index_add(&headings->counts[kind], pattern.text, column, alias);
    }
    enum time_unit unit;
    for (size_t length = strlen(key.text); next_stem(key.text, &length, &unit);) {
        word = key;
        word.text[length] = '\0';
        heading_index_add(&headings->timed, word.text, column, true);
    }
}

/* Past an object that only wraps the members of a flow, or NULL. */
static const char *unwrapped(const char *heading)
{
    static const char *const wrappers[] = {"flow.",   "jsonPayload.", "connection.", "_source.",
                                           "layers.", "result.",      "fields.",     "@"};
    for (size_t i = 0; i < COUNT_OF(wrappers); i++)
        if (strncasecmp(heading, wrappers[i], strlen(wrappers[i])) == 0)
            return heading + strlen(wrappers[i]);
    /* tshark repeats a field's protocol: ip.ip.src in its json, and ip.ip_ip_src in its ek. */
    size_t length = strcspn(heading, "._");
    const char *rest = heading + length + (heading[length] != '\0');
    return strncmp(heading, rest, length) == 0 && length == strcspn(rest, "._") && length &&
                   rest[length]
               ? rest
               : NULL;
}

void flow_headings_extend(struct flow_headings *headings, const struct record *header)
{
    for (; headings->count < header->count; headings->count++) {
        const char *whole = header->fields[headings->count].text;
        for (const char *heading = whole; heading && *heading; heading = unwrapped(heading))
            add_heading(headings, heading, headings->count, heading != whole);
    }
}

void flow_headings_clear(struct flow_headings *headings)
{
    heading_index_clear(&headings->all);
    heading_index_clear(&headings->timed);
    for (size_t kind = 0; kind < WEIGHT_KINDS; kind++)
        heading_index_clear(&headings->counts[kind]);
    headings->count = 0;
}

enum time_unit heading_time_unit(const char *heading, const char *stems)
{
    struct heading_key key = heading_key(heading);
    enum time_unit unit;
    for (size_t length = strlen(key.text); next_stem(key.text, &length, &unit);) {
        struct heading_key stem = key;
        stem.text[length] = '\0';
        /* "times" and "dates" are plurals. */
        bool plural = strcasecmp(heading, key.text) == 0 && strcmp(key.text + length, "s") == 0;
        if (heading_rank(stem.text, stems) != NO_COLUMN)
            return plural ? TIME_UNKNOWN : unit;
    }
    return TIME_UNKNOWN;
}

bool heading_looks_like_traffic(const char *heading)
{
    static const char amounts[] = "traffic volume bits kb mb gb tb kib mib gib tib weight demand";
    static const char others[] = "avg average mean median min max std var per rate ratio lost loss "
                                 "drop discard miss retr err info addr flag time type number";
    struct heading_key key = heading_key(heading), word;
    if (find_word(key.text, others, &word) || strstr(heading, "/s"))
        return false;
    return find_word(key.text, count_words[WEIGHT_BYTES], &word) ||
           find_word(key.text, count_words[WEIGHT_PACKETS], &word) ||
           heading_rank(key.text, amounts) != NO_COLUMN;
}
