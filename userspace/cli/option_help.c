// SPDX-License-Identifier: MIT
#include "userspace/base/memory.h"
#include "userspace/cli/command.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { HELP_COLUMN = 26 };

static int print_names(const struct option_spec *spec)
{
    int column = printf("  ");
    if (spec->letter)
        column += printf("-%c%s", spec->letter, spec->name ? ", " : "");
    else
        column += printf("    ");
    if (spec->name)
        column += printf("--%s", spec->name);
    if (spec->value)
        column += printf(" %s", spec->value);
    return column;
}

void option_print_help(const struct option_spec *spec)
{
    int column = print_names(spec);
    if (column > HELP_COLUMN - 2)
        column = HELP_WIDTH;
    char *text = spec->fallback ? format_text("%s (default %s)", spec->help, spec->fallback)
                                : copy_text(spec->help);
    char *rest = text;
    for (char *word; (word = strsep(&rest, " "));) {
        if (column + 1 + (int)strlen(word) > HELP_WIDTH) {
            putchar('\n');
            column = 0;
        }
        column += printf("%*s%s", column < HELP_COLUMN ? HELP_COLUMN - column : 1, "", word);
    }
    putchar('\n');
    free(text);
}
