// SPDX-License-Identifier: MIT
/* A square matrix, with or without labels: the row is the source, the column the destination. */
#pragma once

#include "userspace/formats/flows/flow_table.h"
#include "userspace/formats/flows/flow_table_shape.h"

/* Hands over the cells that are not 0, and a row of 0 for each rack that has none. */
int matrix_read(struct table *table, const struct matrix_shape *shape, enum decimal_mark mark,
                const struct rack_map *map, flow_row_receiver *receive, void *context);
