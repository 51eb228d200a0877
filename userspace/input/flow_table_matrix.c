#include "userspace/input/flow_table_matrix.h"

#include "userspace/base/memory.h"
#include "userspace/input/flow_table_ends.h"
#include "userspace/tables/heading.h"
#include "userspace/tables/numeral.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Spreadsheets show no traffic as nothing or as a dash. */
static bool is_blank(struct field cell)
{
    return cell.length == 0 || strcmp(cell.text, "-") == 0;
}

static bool is_total(struct field label)
{
    return heading_rank(heading_key(label.text).text, "total totals grandtotal sum all") !=
           NO_COLUMN;
}

/* Most, not all: a bad cell is better reported as one than as a table of unknown columns. */
static bool cells_are_numbers(const struct sample *sample, size_t first_row, size_t first_column)
{
    enum { COLUMNS_CHECKED = 64 };
    size_t numbers = 0, others = 0;
    for (size_t r = first_row; r < sample->row_count; r++)
        for (size_t i = first_column; i < sample->rows[r].count && i < COLUMNS_CHECKED; i++) {
            struct field cell = sample->rows[r].fields[i];
            if (is_blank(cell) || numeral_is_number(cell))
                numbers++;
            else
                others++;
        }
    return numbers > 8 * others;
}

/* Whether most rows begin with one of the first row's fields from `first_label` on. */
static bool labels_recur(const struct sample *sample, size_t label_column, size_t first_label)
{
    const struct record *top = &sample->rows[0];
    struct names labels = {0}, found = {0};
    for (size_t i = first_label; i < top->count; i++)
        if (top->fields[i].length)
            names_add(&labels, top->fields[i].text);
    for (size_t r = 1; r < sample->row_count; r++) {
        const char *label = record_field(&sample->rows[r], label_column).text;
        if (names_find(&labels, label) != RT_NONE)
            names_add(&found, label);
    }
    size_t rows = sample->row_count - 1;
    bool recur = 2 * (size_t)found.count > (rows < labels.count ? rows : labels.count) &&
                 2 * (size_t)found.count >= rows;
    names_clear(&labels);
    names_clear(&found);
    return recur;
}

/* pandas heads the columns of a bare array 0, 1, 2, ... */
static bool counts_from_zero(const struct record *row, size_t first, size_t end)
{
    uint64_t value;
    for (size_t i = first; i < end; i++)
        if (!numeral_digits(record_field(row, i), &value) || value != i - first)
            return false;
    return true;
}

static bool has_names(const struct record *row, size_t first, size_t end)
{
    for (size_t i = first; i < end; i++)
        if (is_blank(record_field(row, i)) || numeral_is_number(record_field(row, i)))
            return false;
    return true;
}

static bool column_has_names(const struct sample *sample, size_t column)
{
    for (size_t r = 0; r < sample->row_count; r++)
        if (!has_names(&sample->rows[r], column, column + 1))
            return false;
    return true;
}

/* The shape that the table has if it is a matrix at all. */
static struct matrix_shape guess_shape(const struct sample *sample, bool forced)
{
    const struct record *top = &sample->rows[0];
    size_t first = 0, end = sample->width;
    sample_used_columns(sample, &first, 1);
    bool cornerless = top->count + 1 == sample->width;
    while (!cornerless && end > first + 1 && sample_column_is_empty(sample, end - 1))
        end--;

    struct field corner = record_field(top, first);
    bool free_corner = cornerless || !numeral_is_number(corner);
    bool both = free_corner && sample->row_count > 1 &&
                (labels_recur(sample, first, first + !cornerless) ||
                 (forced && !corner.length && has_names(top, first + 1, end)));
    struct matrix_shape shape = {both, both, first + both, end - first - both, false};
    if (both) {
        shape.totals = shape.size > 1 && is_total(record_field(top, end - 1 - cornerless));
        shape.size -= shape.totals;
    } else if (has_names(top, first, end)) {
        shape.column_labels = true;
    } else if (column_has_names(sample, first)) {
        shape = (struct matrix_shape){false, true, first + 1, end - first - 1, false};
    } else {
        bool one_more = sample->whole ? sample->row_count == shape.size + 1 : shape.size > 3;
        shape.column_labels =
            one_more && (forced || shape.size > 3) && counts_from_zero(top, first, end);
    }
    return shape;
}

/* What a square of 2 × 2 or 3 × 3 numbers is, which could as well be rows of src, dst, weight. */
static int settle_small_square(const struct table *table, const struct matrix_shape *shape)
{
    const struct sample *sample = &table->sample;
    bool zero_diagonal = true;
    for (size_t r = 0; r < shape->size; r++)
        for (size_t i = 0; i < shape->size; i++) {
            struct field cell = record_field(&sample->rows[r], shape->first_column + i);
            uint64_t value = 1;
            bool whole = numeral_is_whole(cell, &value);
            /* Racks are not numbered with fractions, nor as numpy.savetxt writes them. */
            if (i < 2 && (!whole || strpbrk(cell.text, "eE")))
                return 1;
            zero_diagonal &= i != r || value == 0;
        }
    if (zero_diagonal && shape->size == 3)
        return 1;
    return text_failure(&table->text, sample->rows[0].line,
                        "these %zu rows of %zu numbers may be a matrix, or a pair of racks each: "
                        "give --layout matrix or --layout rows",
                        shape->size, shape->size);
}

int matrix_recognise(const struct table *table, const struct table_options *options,
                     struct matrix_shape *shape)
{
    const struct sample *sample = &table->sample;
    bool forced = options->layout == LAYOUT_MATRIX;
    if (!forced && (options->layout == LAYOUT_ROWS || options->columns || sample->header.count ||
                    sample->width < 2))
        return 0;
    *shape = guess_shape(sample, forced);
    if (forced)
        return 1;
    if (!cells_are_numbers(sample, shape->column_labels, shape->first_column))
        return 0;
    if (shape->column_labels && shape->row_labels)
        return 1;

    size_t rows = sample->row_count - shape->column_labels;
    if (sample->whole ? rows != shape->size : rows > shape->size || shape->size <= 3)
        return 0;
    if (shape->size > 3)
        return 1;
    /* A few names above or beside numbers are more likely a header, or sources. */
    if (shape->column_labels || shape->row_labels)
        return 0;
    return settle_small_square(table, shape);
}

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
    struct names busy; /* racks that were handed over */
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
    reader->rack_of_label = grow(reader->rack_of_label, &reader->rack_capacity, (size_t)number + 1,
                                 sizeof *reader->rack_of_label);
    reader->rack_of_label[number] = names_add(&reader->racks, rack);
    return number;
}

static int read_column_labels(struct matrix_reader *reader)
{
    struct table *table = reader->table;
    const struct matrix_shape *shape = reader->shape;
    if (shape->column_labels && table_next(table) <= 0)
        return -1;
    bool cornerless = shape->row_labels && table->row.count + 1 == table->sample.width;
    for (uint32_t i = 0; i < shape->size && (shape->column_labels || !shape->row_labels); i++) {
        char position[16];
        struct field label = {position, (size_t)snprintf(position, sizeof position, "%u", i + 1)};
        if (shape->column_labels)
            label = record_field(&table->row, shape->first_column + i - cornerless);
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
    names_add(&reader->busy, flow.src);
    names_add(&reader->busy, flow.dst);
    return reader->receive(reader->context, &flow);
}

static int read_cells(struct matrix_reader *reader, uint32_t row)
{
    const struct table *table = reader->table;
    for (uint32_t column = 0; column < reader->shape->size; column++) {
        struct field cell = record_field(&table->row, reader->shape->first_column + column);
        rt_weight weight = 0;
        if (!is_blank(cell) &&
            numeral_read_amount(table, cell, "a cell", &reader->mark, &weight) < 0)
            return -1;
        if (weight == 0)
            continue;
        if (column >= reader->labels.count) {
            reader->held = grow(reader->held, &reader->held_capacity, reader->held_count + 1,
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
    for (size_t i = shape->first_column + shape->size + shape->totals; i < table->row.count; i++)
        if (table->row.fields[i].length)
            return row_failure(table, "the matrix has %zu columns, but this row has more",
                               shape->size);
    uint32_t row = *rows;
    if (shape->row_labels) {
        struct field label = record_field(&table->row, shape->first_column - 1);
        if (is_total(label) && names_find(&reader->labels, label.text) == RT_NONE && *rows > 0)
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
        warning("%s: the matrix's %u rows and %zu columns name different racks: the missing ones "
                "count as no traffic",
                reader->table->text.name, rows, shape->size);
    int status = 0;
    for (size_t i = 0; i < reader->held_count && !status; i++)
        status =
            hand_over(reader, reader->held[i].row, reader->held[i].column, reader->held[i].weight);
    for (uint32_t label = 0; label < reader->labels.count && !status; label++)
        if (names_find(&reader->busy, reader->racks.text[reader->rack_of_label[label]]) == RT_NONE)
            status = hand_over(reader, label, label, 0);
    return status;
}

int matrix_read(struct table *table, const struct matrix_shape *shape, enum decimal_mark mark,
                const struct rack_map *map, flow_row_receiver *receive, void *context)
{
    struct matrix_reader reader = {.table = table,
                                   .shape = shape,
                                   .ends = {table, map, false},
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

    names_clear(&reader.labels);
    names_clear(&reader.row_labels);
    names_clear(&reader.racks);
    names_clear(&reader.busy);
    free(reader.rack_of_label);
    free(reader.held);
    return status;
}
