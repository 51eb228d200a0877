// SPDX-License-Identifier: MIT
#include "userspace/formats/flows/flow_table_shape.h"

#include "userspace/base/number.h"
#include "userspace/formats/tables/heading.h"
#include "userspace/formats/tables/numeral.h"
#include "userspace/model/name_case.h"

#include <math.h>
#include <string.h>

bool cell_is_blank(struct field cell)
{
    return cell.length == 0 || strcmp(cell.text, "-") == 0;
}

bool label_is_total(struct field label)
{
    return heading_rank(heading_key(label.text).text, "total totals grandtotal sum all") !=
           NO_COLUMN;
}

/* Adds a label without its letter case, unless `among` is there and lacks it. */
static void add_folded(struct names *names, const char *label, const struct names *among)
{
    char *key = name_folded(label);
    if (!among || names_find(among, key) != RT_NONE)
        names_add(names, key);
    free(key);
}

/* Whether most rows have, in this column, one of the first row's fields from `first_label` on. */
static bool labels_recur(const struct sample *sample, size_t label_column, size_t first_label)
{
    const struct record *top = &sample->rows[0];
    struct names labels = {0}, found = {0};
    for (size_t i = first_label; i < top->count; i++)
        if (top->fields[i].length && (i != label_column || first_label == label_column))
            add_folded(&labels, top->fields[i].text, NULL);
    for (size_t r = 1; r < sample->row_count; r++)
        add_folded(&found, record_field(&sample->rows[r], label_column).text, &labels);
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
        if (cell_is_blank(record_field(row, i)) || numeral_is_number(record_field(row, i)))
            return false;
    return true;
}

static bool column_has_names(const struct sample *sample, size_t column, size_t first_row)
{
    for (size_t r = first_row; r < sample->row_count; r++)
        if (!has_names(&sample->rows[r], column, column + 1))
            return false;
    return true;
}

struct cell_census {
    size_t numbers, blanks, others;
};

static struct cell_census count_cells(const struct sample *sample, size_t first_row, size_t first,
                                      size_t end)
{
    enum { COLUMNS_COUNTED = 64 };
    struct cell_census census = {0};
    for (size_t r = first_row; r < sample->row_count; r++)
        for (size_t i = first; i < end && i < first + COLUMNS_COUNTED; i++) {
            struct field cell = record_field(&sample->rows[r], i);
            if (cell_is_blank(cell))
                census.blanks++;
            else if (numeral_is_number(cell))
                census.numbers++;
            else
                census.others++;
        }
    return census;
}

/* Leaves out the last columns while they hold totals or remarks. */
static void trim_margins(const struct sample *sample, struct matrix_shape *shape)
{
    for (; shape->size > 1; shape->size--) {
        size_t last = shape->first_column + shape->size - 1;
        struct cell_census census = count_cells(sample, 1, last, last + 1);
        bool remarks = census.others > 0 && census.numbers == 0 && shape->size >= sample->row_count;
        if (!remarks && !label_is_total(record_field(&sample->rows[0], last - shape->cornerless)))
            return;
    }
}

/* Looks for row labels in the first column and, as right-to-left sheets have them, in the last. */
static bool find_both_labels(const struct sample *sample, bool forced, struct matrix_shape *shape)
{
    const struct record *top = &sample->rows[0];
    size_t first = shape->first_column, last = shape->end_column - 1;
    struct field corner = record_field(top, first);
    if (sample->row_count < 2 || shape->size < 2)
        return false;
    if (((shape->cornerless || !numeral_is_number(corner)) &&
         labels_recur(sample, first, first + !shape->cornerless)) ||
        (forced && column_has_names(sample, first, 1) && has_names(top, first + 1, last + 1)))
        shape->label_column = shape->first_column++;
    else if (!record_field(top, last).length && column_has_names(sample, last, 1) &&
             labels_recur(sample, last, first))
        shape->label_column = last;
    else
        return false;
    shape->column_labels = shape->row_labels = true;
    shape->size--;
    trim_margins(sample, shape);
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
    struct matrix_shape shape = {
        .cornerless = cornerless, .first_column = first, .size = end - first, .end_column = end};
    if (find_both_labels(sample, forced, &shape))
        return shape;

    shape.cornerless = false;
    if (has_names(top, first, end)) {
        shape.column_labels = true;
    } else if (column_has_names(sample, first, 0)) {
        shape.row_labels = true;
        shape.label_column = shape.first_column++;
        shape.size--;
    } else if (sample->whole && sample->row_count == sample->width && sample->width > 3 &&
               shape.size != sample->width && count_cells(sample, 0, first, end).blanks > 0) {
        shape = (struct matrix_shape){.size = sample->width, .end_column = sample->width};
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
            if (i < 2 && numeral_is_number(cell) && (!whole || strpbrk(cell.text, "eE")))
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

/* Names along the top and down the side of numbers, that are not the same names. */
static int refuse_unmatched_labels(const struct table *table, const struct matrix_shape *shape)
{
    const struct sample *sample = &table->sample;
    size_t first = shape->first_column, end = shape->end_column;
    if (shape->row_labels || sample->row_count < 3 ||
        record_field(&sample->rows[0], first).length ||
        !has_names(&sample->rows[0], first + 1, end) || !column_has_names(sample, first, 1) ||
        count_cells(sample, 1, first + 1, end).others > 0)
        return 0;
    return text_failure(&table->text, sample->rows[0].line,
                        "this looks like a matrix, but its rows (%s, ...) are not labelled as its "
                        "columns are (%s, ...): spell them alike, or give --layout matrix if they "
                        "are different racks",
                        excerpt_of(record_field(&sample->rows[1], first).text).text,
                        excerpt_of(record_field(&sample->rows[0], first + 1).text).text);
}

static int recognise_by_size(const struct table *table, const struct matrix_shape *shape,
                             struct cell_census census)
{
    const struct sample *sample = &table->sample;
    size_t rows = sample->row_count - shape->column_labels;
    if (sample->whole ? rows != shape->size : rows > shape->size || shape->size <= 3)
        return 0;
    /* A few names above or beside numbers are more likely a header, or sources. */
    if (shape->column_labels || shape->row_labels)
        return shape->size > 3;
    /* A triangle has an empty row and column, without which it would shift by one. */
    if (census.blanks > 0 && shape->size < sample->width)
        return text_failure(&table->text, sample->rows[0].line,
                            "this matrix has empty cells and no labels, so its edges are unclear: "
                            "label its rows and columns, or write 0 in each empty cell");
    return shape->size > 3 ? 1 : settle_small_square(table, shape);
}

/* The columns that the cells span: all but empty ones at the sides. */
static size_t cell_columns(const struct sample *sample, size_t *first)
{
    size_t end = sample->width;
    *first = 0;
    sample_used_columns(sample, first, 1);
    while (end > *first && sample_column_is_empty(sample, end - 1))
        end--;
    return end - *first;
}

size_t flat_matrix_size(const struct sample *sample)
{
    size_t first, count = cell_columns(sample, &first), size = (size_t)sqrt((double)count);
    if (sample->header.count || size < 2 || size * size != count)
        return 0;
    struct cell_census census = count_cells(sample, 0, first, first + count);
    return census.numbers > 8 * (census.blanks + census.others) ? size : 0;
}

static bool is_zero(struct field cell)
{
    rt_weight value;
    return cell_is_blank(cell) || ((numeral_try(cell, DECIMAL_POINT, &value) ||
                                    numeral_try(cell, DECIMAL_COMMA, &value)) &&
                                   value == 0);
}

/* A rack sends little or nothing to itself, so zeros show where the diagonals are. */
static bool is_flat(const struct table *table, size_t first, size_t size)
{
    /* Few tables of flows have as many columns as these have cells, and all of them numbers. */
    enum { UNMISTAKABLE_SIZE = 5 };
    const struct sample *sample = &table->sample;
    size_t rows = sample->row_count, width = size * size;
    bool flat_diagonals = true, own_diagonal = true;
    for (size_t r = 0; r < rows; r++) {
        own_diagonal &= is_zero(record_field(&sample->rows[r], first + r));
        for (size_t i = 0; i < size; i++)
            flat_diagonals &= is_zero(record_field(&sample->rows[r], first + i * (size + 1)));
    }
    /* It may have a row of labels too. */
    bool labelled = counts_from_zero(&sample->rows[0], first, first + width);
    bool may_be_square = sample->whole ? rows == width : rows <= width;
    if (labelled || (may_be_square ? !flat_diagonals || own_diagonal || size == 2
                                   : !flat_diagonals && size < UNMISTAKABLE_SIZE))
        return false;
    if (may_be_square || !flat_diagonals || size == 2)
        message_warning(
            "%s: taking each row of %zu numbers for a flattened matrix of %zu racks: give "
            "--layout flat if it is one, and else --layout matrix or --columns",
            table->text.name, width, size);
    return true;
}

static int recognise_flat(const struct table *table, bool forced, struct matrix_shape *shape)
{
    size_t first, count = cell_columns(&table->sample, &first),
                  size = flat_matrix_size(&table->sample);
    if (forced && !size)
        return text_failure(&table->text, table->sample.rows[0].line,
                            "--layout flat needs rows of n × n numbers, and \"%s\" with its %zu "
                            "field%s is none",
                            excerpt_of_record(&table->sample.rows[0]).text, count, plural(count));
    *shape = (struct matrix_shape){.flat = true, .first_column = first, .size = size};
    return forced || (size && is_flat(table, first, size));
}

int matrix_recognise(const struct table *table, const struct table_options *options,
                     struct matrix_shape *shape)
{
    const struct sample *sample = &table->sample;
    bool forced = options->layout == LAYOUT_MATRIX;
    if (options->layout == LAYOUT_FLAT)
        return recognise_flat(table, true, shape);
    if (!forced && (options->layout == LAYOUT_ROWS || options->columns || sample->header.count ||
                    sample->width < 2))
        return 0;
    if (!forced && recognise_flat(table, false, shape))
        return 1;
    *shape = guess_shape(sample, forced);
    if (forced)
        return 1;
    if (refuse_unmatched_labels(table, shape) < 0)
        return -1;
    /* Most, not all: a bad cell is better reported as one than as a table of unknown columns. */
    struct cell_census census = count_cells(sample, shape->column_labels, shape->first_column,
                                            shape->first_column + shape->size);
    if (census.numbers + census.blanks < 8 * census.others || shape->size == 0)
        return 0;
    return shape->column_labels && shape->row_labels ? 1 : recognise_by_size(table, shape, census);
}
