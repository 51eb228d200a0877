// SPDX-License-Identifier: MIT
/* What the user can say about a table that its content leaves open. */
#pragma once

#include "userspace/formats/tables/dialect.h"

enum table_layout { LAYOUT_UNKNOWN, LAYOUT_ROWS, LAYOUT_MATRIX, LAYOUT_FLAT };

/* Whether packets and bytes are multiplied by a row's sampling rate. */
enum sampling { SAMPLING_UNKNOWN, SAMPLING_SCALE, SAMPLING_KEEP };

/* All zeros leaves everything to the content. */
struct table_options {
    const char *columns; /* --columns, or NULL */
    enum table_layout layout;
    struct dialect dialect;
    enum decimal_mark decimal;
    struct time_format times;
    enum sampling sampling;
    bool spread; /* a flow counts in each window that it touches */
};
