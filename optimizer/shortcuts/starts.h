// SPDX-License-Identifier: MIT
#pragma once

#include "optimizer/shortcuts/search.h"

/* Offers the hunt quick wirings of several kinds: one at least, and more while there is time. */
void rt_offer_starts(struct rt_hunt *hunt);
