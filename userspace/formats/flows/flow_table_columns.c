// SPDX-License-Identifier: MIT
#include "userspace/formats/flows/flow_table_columns.h"

#include "userspace/base/memory.h"
#include "userspace/formats/flows/flow_table_shape.h"
#include "userspace/formats/tables/moment.h"

#include <fnmatch.h>
#include <string.h>
#include <strings.h>

/* The headings of ends that are not those of addresses, by role. */
static const char *const plain_ends[] = {"src source", "dst dest destination"};
static const char *const rack_ends[] = {
    "srcrack sourcerack racksrc fromrack racka srctor",
    "dstrack destrack destinationrack rackdst torack rackb dsttor"};
static const char *const other_ends[] = {
    "srchost srcnode sourcenode srcid sourceid sender origin from clientip",
    "dsthost dstnode destinationnode dstid destid targetid receiver target to serverip"};

enum { END_LISTS = 64 };

/* Fills `lists` with those of an end's headings, best first, and returns how many there are. */
static size_t list_end_headings(enum role role, const struct producer *producer, bool by_address,
                                const char *lists[END_LISTS])
{
    size_t count = 0;
    lists[count++] = plain_ends[role];
    lists[count++] = by_address ? plain_table.headings[role] : rack_ends[role];
    lists[count++] = by_address ? producer->headings[role] : plain_table.headings[role];
    lists[count++] = by_address ? rack_ends[role] : producer->headings[role];
    lists[count++] = other_ends[role];
    lists[count++] = plain_table.headings[role == ROLE_SRC ? ROLE_SRC_IPV6 : ROLE_DST_IPV6];
    for (producer = producers; producer->name; producer++)
        if (producer->headings[role])
            lists[count++] = producer->headings[role];
    assert(count < END_LISTS);
    return count;
}

static bool names_end(const struct heading_index *headings, enum role role)
{
    const char *lists[END_LISTS];
    for (size_t i = list_end_headings(role, &plain_table, false, lists); i-- > 0;)
        if (heading_index_find(headings, lists[i], NULL) != NO_COLUMN)
            return true;
    return false;
}

bool flow_columns_is_header(const struct record *record, const void *context)
{
    const struct column_choice *choices = context;
    if (record->count < 2)
        return false;
    for (enum role role = ROLE_SRC; role < CHOSEN_ROLES; role++)
        if (choices[role].kind == CHOICE_HEADING &&
            heading_find(record, choices[role].key.text, NULL) != NO_COLUMN)
            return true;
    struct flow_headings headings = {0};
    flow_headings_extend(&headings, record);
    bool found = names_end(&headings.all, ROLE_SRC) && names_end(&headings.all, ROLE_DST);
    flow_headings_clear(&headings);
    return found;
}

/* The line and the text of the header, or else of the first row. */
static const struct record *first_record(const struct table *table)
{
    return table->sample.header.count ? &table->sample.header : &table->sample.rows[0];
}

#define columns_failure(table, ...)                                                                \
    text_failure(&(table)->text, first_record(table)->line, __VA_ARGS__)

int find_heading(const struct column_search *search, const char *keys, enum role role,
                 size_t *column)
{
    const struct table *table = search->table;
    size_t twin;
    *column = heading_index_find(&search->headings.all, keys, &twin);
    if (twin == NO_COLUMN)
        return 0;
    return columns_failure(table,
                           "columns %zu and %zu are both named %s: choose one, as in --columns "
                           "%s=%zu",
                           *column + 1, twin + 1,
                           excerpt_of(table->sample.header.fields[twin].text).text, role_name(role),
                           *column + 1);
}

static int apply_choice(const struct column_search *search, enum role role, size_t *column)
{
    const struct table *table = search->table;
    const struct column_choice *choice = &search->choices[role];
    if (choice->kind == CHOICE_POSITION)
        *column = choice->column;
    else if (find_heading(search, choice->key.text, role, column) < 0)
        return -1;
    if (*column < table->sample.width)
        return 0;
    return columns_failure(table, "--columns %s=%s is none of the %zu columns \"%s\"",
                           role_name(role), choice->spelling.text, table->sample.width,
                           excerpt_of_record(first_record(table)).text);
}

enum role columns_role_of(const struct flow_columns *columns, size_t column)
{
    enum role role = ROLE_SRC;
    while (role < ROLES && columns->of[role] != column)
        role++;
    return role;
}

static bool is_taken(const struct flow_columns *columns, size_t column)
{
    return columns_role_of(columns, column) != ROLES;
}

static void assign(struct flow_columns *columns, enum role role, size_t column)
{
    if (!columns_have(columns, role) && !is_taken(columns, column))
        columns->of[role] = column;
}

bool column_is_spare(const struct table *table, const struct producer *producer, size_t column)
{
    struct heading_key key = heading_key(record_field(&table->sample.header, column).text), glob;
    for (const char *globs = producer->spare; heading_next(&globs, &glob);)
        if (fnmatch(glob.text, key.text, 0) == 0)
            return true;
    return false;
}

static int find_end(const struct column_search *search, enum role role,
                    struct flow_columns *columns)
{
    const char *lists[END_LISTS];
    size_t count = list_end_headings(role, columns->producer, search->by_address, lists);
    size_t column = NO_COLUMN;
    for (size_t i = 0; i < count && column == NO_COLUMN; i++)
        if (find_heading(search, lists[i], role, &column) < 0)
            return -1;
    assign(columns, role, column);
    return 0;
}

/* Exporters also write their uptime under such headings, or 0 for a time that they lack. */
static bool holds_times(const struct table *table, size_t column)
{
    const struct sample *sample = &table->sample;
    for (size_t r = 0; r <= sample->row_count; r++) {
        struct field field =
            record_field(r < sample->row_count ? &sample->rows[r] : &table->row, column);
        if (field.length)
            return moment_is_modern(field) ||
                   (strchr(field.text, ':') &&
                    heading_find(&sample->header, "date", NULL) != NO_COLUMN);
    }
    return false;
}

static void find_own_time(const struct column_search *search, enum role role,
                          struct flow_columns *columns)
{
    const char *keys = columns->producer->headings[role];
    for (struct heading_key key; !search->choices[role].kind && heading_next(&keys, &key);) {
        size_t column = heading_index_find(&search->headings.all, key.text, NULL);
        if (column != NO_COLUMN && holds_times(search->table, column))
            assign(columns, role, column);
    }
}

/* A column that the user chose for a role is not second-guessed by the columns that go with it. */
static bool is_open(enum role role, const struct column_choice choices[ROLES])
{
    switch (role) {
    case ROLE_END:
        return !choices[role].kind && !choices[ROLE_TIME].kind;
    case ROLE_LAST:
    case ROLE_DURATION:
        return !choices[role].kind && choices[ROLE_TIME].kind != CHOICE_NONE &&
               choices[ROLE_LAST].kind <= CHOICE_NONE && choices[ROLE_DURATION].kind <= CHOICE_NONE;
    case ROLE_FLOWS:
        return !choices[role].kind && choices[ROLE_WEIGHT].kind <= CHOICE_NONE;
    case ROLE_SRC_IPV6:
    case ROLE_DST_IPV6:
        return !choices[ROLE_SRC].kind && !choices[ROLE_DST].kind;
    case ROLE_PACKETS:
    case ROLE_BYTES:
        return false;
    default:
        return !choices[role].kind;
    }
}

/* In other tables, start and end are those of one flow, and no window. */
static bool is_demand_header(const struct heading_index *headings)
{
    static const char *const needed[] = {"start", "src", "dst", "flows", "packets", "bytes"};
    for (size_t i = 0; i < COUNT_OF(needed); i++)
        if (heading_index_find(headings, needed[i], NULL) == NO_COLUMN)
            return false;
    return true;
}

static int find_role(const struct column_search *search, enum role role,
                     struct flow_columns *columns)
{
    const struct flow_headings *headings = &search->headings;
    const char *own = columns->producer->headings[role], *plain = plain_table.headings[role];
    if (role <= ROLE_DST)
        return find_end(search, role, columns);
    if ((own && strcmp(own, NO_HEADING) == 0) ||
        (role == ROLE_END && !is_demand_header(&headings->all)))
        return 0;
    if (role != ROLE_TIME && role != ROLE_LAST && own != plain)
        assign(columns, role, heading_index_find(&headings->all, own, NULL));
    /* Only a column that decides the counts is worth a refusal for having a twin. */
    size_t column = heading_index_find(&headings->all, plain, NULL);
    if (role <= ROLE_FLOWS && !columns_have(columns, role) &&
        find_heading(search, plain, role, &column) < 0)
        return -1;
    if (column == NO_COLUMN && (role == ROLE_TIME || role == ROLE_LAST || role == ROLE_DURATION))
        column = heading_index_find(&headings->timed, plain, NULL);
    if (!column_is_spare(search->table, columns->producer, column))
        assign(columns, role, column);
    return 0;
}

/* How many rows the sample has, if in each the column is a whole number above the last, else 0. */
static size_t rising_rows(const struct sample *sample, size_t column, bool *by_one)
{
    uint64_t last = 0, value;
    *by_one = true;
    for (size_t r = 0; r < sample->row_count; r++, last = value) {
        if (!numeral_digits(record_field(&sample->rows[r], column), &value) || (r && value <= last))
            return 0;
        *by_one &= !r || value == last + 1;
    }
    return sample->row_count;
}

enum { FEWEST_COUNTED_ROWS = 3, SURELY_COUNTED_ROWS = 10 };

/* A column headed "count" may number the rows. */
static void check_weight(const struct table *table, struct flow_columns *columns)
{
    size_t column = columns->of[ROLE_WEIGHT];
    bool by_one;
    size_t rows = rising_rows(&table->sample, column, &by_one);
    if (rows < FEWEST_COUNTED_ROWS || !by_one ||
        strcmp(heading_key(record_field(&table->sample.header, column).text).text, "count") != 0)
        return;
    bool needless = column < columns->of[ROLE_SRC] || columns_have(columns, ROLE_PACKETS) ||
                    columns_have(columns, ROLE_BYTES);
    if (needless)
        columns->of[ROLE_WEIGHT] = NO_COLUMN;
    if (needless || rows >= SURELY_COUNTED_ROWS)
        columns->counter = column;
}

static int find_by_heading(const struct column_search *search, struct flow_columns *columns)
{
    const struct column_choice *choices = search->choices;
    /* Who names the columns of a file without a header names all that are to be counted. */
    bool named = search->implying && choices[ROLE_SRC].kind == CHOICE_POSITION;
    bool own_times = columns->producer != &plain_table && !named;
    if (own_times)
        find_own_time(search, ROLE_TIME, columns);
    if (own_times && is_open(ROLE_LAST, choices))
        find_own_time(search, ROLE_LAST, columns);
    bool timed_by_last = columns_have(columns, ROLE_LAST);
    for (enum role role = ROLE_SRC; role < ROLES; role++)
        if (is_open(role, choices) && !(named && role == ROLE_TIME) &&
            find_role(search, role, columns) < 0)
            return -1;
    if (!columns_have(columns, ROLE_TIME) && !timed_by_last &&
        choices[ROLE_LAST].kind <= CHOICE_NONE)
        columns->of[ROLE_LAST] = columns->of[ROLE_DURATION] = NO_COLUMN;
    if (!named && choices[ROLE_WEIGHT].kind <= CHOICE_NONE &&
        flow_directions_find(search, columns) < 0)
        return -1;
    if (!choices[ROLE_WEIGHT].kind)
        check_weight(search->table, columns);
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

/* Whether two columns beside a rising one are surely both racks: names, or far fewer numbers than
 * there are rows, and much the same ones. */
static bool are_alike(const struct sample *sample, size_t first, size_t second)
{
    if (!sample_column_is_numeric(sample, second))
        return !sample_column_is_numeric(sample, first);
    struct names seen[2] = {0};
    for (size_t i = 0; i < 2 * sample->row_count; i++)
        names_add(&seen[i % 2], record_field(&sample->rows[i / 2], i % 2 ? second : first).text);
    size_t apart = (size_t)seen[0].count + seen[1].count;
    names_add_all(&seen[0], &seen[1]);
    size_t racks = seen[0].count;
    names_clear(&seen[0]);
    names_clear(&seen[1]);
    return racks > 2 && 2 * racks <= sample->row_count && 4 * racks <= 3 * apart;
}

/* Two columns are src and dst, and a third is the weight, unless the first numbers the rows. */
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
    bool weighed = count == 3 && !choices[ROLE_WEIGHT].kind && !is_taken(columns, used[2]), by_one;
    size_t rows = weighed ? rising_rows(&table->sample, used[0], &by_one) : 0;
    if (rows >= SURELY_COUNTED_ROWS || (rows >= FEWEST_COUNTED_ROWS && by_one))
        columns->counter = used[0];
    bool numbered = columns->counter != NO_COLUMN && are_alike(&table->sample, used[1], used[2]);
    columns->of[ROLE_SRC] = used[numbered];
    columns->of[ROLE_DST] = used[numbered + 1];
    if (weighed && !numbered)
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
    const char *missing = columns_have(columns, ROLE_SRC) ? "destination" : "source";
    if (table->syntax == SYNTAX_JSON && table->sample.row_count <= 1)
        return failure("%s is JSON, where a table is expected, and none of its members \"%s\" is a "
                       "%s: check the order of the arguments, name them with --columns, or take an "
                       "array of flows out with `jq -c '.NAME[]'`",
                       table->text.name, first.text, missing);
    if (table->sample.width < 2 && table->syntax == SYNTAX_DELIMITED)
        return columns_failure(table,
                               "\"%s\" is one column, but a table of traffic needs a source and a "
                               "destination: check the file, or give --delimiter",
                               first.text);
    return columns_failure(table,
                           "cannot tell which of the columns \"%s\" is the %s: name them by "
                           "heading or position, as in --columns src=1,dst=2,weight=3%s",
                           first.text, missing,
                           flat_matrix_size(&table->sample)
                               ? ", or give --layout flat if each row is a flattened matrix"
                               : "");
}

static int check_roles(struct table *table, const struct flow_columns *columns)
{
    if (!columns_have(columns, ROLE_SRC) || !columns_have(columns, ROLE_DST))
        return table->syntax != SYNTAX_DELIMITED && columns->producer != &plain_table
                   ? 0
                   : refuse_unknown_ends(table, columns);
    if (columns->of[ROLE_SRC] == columns->of[ROLE_DST])
        return columns_failure(table, "--columns gives src and dst the same column");
    if (columns_have(columns, ROLE_END) && !columns_have(columns, ROLE_TIME))
        return columns_failure(table, "--columns gives the end of each window, and needs its start "
                                      "too, as time=COLUMN");
    return 0;
}

int flow_columns_find(struct column_search *search, struct flow_columns *columns)
{
    struct table *table = search->table;
    const struct column_choice *choices = search->choices;
    if (settle_header(table, search->options) < 0)
        return -1;
    flow_headings_extend(&search->headings, &table->sample.header);
    *columns = (struct flow_columns){
        .producer = search->implying ? search->implying : producer_of_header(&search->headings.all),
        .vague = WEIGHT_KINDS,
        .unsplit = WEIGHT_KINDS,
        .counter = NO_COLUMN};
    for (enum role role = ROLE_SRC; role < ROLES; role++) {
        columns->of[role] = NO_COLUMN;
        if (choices[role].kind > CHOICE_NONE && apply_choice(search, role, &columns->of[role]) < 0)
            return -1;
    }
    if (!table->sample.header.count)
        find_by_position(table, choices, columns);
    else if (find_by_heading(search, columns) < 0)
        return -1;

    /* The user has looked at this header, and two columns can only be the ends. */
    if (search->options->dialect.header == HEADER_PRESENT && table->sample.width == 2)
        find_by_position(table, choices, columns);
    return check_roles(table, columns);
}
