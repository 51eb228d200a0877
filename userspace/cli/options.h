// SPDX-License-Identifier: MIT
/* Command-line options as tables, from which both the parser and --help work. */
#pragma once

#include "userspace/base/text_list.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct option_spec;

/* Stores `text` in `field`. Returns NULL, or what was expected: "a duration such as 60s". */
typedef const char *option_parser(const struct option_spec *spec, const char *text, void *field);

/* A table of these ends with {0}. */
struct option_spec {
    const char *name;  /* without the dashes */
    const char *value; /* its name in --help; NULL for a flag */
    const char *help;
    option_parser *parse;
    size_t offset; /* of the field, in the struct that the table fills */
    char letter;
    /* Parsed before the command line, and shown in --help. */
    const char *fallback;
    /* If not 0, the offset of a bool that is set when the option is on the command line. */
    size_t given_offset;
    uint64_t least, most;       /* for option_unsigned and option_uint64 */
    const char *const *choices; /* for option_choice; ends with NULL */
    /* In --help, this and the rest of its table stand under this heading. Tables may share one. */
    const char *heading;
};

/* A table, and the offset in a command's settings of the struct that it fills. Ends with {0}. */
struct option_group {
    const struct option_spec *specs;
    size_t offset;
};

option_parser option_flag;      /* bool */
option_parser option_text;      /* const char * */
option_parser option_text_list; /* struct text_list; the option may be repeated */
option_parser option_unsigned;  /* unsigned */
option_parser option_uint64;    /* uint64_t */
option_parser option_number;    /* double, at least 0 */
option_parser option_duration;  /* int64_t nanoseconds */
option_parser option_choice;    /* an enum: the position in `choices` */

enum { MOST_CHOICES = 63 };

/* "a, b or c", for a parser to return. `choices` ends with NULL. */
const char *option_expect_one_of(const char *const *choices);

/* The same, with the choice that `text` comes close to. */
const char *option_refuse_choice(const char *text, const char *const *choices);
