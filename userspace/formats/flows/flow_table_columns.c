// SPDX-License-Identifier: MIT
#include "userspace/formats/flows/flow_table_columns.h"

#include "userspace/base/memory.h"
#include "userspace/formats/tables/moment.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Headings as heading_key gives them, best first. */
#define SRC_PLAIN "src source "
#define DST_PLAIN "dst dest destination "
#define SRC_RACKS "srcrack sourcerack racksrc fromrack racka srctor "
#define DST_RACKS "dstrack destrack destinationrack rackdst torack rackb dsttor "
#define SRC_ADDRESSES                                                                              \
    "srcip sourceip ipsrc srcaddr sourceaddress srcaddress srcipaddr sourceipaddress "             \
    "sourceipv4address ipv4srcaddr saddr sa sip idorigh srcnet ipv6src "
#define DST_ADDRESSES                                                                              \
    "dstip destip destinationip ipdst dstaddr destaddr destinationaddress dstaddress dstipaddr "   \
    "destinationipaddress destinationipv4address ipv4dstaddr daddr da dip idresph dstnet ipv6dst "
#define SRC_OTHERS "srchost srcnode sourcenode srcid sourceid sender origin from"
#define DST_OTHERS "dsthost dstnode destinationnode dstid destid targetid receiver target to"

static const struct {
    const char *name, *headings;
} roles[ROLES] = {
    [ROLE_SRC] = {"src", SRC_PLAIN SRC_RACKS SRC_ADDRESSES SRC_OTHERS},
    [ROLE_DST] = {"dst", DST_PLAIN DST_RACKS DST_ADDRESSES DST_OTHERS},
    [ROLE_TIME] = {"time", "start time timestamp ts starttime timestart timestampstart stime "
                           "firstseen flowstart timeflowstart frametimeepoch frametime "
                           "frametimerelative stampinserted timestamparrival timereceived "
                           "datetime epoch unixtime date"},
    [ROLE_END] = {"end", "end"},
    [ROLE_WEIGHT] = {"weight", "weight count weights demand"},
    [ROLE_FLOWS] = {"flows", "flows fl flowcount numflows"},
    [ROLE_PACKETS] = {"packets", "packets pkts ipkt pkt inpkts inpackets dpkts packetcount "
                                 "numpackets totalpackets totpkts packetdeltacount origpkts"},
    [ROLE_BYTES] = {"bytes", "bytes ibyt byt inbytes octets doctets bytecount numbytes totalbytes "
                             "totbytes octetdeltacount origipbytes packetsize packetlength pktsize "
                             "pktlen iplen framelen flowsize sizebytes size length len"},
    [ROLE_REPLY_PACKETS] = {"reply packets", "opkt resppkts"},
    [ROLE_REPLY_BYTES] = {"reply bytes", "obyt respipbytes"},
    [ROLE_SRC_IPV6] = {"IPv6 src", "ipv6src"},
    [ROLE_DST_IPV6] = {"IPv6 dst", "ipv6dst"},
    [ROLE_IPV6_PAYLOAD] = {"ipv6.plen", "ipv6plen"},
    [ROLE_DATE] = {"date", "date"},
};

static const char *const headings_by_address[] = {
    [ROLE_SRC] = SRC_PLAIN SRC_ADDRESSES SRC_RACKS SRC_OTHERS,
    [ROLE_DST] = DST_PLAIN DST_ADDRESSES DST_RACKS DST_OTHERS,
};

/* What may follow the heading of a time: time_ms, "Timestamp (us)". */
static const char *const unit_suffixes[] = {
    [TIME_UNKNOWN] = "utc",
    [TIME_SECONDS] = "s sec secs seconds",
    [TIME_MILLI] = "ms msec millis milliseconds",
    [TIME_MICRO] = "us \u00B5s \u03BCs usec micros microseconds",
    [TIME_NANO] = "ns nsec nanos nanoseconds",
};

const char *role_name(enum role role)
{
    return roles[role].name;
}

static const char *parse_choice(char *item, struct column_choice choices[ROLES])
{
    char *value = strchr(item, '=');
    if (!value || !value[1])
        return "a list such as src=3,dst=4,bytes=size";
    *value++ = '\0';
    enum role role = ROLE_SRC;
    while (role <= ROLE_BYTES && strcmp(heading_key(item).text, roles[role].name) != 0)
        role++;
    if (role > ROLE_BYTES)
        return "roles among src, dst, time, end, weight, flows, packets and bytes";
    struct column_choice *choice = &choices[role];
    if (choice->kind != CHOICE_OPEN)
        return "each role once";

    value += strspn(value, " ");
    *choice = (struct column_choice){CHOICE_HEADING, 0, heading_key(value), excerpt_of(value)};
    uint64_t position;
    if (numeral_digits((struct field){value, strlen(value)}, &position)) {
        choice->kind = CHOICE_POSITION;
        choice->column = position - 1;
        return position ? NULL : "positions that count from 1";
    }
    if (strcasecmp(value, "none") == 0)
        choice->kind = CHOICE_NONE;
    return choice->kind == CHOICE_NONE && role <= ROLE_DST ? "a column for src and dst" : NULL;
}

const char *column_choices_parse(const char *text, struct column_choice choices[ROLES])
{
    memset(choices, 0, ROLES * sizeof *choices);
    if (!text)
        return NULL;
    char *copy = copy_text(text), *rest = copy;
    const char *expected = NULL;
    while (rest && !expected)
        expected = parse_choice(strsep(&rest, ","), choices);
    free(copy);
    return expected;
}

bool flow_columns_is_header(const struct record *record, const void *context)
{
    const struct column_choice *choices = context;
    if (record->count < 2)
        return false;
    size_t found = 0;
    for (enum role role = ROLE_SRC; role <= ROLE_BYTES; role++) {
        if (choices[role].kind == CHOICE_HEADING &&
            heading_find(record, choices[role].key.text, NULL) != NO_COLUMN)
            return true;
        found += role <= ROLE_DST && heading_find(record, roles[role].headings, NULL) != NO_COLUMN;
    }
    return found == 2;
}

/* The line and the text of the header, or else of the first row. */
static const struct record *first_record(const struct table *table)
{
    return table->sample.header.count ? &table->sample.header : &table->sample.rows[0];
}

#define columns_failure(table, ...)                                                                \
    text_failure(&(table)->text, first_record(table)->line, __VA_ARGS__)

static int find_heading(const struct table *table, const char *keys, enum role role, size_t *column)
{
    const struct record *header = &table->sample.header;
    size_t twin;
    *column = heading_find(header, keys, &twin);
    if (twin == NO_COLUMN)
        return 0;
    return columns_failure(table,
                           "columns %zu and %zu are both named %s: choose one, as in --columns "
                           "%s=%zu",
                           *column + 1, twin + 1, excerpt_of(header->fields[twin].text).text,
                           roles[role].name, *column + 1);
}

static int apply_choice(const struct table *table, enum role role,
                        const struct column_choice *choice, size_t *column)
{
    if (choice->kind == CHOICE_POSITION)
        *column = choice->column;
    else if (find_heading(table, choice->key.text, role, column) < 0)
        return -1;
    if (*column < table->sample.width)
        return 0;
    return columns_failure(table, "--columns %s=%s is none of the %zu columns \"%s\"",
                           roles[role].name, choice->spelling.text, table->sample.width,
                           excerpt_of_record(first_record(table)).text);
}

static bool is_taken(const struct flow_columns *columns, size_t column)
{
    for (enum role role = ROLE_SRC; role < ROLES; role++)
        if (columns->of[role] == column)
            return true;
    return false;
}

/* Whether a heading is that of a time followed by a unit. */
static bool names_time_unit(const char *heading, enum time_unit *unit)
{
    struct heading_key key = heading_key(heading);
    for (size_t stem = strlen(key.text); stem-- > 1;)
        for (size_t i = 0; i < COUNT_OF(unit_suffixes); i++) {
            if (heading_rank(key.text + stem, unit_suffixes[i]) == NO_COLUMN)
                continue;
            struct heading_key head = key;
            head.text[stem] = '\0';
            /* "times" and "dates" are plurals. */
            bool plural = strcasecmp(heading, key.text) == 0 && strcmp(key.text + stem, "s") == 0;
            if (heading_rank(head.text, roles[ROLE_TIME].headings) != NO_COLUMN) {
                *unit = plural ? TIME_UNKNOWN : (enum time_unit)i;
                return true;
            }
        }
    return false;
}

static void find_time_unit(const struct record *header, bool search, struct flow_columns *columns)
{
    size_t *time = &columns->of[ROLE_TIME];
    for (size_t column = 0; column < header->count; column++) {
        bool candidate =
            *time == NO_COLUMN ? search && !is_taken(columns, column) : column == *time;
        if (candidate && names_time_unit(header->fields[column].text, &columns->time_unit))
            *time = column;
    }
}

/* A column that the user chose for a role is not second-guessed by the columns that go with it. */
static bool is_open(enum role role, const struct column_choice choices[ROLES])
{
    bool ends_open = !choices[ROLE_SRC].kind && !choices[ROLE_DST].kind;
    bool weight_chosen = choices[ROLE_WEIGHT].kind > CHOICE_NONE;
    switch (role) {
    case ROLE_END:
        return !choices[role].kind && !choices[ROLE_TIME].kind;
    case ROLE_FLOWS:
    case ROLE_PACKETS:
    case ROLE_BYTES:
        return !choices[role].kind && !weight_chosen;
    case ROLE_REPLY_PACKETS:
    case ROLE_REPLY_BYTES:
        return !weight_chosen && !choices[ROLE_PACKETS].kind && !choices[ROLE_BYTES].kind;
    case ROLE_SRC_IPV6:
    case ROLE_DST_IPV6:
        return ends_open;
    default:
        return !choices[role].kind;
    }
}

/* In other tables, start and end are those of one flow, and no window. */
static bool is_demand_header(const struct record *header)
{
    static const char *const needed[] = {"start", "src", "dst", "flows", "packets", "bytes"};
    for (size_t i = 0; i < COUNT_OF(needed); i++)
        if (heading_find(header, needed[i], NULL) == NO_COLUMN)
            return false;
    return true;
}

static int find_by_heading(const struct table *table, const struct column_choice choices[ROLES],
                           bool by_address, struct flow_columns *columns)
{
    const struct record *header = &table->sample.header;
    for (enum role role = ROLE_SRC; role < ROLES; role++) {
        if (!is_open(role, choices) || (role == ROLE_END && !is_demand_header(header)))
            continue;
        const char *keys =
            by_address && role <= ROLE_DST ? headings_by_address[role] : roles[role].headings;
        size_t column;
        if (find_heading(table, keys, role, &column) < 0)
            return -1;
        if (!is_taken(columns, column))
            columns->of[role] = column;
    }
    find_time_unit(header, !choices[ROLE_TIME].kind, columns);
    return 0;
}

/* Of three columns without a header, the first could be the time and not the source. */
static bool begins_with_time(const struct sample *sample, size_t column)
{
    for (size_t r = 0; r < sample->row_count; r++) {
        struct field field = record_field(&sample->rows[r], column);
        uint64_t whole;
        bool large_whole = numeral_digits(field, &whole) && whole >= 1000000000;
        bool fraction = numeral_is_number(field) && strpbrk(field.text, ".,") &&
                        !numeral_is_whole(field, &whole);
        if (large_whole || fraction || moment_is_date(field))
            return true;
    }
    return false;
}

/* Two columns are src and dst, and a third is the weight. */
static void find_by_position(const struct table *table, const struct column_choice choices[ROLES],
                             struct flow_columns *columns)
{
    size_t used[3];
    size_t count = sample_used_columns(&table->sample, used, COUNT_OF(used));
    if (count < 2 || choices[ROLE_SRC].kind || choices[ROLE_DST].kind ||
        is_taken(columns, used[0]) || is_taken(columns, used[1]))
        return;
    if (count > 3 ||
        (count == 3 && !is_taken(columns, used[2]) && begins_with_time(&table->sample, used[0])))
        return;
    columns->of[ROLE_SRC] = used[0];
    columns->of[ROLE_DST] = used[1];
    if (count == 3 && !choices[ROLE_WEIGHT].kind && !is_taken(columns, used[2]))
        columns->of[ROLE_WEIGHT] = used[2];
}

/* src_pod and dst_pod head columns, though racktree cannot know whether those are the ends. */
static bool speaks_of_ends(const struct record *record)
{
    bool src = false, dst = false;
    for (size_t i = 0; i < record->count; i++) {
        const char *text = record->fields[i].text;
        if (field_is_value(record->fields[i]) || strpbrk(text, "0123456789"))
            return false;
        src |= strcasestr(text, "src") || strcasestr(text, "source");
        dst |= strcasestr(text, "dst") || strcasestr(text, "dest") || strcasestr(text, "target");
    }
    return src && dst;
}

static int settle_header(struct table *table, const struct table_options *options)
{
    if (table->sample.header.count || options->dialect.header == HEADER_ABSENT)
        return 0;
    enum opening opening =
        speaks_of_ends(first_record(table)) ? OPENS_WITH_HEADER : sample_opening(&table->sample);
    if (opening == OPENS_WITH_EITHER)
        return columns_failure(
            table, "\"%s\" may be a header or the first row: give --header yes or --header no",
            excerpt_of_record(first_record(table)).text);
    if (opening == OPENS_WITH_HEADER)
        table_take_header(table);
    return 0;
}

static int refuse_unknown_ends(struct table *table, const struct flow_columns *columns)
{
    if (!table->sample.header.count && (table_next(table) < 0 || table_check_width(table) < 0))
        return -1;
    struct excerpt first = excerpt_of_record(first_record(table));
    if (table->sample.width < 2)
        return columns_failure(table,
                               "\"%s\" is one column, but a table of traffic needs a source and a "
                               "destination: check the file, or give --delimiter",
                               first.text);
    return columns_failure(table,
                           "cannot tell which of the columns \"%s\" is the %s: name them by "
                           "heading or position, as in --columns src=1,dst=2,weight=3",
                           first.text,
                           columns->of[ROLE_SRC] == NO_COLUMN ? "source" : "destination");
}

int flow_columns_find(struct table *table, const struct table_options *options,
                      const struct column_choice choices[ROLES], bool by_address,
                      struct flow_columns *columns)
{
    if (settle_header(table, options) < 0)
        return -1;
    *columns = (struct flow_columns){0};
    for (enum role role = ROLE_SRC; role < ROLES; role++) {
        columns->of[role] = NO_COLUMN;
        if (choices[role].kind > CHOICE_NONE &&
            apply_choice(table, role, &choices[role], &columns->of[role]) < 0)
            return -1;
    }
    if (!table->sample.header.count)
        find_by_position(table, choices, columns);
    else if (find_by_heading(table, choices, by_address, columns) < 0)
        return -1;

    /* The user has looked at this header, and two columns can only be the ends. */
    if (options->dialect.header == HEADER_PRESENT && table->sample.width == 2)
        find_by_position(table, choices, columns);

    if (columns->of[ROLE_SRC] == NO_COLUMN || columns->of[ROLE_DST] == NO_COLUMN)
        return refuse_unknown_ends(table, columns);
    if (columns->of[ROLE_SRC] == columns->of[ROLE_DST])
        return columns_failure(table, "--columns gives src and dst the same column");
    if (columns->of[ROLE_END] != NO_COLUMN && columns->of[ROLE_TIME] == NO_COLUMN)
        return columns_failure(table, "--columns gives the end of each window, and needs its start "
                                      "too, as time=COLUMN");
    return 0;
}
