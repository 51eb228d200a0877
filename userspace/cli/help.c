// SPDX-License-Identifier: MIT
#include "userspace/cli/help.h"

#include "userspace/base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { HELP_COLUMN = 26, HELP_WIDTH = 80 };

static const char OTHER_OPTIONS[] = "Other options";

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

static void print_option(const struct option_spec *spec)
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

struct entry {
    const struct option_spec *spec; /* NULL once it has been printed */
    const char *heading;
};

struct entries {
    struct entry items[MOST_OPTIONS];
    size_t count;
};

static void list_options(struct entries *entries, const struct option_spec *specs)
{
    for (const char *heading = OTHER_OPTIONS; specs->parse; specs++) {
        heading = specs->heading ? specs->heading : heading;
        assert(entries->count < MOST_OPTIONS);
        entries->items[entries->count++] = (struct entry){specs, heading};
    }
}

static void print_common(struct entries *entries, const char *common)
{
    printf("\nCommon options:\n");
    char *names = copy_text(common), *rest = names;
    for (const char *name; (name = strsep(&rest, " "));) {
        struct entry *entry = entries->items, *end = entry + entries->count;
        while (entry < end && !(entry->spec && strcmp(entry->spec->name, name) == 0))
            entry++;
        assert(entry < end);
        print_option(entry->spec);
        entry->spec = NULL;
    }
    free(names);
}

static void print_section(struct entries *entries, const char *heading, const char *title)
{
    printf("\n%s:\n", title);
    for (struct entry *entry = entries->items; entry < entries->items + entries->count; entry++)
        if (entry->spec && strcmp(entry->heading, heading) == 0) {
            print_option(entry->spec);
            entry->spec = NULL;
        }
}

static void print_paragraph(const char *heading, const char *text)
{
    printf("\n%s%s%s", heading, text, text[strlen(text) - 1] == '\n' ? "" : "\n");
}

void print_help(const struct command *command, const struct option_spec *general)
{
    int column = printf("Usage: racktree %s [OPTION...]", command->name);
    bool fits = (size_t)column + strlen(command->arguments) < HELP_WIDTH;
    printf("%s%s\n", fits ? " " : "\n         ", command->arguments);
    print_paragraph("", command->description);
    print_paragraph("Examples:\n", command->examples);

    struct entries entries = {0};
    for (const struct option_group *group = command->options; group->specs; group++)
        list_options(&entries, group->specs);
    list_options(&entries, general);
    if (command->common)
        print_common(&entries, command->common);
    for (const struct entry *entry = entries.items; entry < entries.items + entries.count; entry++)
        if (entry->spec && strcmp(entry->heading, OTHER_OPTIONS) != 0)
            print_section(&entries, entry->heading, entry->heading);
    print_section(&entries, OTHER_OPTIONS, command->common ? OTHER_OPTIONS : "Options");
}
