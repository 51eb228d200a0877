// SPDX-License-Identifier: MIT
#include "userspace/services/metrics/pair_series.h"

#include "userspace/base/memory.h"
#include "userspace/services/metrics/exposition.h"

#include <stdlib.h>

#define LOST_LABELS "src=\"" RACK_LOST "\",dst=\"" RACK_LOST "\""

/* Far longer than a scrape interval, so that a counter's last value has been seen when it goes. */
enum { IDLE_WINDOWS = 60 };

static struct pair_row *row_of(struct pair_series *series, const char *labels)
{
    uint32_t known = series->labels.count;
    uint32_t row = names_add(&series->labels, labels);
    if (row == known) {
        series->rows =
            grow_array(series->rows, &series->row_capacity, known + 1, sizeof *series->rows);
        series->rows[row] = (struct pair_row){0};
    }
    return &series->rows[row];
}

static void drop_idle(struct pair_series *series)
{
    struct pair_series kept = {.limit = series->limit, .windows = series->windows};
    for (uint32_t row = 0; row < series->labels.count; row++)
        if (row == 0 || series->windows - series->rows[row].last_active <= IDLE_WINDOWS)
            *row_of(&kept, series->labels.text[row]) = series->rows[row];
    pair_series_clear(series);
    *series = kept;
}

static int most_packets_first(const void *left, const void *right, void *context)
{
    const struct cell *cells = context;
    rt_weight a = cells[*(const size_t *)left].counts.of[WEIGHT_PACKETS];
    rt_weight b = cells[*(const size_t *)right].counts.of[WEIGHT_PACKETS];
    return (a < b) - (a > b);
}

void pair_series_add(struct pair_series *series, const struct window *window,
                     struct counts *overflow)
{
    /* Row 0, there from the start so that rate() sees the first loss. */
    row_of(series, LOST_LABELS);
    series->windows++;

    size_t *order = allocate(window->cell_count, sizeof *order);
    for (size_t i = 0; i < window->cell_count; i++)
        order[i] = i;
    if (series->labels.count - 1 + window->cell_count > series->limit) {
        drop_idle(series);
        qsort_r(order, window->cell_count, sizeof *order, most_packets_first, window->cells);
    }

    for (size_t i = 0; i < window->cell_count; i++) {
        const struct cell *cell = &window->cells[order[i]];
        char *labels =
            exposition_pair_labels(window->racks.text[cell->src], window->racks.text[cell->dst]);
        bool fits =
            series->labels.count <= series->limit || names_find(&series->labels, labels) != RT_NONE;
        struct pair_row *row = row_of(series, fits ? labels : LOST_LABELS);
        counts_add(&row->counts, &cell->counts);
        row->last_active = series->windows;
        if (!fits)
            counts_add(overflow, &cell->counts);
        free(labels);
    }
    free(order);
}

void pair_series_clear(struct pair_series *series)
{
    names_clear(&series->labels);
    free(series->rows);
    *series = (struct pair_series){.limit = series->limit};
}
