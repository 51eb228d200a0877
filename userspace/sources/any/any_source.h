// SPDX-License-Identifier: MIT
/* Whichever source a request names. */
#pragma once

#include "userspace/sources/interface/source.h"

window_source source_read;

/* The sum of all its windows, with every rack that the racks file lists. NULL on a failure. */
struct window *source_sum(const struct source_request *request);
