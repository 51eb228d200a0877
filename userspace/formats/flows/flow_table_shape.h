// SPDX-License-Identifier: MIT
/* Whether a table is a square matrix, and where its labels and cells are. */
#pragma once

#include "userspace/formats/flows/table_options.h"
#include "userspace/formats/tables/table.h"

struct matrix_shape {
    bool flat; /* each row of the table is a whole matrix, row after row */
    bool column_labels, row_labels;
    bool cornerless;           /* the column labels have no field above the row labels, as in R */
    size_t label_column;       /* of the row labels */
    size_t first_column, size; /* of the cells */
    size_t end_column;         /* past those that follow the cells: totals, remarks or labels */
};

/* 1 with the shape if the table is a matrix, 0 if it is not, -1 if that is unclear. */
int matrix_recognise(const struct table *table, const struct table_options *options,
                     struct matrix_shape *shape);

/* n if the sample has n × n columns of nothing but numbers, else 0. */
size_t flat_matrix_size(const struct sample *sample);

/* Spreadsheets show no traffic as nothing or as a dash. */
bool cell_is_blank(struct field cell);
bool label_is_total(struct field label);
