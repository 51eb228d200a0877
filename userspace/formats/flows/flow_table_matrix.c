// SPDX-License-Identifier: MIT
#include "userspace/formats/flows/flow_table_matrix.h"

#include "userspace/base/memory.h"
#include "userspace/formats/flows/flow_table_ends.h"
#include "userspace/formats/tables/numeral.h"

#include <stdio.h>
#include <stdlib.h>

struct matrix_reader {
    struct table *table;
    const struct matrix_shape *shape;
    struct end_reader ends;
    enum decimal_mark mark;
    flow_row_receiver *receive;
    void *context;

    struct names labels;     /* those of the columns, then any others of rows */
    struct names row_labels; /* those seen so far */
    /* Without column labels, a column is named by a row that may be yet to come. */
    struct held_cell {
        uint32_t row, column;
        rt_weight weight;
    } * held;
    size_t held_count, held_capacity;
    struct names racks;
    uint32_t *rack_of_label;
    size_t rack_capacity;
    bool *busy; /* by rack: it was handed over */
    size_t busy_capacity;
};

/* Adds a label and its rack if they are new. RT_NONE on a failure. */
static uint32_t add_label(struct matrix_reader *reader, struct field label)
{
    uint32_t known = names_find(&reader->labels, label.text);
    if (known != RT_NONE)
        return known;
    struct end_storage storage;
    const char *rack = end_read(&reader->ends, label, &storage);
    if (!rack)
        return RT_NONE;
    uint32_t number = names_add(&reader->labels, label.text);
    reader->rack_of_label = grow_array(reader->rack_of_label, &reader->rack_capacity,
                                       (size_t)number + 1, sizeof *reader->rack_of_label);
    reader->rack_of_label[number] = names_add(&reader->racks, rack);
    /* There are no more racks than labels. */
    reader->busy =
        grow_array(reader->busy, &reader->busy_capacity, (size_t)number + 1, sizeof *reader->busy);
    reader->busy[number] = false;
    return number;
}

static int read_column_labels(struct matrix_reader *reader)
{
    struct table *table = reader->table;
    const struct matrix_shape *shape = reader->shape;
    if (shape->column_labels && table_next(table) <= 0)
        return -1;
    for (uint32_t i = 0; i < shape->size && (shape->column_labels || !shape->row_labels); i++) {
        char position[16];
        struct field label = {position, (size_t)snprintf(position, sizeof position, "%u", i + 1)};
        if (shape->column_labels)
            label = record_field(&table->row, shape->first_column + i - shape->cornerless);
        uint32_t number = add_label(reader, label);
        if (number == RT_NONE)
            return -1;
        if (number != i)
            return row_failure(table, "two columns of the matrix are labelled %s: rename one",
                               excerpt_of(label.text).text);
    }
    return 0;
}

static int hand_over(struct matrix_reader *reader, uint32_t row, uint32_t column, rt_weight weight)
{
    struct flow_row flow = {.src = reader->racks.text[reader->rack_of_label[row]],
                            .dst = reader->racks.text[reader->rack_of_label[column]],
                            .counts = {{weight, weight, weight}}};
    reader->busy[reader->rack_of_label[row]] = reader->busy[reader->rack_of_label[column]] = true;
    return reader->receive(reader->context, &flow);
}

static int read_cells(struct matrix_reader *reader, uint32_t row)
{
    const struct table *table = reader->table;
    for (uint32_t column = 0; column < reader->shape->size; column++) {
        struct field cell = record_field(&table->row, reader->shape->first_column + column);
        rt_weight weight = 0;
        if (!cell_is_blank(cell) &&
            numeral_read_amount(table, cell, "a cell", &reader->mark, &weight) < 0)
            return -1;
        if (weight == 0)
            continue;
        if (column >= reader->labels.count) {
            reader->held = grow_array(reader->held, &reader->held_capacity, reader->held_count + 1,
                                      sizeof *reader->held);
            reader->held[reader->held_count++] = (struct held_cell){row, column, weight};
            continue;
        }
        int status = hand_over(reader, row, column, weight);
        if (status)
            return status;
    }
    return 0;
}

static int refuse_shape(const struct matrix_reader *reader, const char *rows)
{
    return row_failure(reader->table,
                       "the matrix has %zu columns but %s rows: make it square, or if it is no "
                       "matrix name its columns with --columns",
                       reader->shape->size, rows);
}

static int read_matrix_row(struct matrix_reader *reader, uint32_t *rows)
{
    const struct table *table = reader->table;
    const struct matrix_shape *shape = reader->shape;
    if (table_check_width(table) < 0)
        return -1;
    for (size_t i = shape->end_column; i < table->row.count; i++)
        if (table->row.fields[i].length)
            return row_failure(table, "the matrix has %zu columns, but this row has more",
                               shape->size);
    uint32_t row = *rows;
    if (shape->row_labels) {
        struct field label = record_field(&table->row, shape->label_column);
        if (label_is_total(label) && names_find(&reader->labels, label.text) == RT_NONE &&
            *rows > 0)
            return 0;
        if (names_add(&reader->row_labels, label.text) != *rows)
            return row_failure(table, "two rows of the matrix are labelled %s: rename one",
                               excerpt_of(label.text).text);
        row = add_label(reader, label);
        if (row == RT_NONE)
            return -1;
    }
    if (++*rows > shape->size && !(shape->row_labels && shape->column_labels))
        return refuse_shape(reader, "more");
    return read_cells(reader, row);
}

static int finish_matrix(struct matrix_reader *reader, uint32_t rows)
{
    const struct matrix_shape *shape = reader->shape;
    if (rows < shape->size && !(shape->row_labels && shape->column_labels))
        return refuse_shape(reader, "fewer");
    /* A pivot table leaves out the racks that only send, or only receive. */
    if (rows != shape->size || reader->labels.count != shape->size)
        message_warning("%s: the matrix's %u rows and %zu columns name different racks: the "
                        "missing ones count as no traffic",
                        reader->table->text.name, rows, shape->size);
    int status = 0;
    for (size_t i = 0; i < reader->held_count && !status; i++)
        status =
            hand_over(reader, reader->held[i].row, reader->held[i].column, reader->held[i].weight);
    for (uint32_t label = 0; label < reader->labels.count && !status; label++)
        if (!reader->busy[reader->rack_of_label[label]])
            status = hand_over(reader, label, label, 0);
    return status;
}

int matrix_read(struct table *table, const struct matrix_shape *shape, enum decimal_mark mark,
                const struct rack_map *map, flow_row_receiver *receive, void *context)
{
    struct matrix_reader reader = {.table = table,
                                   .shape = shape,
                                   .ends = {.table = table, .map = map},
                                   .mark = mark,
                                   .receive = receive,
                                   .context = context};
    for (size_t i = 0; i < shape->size; i++)
        numeral_learn(table, shape->first_column + i, shape->column_labels, &reader.mark);

    uint32_t rows = 0;
    int status = read_column_labels(&reader), more = 0;
    while (!status && (more = table_next(table)) > 0)
        status = read_matrix_row(&reader, &rows);
    if (!status)
        status = more < 0 ? -1 : finish_matrix(&reader, rows);

    end_reader_clear(&reader.ends);
    names_clear(&reader.labels);
    names_clear(&reader.row_labels);
    names_clear(&reader.racks);
    free(reader.busy);
    free(reader.rack_of_label);
    free(reader.held);
    return status;
}
