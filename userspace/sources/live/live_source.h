// SPDX-License-Identifier: MIT
/* Live capture as a source of windows. */
#pragma once

#include "userspace/sources/interface/source.h"

/* Needs a taker with a bookmark. It gives up capabilities, as collector_attach says, before it lets
 * the taker begin. */
window_source live_source;
