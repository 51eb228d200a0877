/* A square matrix, with or without labels: the row is the source, the column the destination. */
#ifndef RACKTREE_FLOW_TABLE_MATRIX_H
#define RACKTREE_FLOW_TABLE_MATRIX_H

#include "userspace/input/flow_table.h"
#include "userspace/tables/table.h"

struct matrix_shape {
    bool column_labels, row_labels;
    size_t first_column; /* of the cells */
    size_t size;
    bool totals; /* a column of them follows the cells */
};

/* 1 with the shape if the table is a matrix, 0 if it is not, -1 if that is unclear. */
int matrix_recognise(const struct table *table, const struct table_options *options,
                     struct matrix_shape *shape);

/* Hands over the cells that are not 0, and a row of 0 for each rack that has none. */
int matrix_read(struct table *table, const struct matrix_shape *shape, enum decimal_mark mark,
                const struct rack_map *map, flow_row_receiver *receive, void *context);

#endif
