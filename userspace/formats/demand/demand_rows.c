// SPDX-License-Identifier: MIT
/* A capture can give nearly as many rows as it has flows, so writing them is tuned like counting.
 */
#include "userspace/formats/demand/demand_rows.h"

#include "userspace/base/escape.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"

#include <stdlib.h>
#include <string.h>

enum { BUFFER_BYTES = 64 * 1024, CELLS_AHEAD = 8 };

struct row {
    uint32_t ends[2]; /* source and destination, by their place in natural order */
    uint32_t cell;
};

/* A stable counting sort. */
static void sort_by_end(const struct row *rows, struct row *sorted, size_t count, uint32_t racks,
                        size_t end)
{
    uint32_t *next = allocate((size_t)racks + 1, sizeof *next);
    for (size_t i = 0; i < count; i++)
        next[rows[i].ends[end] + 1]++;
    for (uint32_t rack = 0; rack < racks; rack++)
        next[rack + 1] += next[rack];
    for (size_t i = 0; i < count; i++)
        sorted[next[rows[i].ends[end]]++] = rows[i];
    free(next);
}

static struct row *sorted_rows(const struct window *window, const uint32_t *order)
{
    uint32_t racks = window->racks.count, *place = allocate(racks, sizeof *place);
    for (uint32_t i = 0; i < racks; i++)
        place[order[i]] = i;
    struct row *rows = allocate(window->cell_count, sizeof *rows);
    struct row *by_destination = allocate(window->cell_count, sizeof *rows);
    for (uint32_t i = 0; i < window->cell_count; i++)
        rows[i] = (struct row){{place[window->cells[i].src], place[window->cells[i].dst]}, i};
    sort_by_end(rows, by_destination, window->cell_count, racks, 1);
    sort_by_end(by_destination, rows, window->cell_count, racks, 0);
    free(by_destination);
    free(place);
    return rows;
}

/* The rack names in natural order, each escaped and followed by a comma. */
struct fields {
    char *text;
    size_t *starts;
    size_t longest;
};

static struct fields escape_names(const struct names *racks, const uint32_t *order)
{
    struct fields fields = {.starts = allocate((size_t)racks->count + 1, sizeof *fields.starts)};
    struct draft draft;
    FILE *text = draft_begin(&draft);
    for (uint32_t i = 0; i < racks->count; i++) {
        escape_csv(text, racks->text[order[i]]);
        fputc(',', text);
        fields.starts[i + 1] = (size_t)ftell(text);
        if (fields.starts[i + 1] - fields.starts[i] > fields.longest)
            fields.longest = fields.starts[i + 1] - fields.starts[i];
    }
    fields.text = draft_finish(&draft);
    return fields;
}

/* Reads the bits, because arithmetic in quadruple precision is done in software. */
static bool as_small_whole(rt_weight value, uint64_t *whole)
{
    enum { FRACTION_BITS = 112, EXPONENT_BIAS = 16383 };
    unsigned __int128 bits;
    _Static_assert(sizeof bits == sizeof value, "rt_weight is IEEE binary128");
    memcpy(&bits, &value, sizeof bits);
    unsigned exponent = (unsigned)(bits >> FRACTION_BITS) - EXPONENT_BIAS;
    if (exponent >= 64 || bits << (128 - FRACTION_BITS + exponent) != 0)
        return false;
    uint64_t digits = UINT64_C(1) << 63 | (uint64_t)(bits >> (FRACTION_BITS - 63));
    *whole = digits >> (63 - exponent);
    return true;
}

static char *append_count(char *at, rt_weight value)
{
    uint64_t whole;
    if (!as_small_whole(value, &whole))
        return stpcpy(at, number_plain(value).text);
    for (uint64_t rest = whole; rest > 0; rest /= 10)
        at++;
    for (char *digit = at; whole > 0; whole /= 10)
        *--digit = (char)('0' + whole % 10);
    return at;
}

void demand_rows_write(FILE *out, const struct window *window, struct window_marks marks)
{
    uint32_t *order = names_natural_order(&window->racks);
    struct row *rows = sorted_rows(window, order);
    struct fields names = escape_names(&window->racks, order);
    char *times =
        format_text("%s,%s,", number_seconds(window->start).text, number_seconds(window->end).text);
    size_t times_length = strlen(times);
    size_t longest = times_length + 2 * names.longest + WEIGHT_KINDS * sizeof(struct number_text);
    char *buffer = reallocate(NULL, BUFFER_BYTES + longest + sizeof "++", 1), *at = buffer;

    for (size_t i = 0; i < window->cell_count; i++) {
        if (i + CELLS_AHEAD < window->cell_count) {
            const struct counts *soon = &window->cells[rows[i + CELLS_AHEAD].cell].counts;
            __builtin_prefetch(&soon->of[0]);
            __builtin_prefetch(&soon->of[WEIGHT_KINDS - 1]);
        }
        if (i == 0 && marks.partial && window->end > 0)
            at += sprintf(at, "%s,+%s,", number_seconds(window->start).text,
                          number_seconds(window->end).text);
        else
            at = mempcpy(at, times, times_length);
        for (size_t end = 0; end < 2; end++) {
            const size_t *start = &names.starts[rows[i].ends[end]];
            at = mempcpy(at, names.text + start[0], start[1] - start[0]);
        }
        if (i == 0 && marks.inflated)
            *at++ = '+';
        for (int kind = 0; kind < WEIGHT_KINDS; kind++) {
            at = append_count(at, window->cells[rows[i].cell].counts.of[kind]);
            *at++ = kind + 1 < WEIGHT_KINDS ? ',' : '\n';
        }
        if (at >= buffer + BUFFER_BYTES || i + 1 == window->cell_count) {
            fwrite(buffer, 1, (size_t)(at - buffer), out);
            at = buffer;
        }
    }
    free(buffer);
    free(times);
    free(names.text);
    free(names.starts);
    free(rows);
    free(order);
}
