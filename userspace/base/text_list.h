// SPDX-License-Identifier: MIT
/* The values of an option that may be repeated. */
#pragma once

#include <stddef.h>

struct text_list {
    const char *items[256];
    size_t count;
};
