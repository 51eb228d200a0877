// SPDX-License-Identifier: MIT
/* Choices among trees of equal cost. */
#pragma once

#include "optimizer/renumber/search.h"

/* At no cost, puts back links of the current tree until the share `until` of the build. Without a
 * current tree, lifts branches that no traffic enters to the spare ports nearest the centre. */
void rt_search_tidy(struct rt_search *search, double until);
