// SPDX-License-Identifier: MIT
/* The names and patterns that -i gave. */
#pragma once

#include "userspace/base/text_list.h"
#include "userspace/model/names.h"
#include "userspace/sources/live/links.h"

void selection_parse(struct names *selection, const struct text_list *lists);

/* Fails if a name is not among `links`, or is of a kind that cannot be captured on. */
int selection_check(const struct names *selection, const struct links *links);

/* Warns of each pattern that matches none of `links`. */
void selection_warn_unmatched(const struct names *selection, const struct links *links);

/* One flag for each of `links`, to be freed. */
bool *selection_match(const struct names *selection, const struct links *links);
