// SPDX-License-Identifier: MIT
/* A square matrix, with or without labels: the row is the source, the column the destination. */
#pragma once

#include "userspace/formats/flows/flow_table.h"
#include "userspace/formats/flows/flow_table_shape.h"

/* Hands over the cells that are not 0, and a row of 0 for each rack that has none. Given a
 * --window, flattened matrices are consecutive windows from time 0. */
int matrix_read(struct table *table, const struct matrix_shape *shape,
                const struct input_options *options, const struct rack_map *map,
                flow_row_receiver *receive, void *context);
