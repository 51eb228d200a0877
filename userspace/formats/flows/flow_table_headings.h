// SPDX-License-Identifier: MIT
/* A flow table's headings, under each of the keys by which its columns are looked for. */
#pragma once

#include "userspace/formats/flows/roles.h"

/* All zeros has none. */
struct flow_headings {
    struct heading_index all;
    /* Those with a word for packets, or for bytes, which is replaced by a star: in_pkts is in*. */
    struct heading_index counts[WEIGHT_KINDS];
    /* Those that end in a unit of time, without it: "Start (ms)" is start. */
    struct heading_index timed;
    size_t count;
};

/* Adds the columns that the header has gained. */
void flow_headings_extend(struct flow_headings *headings, const struct record *header);
void flow_headings_clear(struct flow_headings *headings);

/* The unit that a heading names after one of `stems`, if any. */
enum time_unit heading_time_unit(const char *heading, const char *stems);

/* Whether a heading speaks of an amount of traffic, and not of a rate, a mean or a loss. */
bool heading_looks_like_traffic(const char *heading);
