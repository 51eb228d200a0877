// SPDX-License-Identifier: MIT
/* Tables read row by row, for sources that know already which window the rows are in. */
#pragma once

#include "userspace/formats/flows/flow_table.h"

/* flow_table_read, of a path. */
int table_read_rows(const char *path, const struct input_options *options,
                    const struct rack_map *map, flow_row_receiver *receive, void *context);

/* Adds every row to `window`, whatever its times. */
int table_add_to_window(const char *path, const struct input_options *options,
                        const struct rack_map *map, struct window *window);
