// SPDX-License-Identifier: MIT
#include "userspace/formats/flows/flow_table_matrix.h"

#include "userspace/base/memory.h"
#include "userspace/formats/flows/flow_table_ends.h"
#include "userspace/formats/flows/held_cells.h"
#include "userspace/formats/tables/numeral.h"
#include "userspace/model/name_case.h"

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
    struct held_cells held;
    int64_t start, end; /* of a flattened matrix's window */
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

static int hand_over(void *context, uint32_t row, uint32_t column, rt_weight weight)
{
    struct matrix_reader *reader = context;
    struct flow_row flow = {.src = reader->racks.text[reader->rack_of_label[row]],
                            .dst = reader->racks.text[reader->rack_of_label[column]],
                            .counts = {{weight, weight, weight}},
                            .timed = reader->end > 0,
                            .start = reader->start,
                            .end = reader->end};
    reader->busy[reader->rack_of_label[row]] = reader->busy[reader->rack_of_label[column]] = true;
    return reader->receive(reader->context, &flow);
}

static int read_cells(struct matrix_reader *reader, uint32_t row, size_t first_column)
{
    const struct table *table = reader->table;
    for (uint32_t column = 0; column < reader->shape->size; column++) {
        struct field cell = record_field(&table->row, first_column + column);
        rt_weight weight = 0;
        if (!cell_is_blank(cell) &&
            numeral_read_amount(table, cell, "a cell", &reader->mark, &weight) < 0)
            return -1;
        if (weight == 0)
            continue;
        int status = reader->shape->flat ? hand_over(reader, row, column, weight)
                                         : held_cells_add(&reader->held, row, column, weight);
        if (status)
            return status;
    }
    return 0;
}

static int refuse_shape(const struct matrix_reader *reader, const char *rows)
{
    return row_failure(reader->table,
                       "the matrix has %zu columns but %s rows: make it square, %sor if it is no "
                       "matrix name its columns with --columns",
                       reader->shape->size, rows,
                       flat_matrix_size(&reader->table->sample)
                           ? "give --layout flat if each row is a flattened matrix, "
                           : "");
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
    return read_cells(reader, row, shape->first_column);
}

static int read_flat_row(struct matrix_reader *reader, int64_t window)
{
    const struct matrix_shape *shape = reader->shape;
    reader->start = reader->end;
    if (__builtin_add_overflow(reader->start, window, &reader->end))
        return row_failure(reader->table,
                           "the windows run past the year 2222: give a shorter --window");
    int status = table_check_width(reader->table);
    for (uint32_t row = 0; row < shape->size && !status; row++)
        status = read_cells(reader, row, shape->first_column + row * shape->size);
    return status;
}

/* The rows and columns of a square are the same racks. So a column whose label is no row's takes
 * the rack of a row that is no column's and is spelled alike but for letter case. */
static uint32_t match_labels_by_case(struct matrix_reader *reader)
{
    const struct names *labels = &reader->labels;
    uint32_t size = (uint32_t)reader->shape->size, matched = 0;
    struct names rows = {0};
    uint32_t *row_of = allocate(labels->count, sizeof *row_of);
    for (uint32_t label = labels->count; label-- > 0 && labels->count > size;) {
        char *key = name_folded(labels->text[label]);
        uint32_t row = label >= size ? names_add(&rows, key) : names_find(&rows, key);
        free(key);
        if (label >= size)
            row_of[row] = label;
        if (label >= size || row == RT_NONE ||
            names_find(&reader->row_labels, labels->text[label]) != RT_NONE)
            continue;
        reader->rack_of_label[label] = reader->rack_of_label[row_of[row]];
        if (matched++ == 0)
            message_warning("%s: taking the column %s for the rack %s, and so with any others that "
                            "differ from their row only in letter case: spell them alike, or give "
                            "--layout matrix if they are different racks",
                            reader->table->text.name, labels->text[label],
                            labels->text[row_of[row]]);
    }
    names_clear(&rows);
    free(row_of);
    return matched;
}

static int finish_square(struct matrix_reader *reader, uint32_t rows, bool forced)
{
    const struct matrix_shape *shape = reader->shape;
    if (rows < shape->size && !(shape->row_labels && shape->column_labels))
        return refuse_shape(reader, "fewer");
    uint32_t racks = reader->labels.count - (forced ? 0 : match_labels_by_case(reader));
    /* A pivot table leaves out the racks that only send, or only receive. */
    if (rows != shape->size || racks != shape->size)
        message_warning("%s: the matrix's %u rows and %zu columns name different racks: the "
                        "missing ones count as no traffic",
                        reader->table->text.name, rows, shape->size);
    return held_cells_replay(&reader->held, hand_over, reader);
}

static int hand_over_idle(struct matrix_reader *reader)
{
    int status = 0;
    for (uint32_t label = 0; label < reader->labels.count && !status; label++)
        if (!reader->busy[reader->rack_of_label[label]])
            status = hand_over(reader, label, label, 0);
    return status;
}

int matrix_read(struct table *table, const struct matrix_shape *shape,
                const struct input_options *options, const struct rack_map *map,
                flow_row_receiver *receive, void *context)
{
    struct matrix_reader reader = {.table = table,
                                   .shape = shape,
                                   .ends = {.table = table, .map = map},
                                   .mark = options->table.decimal,
                                   .receive = receive,
                                   .context = context};
    const struct window_length *window = &options->counting.window;
    message_detail("%s: read as %s of %zu racks", table->text.name,
                   shape->flat ? "a flattened matrix a row" : "a matrix", shape->size);
    for (size_t i = 0; i < (shape->flat ? shape->size * shape->size : shape->size); i++)
        numeral_learn(table, shape->first_column + i, shape->column_labels, &reader.mark);

    uint32_t rows = 0;
    int status = read_column_labels(&reader), more = 0;
    while (!status && (more = table_next(table)) > 0)
        status = shape->flat ? read_flat_row(&reader, window->given ? window->nanoseconds : 0)
                             : read_matrix_row(&reader, &rows);
    if (more < 0)
        status = -1;
    if (!status && !shape->flat)
        status = finish_square(&reader, rows, options->table.layout == LAYOUT_MATRIX);
    if (!status)
        status = hand_over_idle(&reader);

    end_reader_clear(&reader.ends);
    names_clear(&reader.labels);
    names_clear(&reader.row_labels);
    names_clear(&reader.racks);
    free(reader.busy);
    free(reader.rack_of_label);
    held_cells_clear(&reader.held);
    return status;
}
