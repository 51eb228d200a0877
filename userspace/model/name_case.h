// SPDX-License-Identifier: MIT
/* Names that differ only in letter case: distinct racks, but more often a slip. */
#pragma once

#include "userspace/model/names.h"

/* The name without its letter case, to be freed. */
char *name_folded(const char *name);

/* Whether there are two such names; if so they are `twins`, which live in `names`. */
bool names_find_case_twins(const struct names *names, const char *twins[2]);

/* Warns of the first two such names, and returns whether there were any. */
bool names_warn_of_case(const struct names *names, const char *where);
