// SPDX-License-Identifier: MIT
#include "userspace/cli/shared_options.h"
#include "userspace/formats/flows/roles.h"

#define AT(field) offsetof(struct table_options, field)

static const char *parse_columns(const struct option_spec *spec, const char *text, void *field)
{
    struct column_choice choices[ROLES];
    const char *expected = column_choices_parse(text, choices);
    return expected ? expected : option_text(spec, text, field);
}

static const char *parse_encoding(const struct option_spec *spec, const char *text, void *field)
{
    if (!text_encoding_known(text))
        return "an encoding that iconv -l lists, such as windows-1251";
    return option_text(spec, text, field);
}

static const char *parse_delimiter(const struct option_spec *spec, const char *text, void *field)
{
    for (enum delimiter delimiter = DELIMITER_TAB; delimiter < DELIMITERS; delimiter++)
        if (text[0] == delimiter_characters[delimiter] && !text[1])
            return option_choice(spec, spec->choices[delimiter], field);
    return option_choice(spec, text, field);
}

/* Each in the order of its enum. */
static const char *const layouts[] = {"auto", "rows", "matrix", "flat", NULL};
static const char *const headers[] = {"auto", "yes", "no", NULL};
static const char *const delimiters[] = {"auto",  "tab",   "semicolon", "pipe",
                                         "comma", "space", "aligned",   NULL};
static const char *const marks[] = {"auto", "point", "comma", NULL};
static const char *const units[] = {"auto", "s", "ms", "us", "ns", NULL};
static const char *const samplings[] = {"auto", "scale", "keep", NULL};
static const char *const orders[] = {"auto", "dmy", "mdy", NULL};

const struct option_spec table_option_specs[] = {
    {"columns", "ROLE=COLUMN,...",
     "a table's columns, by heading or position from 1, as in src=3,dst=4,bytes=size; the roles "
     "are " CHOSEN_ROLE_NAMES
     "; with end, each row sums the window from time to end, as in a demand file, while last is "
     "when one flow ended; none ignores a column, as in time=none",
     parse_columns, .offset = AT(columns), .heading = "Reading tables, where racktree cannot tell"},
    {"layout", "rows|matrix|flat",
     "whether a table has a row for each pair, is a square matrix, or has a whole matrix in each "
     "row",
     option_choice, AT(layout), .choices = layouts},
    {"sampling", "scale|keep",
     "whether to multiply a table's packets and bytes by each row's sampling rate", option_choice,
     AT(sampling), .choices = samplings},
    {"spread", NULL,
     "share a flow out over the windows that it lasted for, instead of counting it in one",
     option_flag, .offset = AT(spread)},
    {"header", "yes|no", "whether a table's first row names its columns", option_choice,
     AT(dialect.header), .choices = headers},
    {"delimiter", "NAME",
     "comma, semicolon, tab, pipe, space, or aligned (two or more spaces part the fields)",
     parse_delimiter, AT(dialect.delimiter), .choices = delimiters},
    {"decimal", "point|comma", "the decimal mark, which settles what 1,234 and 1.234 are",
     option_choice, AT(decimal), .choices = marks},
    {"encoding", "NAME", "of tables without a byte-order mark, such as windows-1251 or gbk",
     parse_encoding, .offset = AT(dialect.encoding)},
    {"time-unit", "s|ms|us|ns", "of times that are numbers", option_choice, AT(times.unit),
     .choices = units},
    {"date-order", "dmy|mdy", "whether 1/2/2024 begins with the day or the month", option_choice,
     AT(times.order), .choices = orders},
    {"local-time", NULL, "dates without a zone are local time (see TZ), not UTC", option_flag,
     .offset = AT(times.local)},
    {0},
};
