// SPDX-License-Identifier: MIT
#include "userspace/formats/tables/date.h"

#include <ctype.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>

static bool take_number(const char **at, int fewest, int most, int *value)
{
    int digits = 0, sum = 0;
    for (; digits < most && isdigit((uint8_t)(*at)[digits]); digits++)
        sum = sum * 10 + ((*at)[digits] - '0');
    if (digits < fewest)
        return false;
    *at += digits;
    *value = sum;
    return true;
}

static bool take(const char **at, char wanted)
{
    if (toupper((uint8_t) * *at) != wanted)
        return false;
    ++*at;
    return true;
}

static bool take_word(const char **at, const char *word)
{
    size_t length = strlen(word);
    if (strncasecmp(*at, word, length) != 0)
        return false;
    *at += length;
    return true;
}

static bool take_month_name(const char **at, struct date *date)
{
    static const char *const months[] = {"January",   "February", "March",    "April",
                                         "May",       "June",     "July",     "August",
                                         "September", "October",  "November", "December"};
    if (!isalpha((unsigned char)**at))
        return false;
    for (date->month = 1; date->month <= 12; date->month++) {
        const char *name = months[date->month - 1];
        if (take_word(at, name))
            return true;
        if (strncasecmp(*at, name, 3) == 0) {
            *at += 3;
            return true;
        }
    }
    return false;
}

/* "Mar  8, 2011", as Wireshark writes it. */
static bool take_month_and_day(const char **at, struct date *date)
{
    if (!take_month_name(at, date))
        return false;
    *at += strspn(*at, " ");
    return take_number(at, 1, 2, &date->day) && take_word(at, ", ") &&
           take_number(at, 4, 4, &date->year);
}

static bool take_day(const char **at, struct date *date)
{
    size_t digits = 0;
    while (isdigit((uint8_t)(*at)[digits]))
        digits++;
    char separator = (*at)[digits];
    if (digits == 0)
        return take_month_and_day(at, date);
    if (separator && isalpha((uint8_t)(*at)[digits + 1]) && (separator == ' ' || separator == '-'))
        return take_number(at, 1, 2, &date->day) && take(at, separator) &&
               take_month_name(at, date) && take(at, separator) &&
               take_number(at, 4, 4, &date->year);
    if (digits == 8 && separator == 'T')
        return take_number(at, 4, 4, &date->year) && take_number(at, 2, 2, &date->month) &&
               take_number(at, 2, 2, &date->day);
    if (separator != '-' && separator != '/' && separator != '.')
        return false;
    if (digits == 4)
        return take_number(at, 4, 4, &date->year) && take(at, separator) &&
               take_number(at, 1, 2, &date->month) && take(at, separator) &&
               take_number(at, 1, 2, &date->day);
    date->order_open = separator != '.';
    return take_number(at, 1, 2, &date->day) && take(at, separator) &&
           take_number(at, 1, 2, &date->month) && take(at, separator) &&
           take_number(at, 4, 4, &date->year);
}

static void take_fraction(const char **at, struct date *date)
{
    if ((**at != '.' && **at != ',') || !isdigit((uint8_t)(*at)[1]))
        return;
    ++*at;
    for (int place = 100000000; isdigit((uint8_t) * *at); place /= 10, ++*at)
        date->nanosecond += place * (**at - '0');
}

static bool take_time_of_day(const char **at, struct date *date)
{
    if (!take_number(at, 1, 2, &date->hour))
        return false;
    take(at, ':');
    if (!take_number(at, 2, 2, &date->minute))
        return false;
    if (take(at, ':') || isdigit((uint8_t) * *at)) {
        if (!take_number(at, 2, 2, &date->second))
            return false;
        take_fraction(at, date);
    }
    if (!**at)
        return true;
    if (!take(at, ' '))
        take_word(at, "\u202F");
    bool afternoon = take_word(at, "PM");
    if (afternoon || take_word(at, "AM")) {
        if (date->hour < 1 || date->hour > 12)
            return false;
        date->hour = date->hour % 12 + (afternoon ? 12 : 0);
        take(at, ' ');
    }
    return true;
}

static bool take_zone(const char **at, struct date *date)
{
    date->zoned = take(at, 'Z') || take_word(at, "UTC") || take_word(at, "GMT");
    int sign = take(at, '+') ? 1 : take(at, '-') ? -1 : 0;
    if (!sign)
        return true;
    int hours, minutes = 0;
    if (!take_number(at, 2, 2, &hours))
        return false;
    if ((take(at, ':') || **at) && !take_number(at, 2, 2, &minutes))
        return false;
    date->zoned = true;
    date->zone_seconds = sign * (hours * 3600 + minutes * 60);
    return hours < 24 && minutes < 60;
}

bool date_parse(const char *text, struct date *date)
{
    *date = (struct date){0};
    if (!take_day(&text, date))
        return false;
    if ((take(&text, 'T') || take(&text, ' ')) &&
        !(take_time_of_day(&text, date) && (!*text || take_zone(&text, date))))
        return false;
    bool end_of_day = date->hour == 24 && !date->minute && !date->second && !date->nanosecond;
    return !*text && (date->hour < 24 || end_of_day) && date->minute < 60 && date->second <= 60;
}

bool date_exists(const struct date *date)
{
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    if (date->month < 1 || date->month > 12)
        return false;
    bool leap = date->year % 4 == 0 && (date->year % 100 != 0 || date->year % 400 == 0);
    return date->day >= 1 && date->day <= days[date->month - 1] + (leap && date->month == 2);
}
