// SPDX-License-Identifier: MIT
/* How to read an INPUT. */
#pragma once

#include "userspace/formats/flows/table_options.h"
#include "userspace/model/counting_options.h"

struct input_options {
    struct counting_options counting;
    struct table_options table;
    const char *filter; /* a pcap expression, or NULL */
    bool dedup;
    /* The weight that the command will use, so that a table without it is an error and no silent
     * zero; WEIGHT_KINDS if it will use them all. */
    enum weight_kind weight;
    const char *output_path; /* not read if it lies in an input folder; may be NULL */
    /* Shared by the tables of one input, and reported by its owner. If NULL, each stands alone. */
    struct flow_history *history;
    bool weight_given; /* --weight was on the command line */
};
