// SPDX-License-Identifier: MIT
/* Parsers for the common kinds of option value. */
#include "userspace/cli/options.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/base/suggest.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* Options are parsed before any thread starts, and the first fault ends the program. */
static char expected[1024];

const char *option_flag(const struct option_spec *spec, const char *text, void *field)
{
    (void)spec, (void)text;
    *(bool *)field = true;
    return NULL;
}

const char *option_text(const struct option_spec *spec, const char *text, void *field)
{
    (void)spec;
    *(const char **)field = text;
    return *text ? NULL : "a value";
}

const char *option_text_list(const struct option_spec *spec, const char *text, void *field)
{
    struct text_list *list = field;
    if (list->count == COUNT_OF(list->items))
        return "this option at most 256 times";
    return option_text(spec, text, &list->items[list->count++]);
}

static const char *parse_whole(const char *text, uint64_t least, uint64_t most, uint64_t *whole)
{
    rt_weight value;
    if (number_parse(text, strlen(text), &value) && value >= (rt_weight)least &&
        value <= (rt_weight)most && value == (rt_weight)(uint64_t)value) {
        *whole = (uint64_t)value;
        return NULL;
    }
    snprintf(expected, sizeof expected, "a whole number from %" PRIu64 " to %" PRIu64, least, most);
    return expected;
}

const char *option_uint64(const struct option_spec *spec, const char *text, void *field)
{
    return parse_whole(text, spec->least, spec->most ? spec->most : UINT64_MAX, field);
}

const char *option_unsigned(const struct option_spec *spec, const char *text, void *field)
{
    uint64_t value = 0;
    const char *fault = parse_whole(text, spec->least, spec->most ? spec->most : UINT_MAX, &value);
    *(unsigned *)field = (unsigned)value;
    return fault;
}

const char *option_number(const struct option_spec *spec, const char *text, void *field)
{
    (void)spec;
    rt_weight value;
    if (!number_parse(text, strlen(text), &value) || value < 0)
        return "a number, 0 or more";
    *(double *)field = (double)value;
    return NULL;
}

const char *option_duration(const struct option_spec *spec, const char *text, void *field)
{
    (void)spec;
    return duration_parse(text, field) ? NULL : "a duration such as 500ms, 60s, 5m, 2h or 1d";
}

const char *option_expect_one_of(const char *const *choices)
{
    size_t used = 0;
    for (size_t i = 0; choices[i] && used < sizeof expected; i++) {
        const char *joint = choices[i + 1] ? ", " : " or ";
        used += (size_t)snprintf(expected + used, sizeof expected - used, "%s%s", i ? joint : "",
                                 choices[i]);
    }
    return expected;
}

const char *option_refuse_choice(const char *text, const char *const *choices)
{
    size_t used = strlen(option_expect_one_of(choices));
    snprintf(expected + used, sizeof expected - used, "%s",
             did_you_mean(text, choices, MOST_CHOICES).text);
    return expected;
}

const char *option_choice(const struct option_spec *spec, const char *text, void *field)
{
    for (unsigned i = 0; spec->choices[i]; i++) {
        if (strcasecmp(text, spec->choices[i]) == 0) {
            memcpy(field, &i, sizeof i);
            return NULL;
        }
    }
    return option_refuse_choice(text, spec->choices);
}
