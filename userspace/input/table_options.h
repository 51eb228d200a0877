/* What the user can say about a table that its content leaves open. */
#ifndef RACKTREE_TABLE_OPTIONS_H
#define RACKTREE_TABLE_OPTIONS_H

#include "userspace/commands/options.h"

struct table_options {
    const char *columns; /* --columns, or NULL */
};

/* Fills a struct table_options. */
extern const struct option_spec table_option_specs[];

#endif
