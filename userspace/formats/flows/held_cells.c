// SPDX-License-Identifier: MIT
/* A cell is its distance from the last one in the row, or a 0 and then its row and column; then its
 * weight plus one, or a 0 and the bytes of a fraction. Each number takes seven bits a byte. */
#include "userspace/formats/flows/held_cells.h"

#include "userspace/base/memory.h"

#include <string.h>

enum { RUN_BYTES = 128 * 1024, LONGEST_CELL = 64 };

static uint8_t *put_number(uint8_t *out, uint64_t number)
{
    for (; number >= 0x80; number >>= 7)
        *out++ = (uint8_t)(number | 0x80);
    *out++ = (uint8_t)number;
    return out;
}

static uint64_t take_number(const uint8_t **at)
{
    uint64_t number = 0;
    unsigned shift = 0;
    for (; **at & 0x80; shift += 7)
        number |= (uint64_t)(*(*at)++ & 0x7F) << shift;
    return number | (uint64_t) * (*at)++ << shift;
}

static int close_run(struct held_cells *cells)
{
    cells->runs =
        grow_array(cells->runs, &cells->run_capacity, cells->run_count + 1, sizeof *cells->runs);
    struct spool_chain *run = &cells->runs[cells->run_count++];
    uint32_t size = (uint32_t)cells->open_size;
    *run = (struct spool_chain){0};
    cells->open_size = 0;
    return spool_push(&cells->spool, run, 0, cells->open, size);
}

int held_cells_add(struct held_cells *cells, uint32_t row, uint32_t column, rt_weight weight)
{
    if (!cells->open)
        cells->open = allocate(RUN_BYTES + LONGEST_CELL, 1);
    uint8_t *out = cells->open + cells->open_size;
    if (cells->open_size && row == cells->row && column > cells->column)
        out = put_number(out, column - cells->column);
    else
        out = put_number(put_number(put_number(out, 0), row), column);
    uint64_t whole = weight < (rt_weight)INT64_MAX ? (uint64_t)weight : 0;
    out = weight == (rt_weight)whole ? put_number(out, whole + 1)
                                     : mempcpy(put_number(out, 0), &weight, sizeof weight);
    cells->row = row;
    cells->column = column;
    cells->open_size = (size_t)(out - cells->open);
    return cells->open_size >= RUN_BYTES ? close_run(cells) : 0;
}

static int replay_run(const uint8_t *at, size_t size, held_cell_receiver *receive, void *context)
{
    uint32_t row = 0, column = 0;
    int status = 0;
    for (const uint8_t *end = at + size; at < end && !status;) {
        uint32_t step = (uint32_t)take_number(&at);
        if (!step)
            row = (uint32_t)take_number(&at);
        column = step ? column + step : (uint32_t)take_number(&at);
        uint64_t whole = take_number(&at);
        rt_weight weight = (rt_weight)(whole - 1);
        if (!whole) {
            memcpy(&weight, at, sizeof weight);
            at += sizeof weight;
        }
        status = receive(context, row, column, weight);
    }
    return status;
}

int held_cells_replay(struct held_cells *cells, held_cell_receiver *receive, void *context)
{
    int status = cells->open_size ? close_run(cells) : 0;
    for (size_t i = 0; i < cells->run_count && !status; i++) {
        struct spool_chain run = cells->runs[i];
        const uint8_t *bytes = spool_pop(&cells->spool, &run);
        status = bytes ? replay_run(bytes, cells->runs[i].size, receive, context) : -1;
    }
    return status;
}

void held_cells_clear(struct held_cells *cells)
{
    spool_free(&cells->spool);
    free(cells->runs);
    free(cells->open);
    *cells = (struct held_cells){0};
}
