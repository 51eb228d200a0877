// SPDX-License-Identifier: MIT
/* SNDlib's native format: its nodes are racks, and its demands are weights. */
#pragma once

#include "userspace/formats/flows/flow_table.h"
#include "userspace/formats/tables/text.h"

/* Of a text that was just opened. */
bool sndlib_begins(const struct text *text);

/* Takes over the text. Where the file names its time and granularity, those are the rows' window.
 */
int sndlib_read(const struct text *text, const struct input_options *options,
                const struct rack_map *map, flow_row_receiver *receive, void *context);
