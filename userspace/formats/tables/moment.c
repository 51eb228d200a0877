// SPDX-License-Identifier: MIT
#include "userspace/formats/tables/moment.h"

#include "userspace/base/number.h"
#include "userspace/formats/tables/date.h"
#include "userspace/formats/tables/table.h"

#include <string.h>
#include <time.h>

/* In the year 2223. It leaves room in 64 bits of nanoseconds for the end of any window. */
#define LAST_SECOND INT64_C(8000000000)
/* In the year 2001. A smaller number is no Unix time in a unit finer than seconds. */
#define FIRST_MODERN_SECOND INT64_C(1000000000)

#define time_failure(reader, table, ...) ((reader)->lenient ? -1 : row_failure(table, __VA_ARGS__))

const int64_t time_unit_nanoseconds[] = {
    [TIME_SECONDS] = SECOND, [TIME_MILLI] = 1000000, [TIME_MICRO] = 1000, [TIME_NANO] = 1};

static enum time_unit unit_by_size(uint64_t value)
{
    if (value < LAST_SECOND)
        return TIME_SECONDS;
    for (enum time_unit unit = TIME_MILLI; unit <= TIME_NANO; unit++) {
        uint64_t seconds = value / (uint64_t)(SECOND / time_unit_nanoseconds[unit]);
        if (seconds >= FIRST_MODERN_SECOND && seconds < LAST_SECOND)
            return unit;
    }
    return TIME_UNKNOWN;
}

bool moment_is_date(struct field field)
{
    struct date date;
    return date_parse(field.text, &date);
}

bool moment_is_modern(struct field field)
{
    uint64_t whole;
    struct date date;
    if (numeral_digits((struct field){field.text, strcspn(field.text, ".,")}, &whole) &&
        whole >= FIRST_MODERN_SECOND)
        return unit_by_size(whole) != TIME_UNKNOWN;
    return date_parse(field.text, &date) && date.year > 1970;
}

static int check_for_serial_dates(const struct table *table, size_t column)
{
    /* Spreadsheets count days from 1900: these are the years 2009 to 2064. */
    enum { FIRST_SERIAL_DAY = 40000, LAST_SERIAL_DAY = 60000 };
    const struct record *first = &table->sample.rows[0];
    struct field field = record_field(first, column);
    uint64_t whole;
    if (!numeral_is_number(field) ||
        !numeral_digits((struct field){field.text, strcspn(field.text, ".,")}, &whole))
        return 0;
    bool dates = strcasestr(record_field(&table->sample.header, column).text, "date");
    if (dates && whole >= FIRST_SERIAL_DAY && whole < FIRST_MODERN_SECOND)
        return text_failure(&table->text, first->line,
                            "the date %s is a bare number: write it as 2024-01-31, or if it counts "
                            "seconds give --time-unit s",
                            field.text);
    if (whole >= FIRST_SERIAL_DAY && whole < LAST_SERIAL_DAY && strlen(field.text) > 9)
        text_warning(&table->text, first->line,
                     "reading the time %s as seconds: if it is a spreadsheet's count of days, "
                     "format the cells as dates; if not, give --time-unit s",
                     field.text);
    return 0;
}

int moment_learn(struct moment_reader *reader, const struct table *table, size_t column)
{
    numeral_learn(table, column, 0, &reader->mark);
    for (size_t r = 0; r < table->sample.row_count && !reader->format.order; r++) {
        struct date date;
        if (!date_parse(record_field(&table->sample.rows[r], column).text, &date) ||
            !date.order_open)
            continue;
        if (date.day > 12)
            reader->format.order = DATE_DAY_FIRST;
        else if (date.month > 12)
            reader->format.order = DATE_MONTH_FIRST;
    }
    return reader->format.unit || reader->lenient ? 0 : check_for_serial_dates(table, column);
}

static int refuse_range(const struct moment_reader *reader, const struct table *table,
                        struct field field)
{
    return time_failure(reader, table,
                        "the time %s is not between the years 1970 and 2222: correct it, or check "
                        "--time-unit",
                        field.text);
}

/* `fraction`, from 0 to 1, is NULL for a whole number. */
static int read_count(struct moment_reader *reader, const struct table *table, struct field field,
                      uint64_t whole, const rt_weight *fraction, int64_t *time)
{
    enum time_unit unit = reader->format.unit;
    if (!unit) {
        unit = unit_by_size(whole);
        if (!reader->unit_seen && whole)
            reader->unit_seen = unit;
        if (!unit || (whole && unit != reader->unit_seen))
            return time_failure(reader, table,
                                "the unit of the time %s is unclear%s: give --time-unit s, ms, us "
                                "or ns",
                                field.text,
                                unit ? ", since earlier times are of another size" : "");
    }
    int64_t scale = time_unit_nanoseconds[unit];
    if (__builtin_mul_overflow(whole, scale, time) || *time >= LAST_SECOND * SECOND)
        return refuse_range(reader, table, field);
    if (fraction)
        *time += (int64_t)(*fraction * (rt_weight)scale + (rt_weight)0.5);
    return 0;
}

/* 1700000040.25, which is too common for the slow arithmetic of other fractions. */
static bool read_plain_seconds(const struct moment_reader *reader, struct field field,
                               int64_t *time)
{
    enum { WHOLE_DIGITS = 10, FINEST_DIGITS = 9 };
    enum time_unit unit = reader->format.unit ? reader->format.unit : reader->unit_seen;
    size_t digits = field.length - WHOLE_DIGITS - 1;
    uint64_t whole, fraction;
    if (unit != TIME_SECONDS || reader->mark != DECIMAL_POINT || digits > FINEST_DIGITS ||
        field.text[WHOLE_DIGITS] != '.' ||
        !numeral_digits((struct field){field.text, WHOLE_DIGITS}, &whole) || whole >= LAST_SECOND ||
        !numeral_digits((struct field){field.text + WHOLE_DIGITS + 1, digits}, &fraction))
        return false;
    for (; digits < FINEST_DIGITS; digits++)
        fraction *= 10;
    *time = (int64_t)whole * SECOND + (int64_t)fraction;
    return true;
}

static int64_t seconds_of(struct moment_reader *reader, const struct date *date)
{
    bool local = reader->format.local && !date->zoned;
    int64_t day = ((int64_t)date->year * 13 + date->month) * 32 + date->day;
    int64_t key = ((day * 25 + date->hour) * 60 + date->minute) * 2 + local;
    if (key != reader->minute_key) {
        struct tm parts = {.tm_year = date->year - 1900,
                           .tm_mon = date->month - 1,
                           .tm_mday = date->day,
                           .tm_hour = date->hour,
                           .tm_min = date->minute,
                           .tm_isdst = -1};
        reader->minute_key = key;
        reader->minute_seconds = local ? mktime(&parts) : timegm(&parts);
    }
    return reader->minute_seconds + date->second - date->zone_seconds;
}

static int read_date(struct moment_reader *reader, const struct table *table, struct field field,
                     struct date date, int64_t *time)
{
    if (date.order_open && !reader->format.order && date.day != date.month)
        return time_failure(reader, table,
                            "in %s either the day or the month may come first: give --date-order "
                            "dmy or mdy",
                            field.text);
    if (date.order_open && reader->format.order == DATE_MONTH_FIRST) {
        int month = date.day;
        date.day = date.month;
        date.month = month;
    }
    if (!date_exists(&date))
        return time_failure(reader, table, "the calendar has no day %s: correct it%s", field.text,
                            date.order_open ? ", or check --date-order"
                                            : ", or ignore the times with --columns time=none");
    int64_t seconds = seconds_of(reader, &date);
    if (seconds < 0 || seconds >= LAST_SECOND)
        return refuse_range(reader, table, field);
    *time = seconds * SECOND + date.nanosecond;
    return 0;
}

int moment_read(struct moment_reader *reader, const struct table *table, struct field field,
                int64_t *time)
{
    uint64_t whole;
    if (numeral_digits(field, &whole))
        return read_count(reader, table, field, whole, NULL, time);
    if (read_plain_seconds(reader, field, time))
        return 0;
    struct date date;
    if (date_parse(field.text, &date))
        return read_date(reader, table, field, date, time);
    if (!numeral_is_number(field))
        return time_failure(reader, table,
                            "\"%s\" is not a Unix time or a date such as 2024-01-31T09:30:00Z: "
                            "correct it, or ignore the times with --columns time=none",
                            excerpt_of(field.text).text);

    rt_weight value;
    if (reader->lenient ? !numeral_try(field, reader->mark, &value)
                        : numeral_read(table, field, "the time", &reader->mark, &value) < 0)
        return -1;
    if (value < 0 || value > (rt_weight)INT64_MAX)
        return refuse_range(reader, table, field);
    whole = (uint64_t)value;
    value -= (rt_weight)whole;
    return read_count(reader, table, field, whole, &value, time);
}
