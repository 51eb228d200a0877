// SPDX-License-Identifier: MIT
/* Away from the diagonal a tile is close to a sum row[i] + column[j]. Such an envelope below a
 * finished tile is a floor; one above the cells found so far is a ceiling. In each, one of the two
 * lines is copied from the tile and lies in 0..INFINITE, and the other in -INFINITE..INFINITE. */
#pragma once

enum { MIDDLE = SIDE / 2 };

struct envelope {
    union line row, column;
};

_Static_assert(sizeof(struct envelope) == RT_DP_FLOOR_LANES * sizeof(lane), "the table's layout");

INLINE lane least_difference(const union line *a, const union line *b)
{
    vector lowest = a->vectors[0] - b->vectors[0];
    UNROLLED
    for (int v = 1; v < VECTORS; v++)
        lowest = least(lowest, a->vectors[v] - b->vectors[v]);
    return least_lane(lowest);
}

/* For a left operand, whose columns are the splits: each column is as tight as it can be. */
static TARGET void find_left_floor(const struct tile *tile, struct envelope *floor)
{
    for (int i = 0; i < SIDE; i++)
        floor->row.at[i] = tile->rows[i].at[MIDDLE];
    for (int v = 0; v < VECTORS; v++) {
        vector lowest = all(INFINITE);
        for (int i = 0; i < SIDE; i++)
            lowest = least(lowest, tile->rows[i].vectors[v] - floor->row.at[i]);
        floor->column.vectors[v] = lowest;
    }
}

/* For a right operand, whose rows are the splits. */
static TARGET void find_right_floor(const struct tile *tile, struct envelope *floor)
{
    floor->column = tile->rows[MIDDLE];
    for (int i = 0; i < SIDE; i++)
        floor->row.at[i] = least_difference(&tile->rows[i], &tile->rows[MIDDLE]);
}

static TARGET void find_ceiling(const struct tile *tile, struct envelope *ceiling)
{
    ceiling->column = tile->rows[MIDDLE];
    for (int i = 0; i < SIDE; i++)
        ceiling->row.at[i] = -least_difference(&tile->rows[MIDDLE], &tile->rows[i]);
}
