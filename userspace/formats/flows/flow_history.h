// SPDX-License-Identifier: MIT
/* What the flow tables of one input show only together: repeated flows, and long ones. */
#pragma once

#include "userspace/formats/flows/duplicates.h"

/* Set the first two, and leave the rest zero. */
struct flow_history {
    bool several_files;
    int64_t window; /* the length of a window, or 0 if only the sum of them matters */

    uint64_t tables; /* begun so far */
    struct duplicates duplicates;
    bool portless; /* some flows were told apart by their ends alone */
    /* Of the rows that say how long they lasted: all, and those longer than a window. */
    double lasting[WEIGHT_KINDS], outlasting[WEIGHT_KINDS];
};

/* Warns of what makes the counts doubtful. */
void flow_history_report(const struct flow_history *history);
void flow_history_clear(struct flow_history *history);
