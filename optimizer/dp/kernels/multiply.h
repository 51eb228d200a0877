// SPDX-License-Identifier: MIT
/* Min-plus multiplication of tiles: out[i][j] = min(out[i][j], left[i][m] + right[m][j]). */
#pragma once

enum {
    BLOCK_ROWS = 4,
    BLOCK_SIZE = BLOCK_ROWS * BLOCK_VECTORS,
    ROW_VECTORS = VECTORS < 8 ? VECTORS : 8,
    SECOND_LEVEL_CACHE = 2, /* as __builtin_prefetch numbers it */
};

/* Cells of BLOCK_ROWS rows, from vector `first` on, held in registers. */
struct block {
    vector best[BLOCK_ROWS][BLOCK_VECTORS];
    int first;
};

INLINE void load_block(struct block *block, const union line *rows, int first)
{
    block->first = first;
    UNROLLED
    for (int at = 0; at < BLOCK_SIZE; at++)
        block->best[at / BLOCK_VECTORS][at % BLOCK_VECTORS] =
            rows[at / BLOCK_VECTORS].vectors[first + at % BLOCK_VECTORS];
}

INLINE void store_block(const struct block *block, union line *rows)
{
    UNROLLED
    for (int at = 0; at < BLOCK_SIZE; at++)
        rows[at / BLOCK_VECTORS].vectors[block->first + at % BLOCK_VECTORS] =
            block->best[at / BLOCK_VECTORS][at % BLOCK_VECTORS];
}

INLINE void try_split(struct block *block, const union line *left, const struct tile *right, long m)
{
    UNROLLED
    for (int at = 0; at < BLOCK_SIZE; at++) {
        int i = at / BLOCK_VECTORS, v = at % BLOCK_VECTORS;
        block->best[i][v] =
            least(block->best[i][v], left[i].at[m] + right->rows[m].vectors[block->first + v]);
    }
}

/* BLOCK_ROWS rows, over each m whose bit is set in `splits`. */
INLINE void multiply_rows(union line *out, const union line *left, const struct tile *right,
                          uint64_t splits)
{
    for (int v = 0; splits && v < VECTORS; v += BLOCK_VECTORS) {
        struct block block;
        load_block(&block, out, v);
        for (uint64_t rest = splits; rest; rest &= rest - 1)
            try_split(&block, left, right, __builtin_ctzll(rest));
        store_block(&block, out);
    }
}

/* Every split of one product that lies in the tiles between the row's and the column's, for the
 * rows from `first_row`, a multiple of BLOCK_ROWS. The next two tiles are fetched a few bytes at
 * each step, as a burst of requests would stall the arithmetic. */
static TARGET void multiply_all(const struct rt_dp_table *table, struct rt_dp_product product,
                                struct tile *out, uint32_t row, uint32_t column, int first_row)
{
    enum { BYTES_PER_STEP = BLOCK_SIZE * sizeof(vector) / SIDE };
    for (uint32_t middle = row + 1; middle < column; middle++) {
        const struct tile *left = rt_dp_tile(table, product.left, row, middle);
        const struct tile *right = rt_dp_tile(table, product.right, middle, column);
        const char *next_left = rt_dp_tile(table, product.left, row, middle + 1);
        const char *next_right = rt_dp_tile(table, product.right, middle + 1, column);
        size_t ahead = 0;
        for (int i = first_row; i < SIDE; i += BLOCK_ROWS) {
            for (int v = 0; v < VECTORS; v += BLOCK_VECTORS) {
                struct block block;
                load_block(&block, &out->rows[i], v);
                for (long m = 0; m < SIDE; m++, ahead += BYTES_PER_STEP) {
                    __builtin_prefetch(next_left + ahead, 0, SECOND_LEVEL_CACHE);
                    __builtin_prefetch(next_right + ahead, 0, SECOND_LEVEL_CACHE);
                    try_split(&block, &left->rows[i], right, m);
                }
                store_block(&block, &out->rows[i]);
            }
        }
    }
}

/* One row, over every m from `first_split`. */
INLINE void multiply_row(union line *out, const union line *left, const struct tile *right,
                         int first_split)
{
    for (int first = 0; first < VECTORS; first += ROW_VECTORS) {
        vector best[ROW_VECTORS];
        UNROLLED
        for (int v = 0; v < ROW_VECTORS; v++)
            best[v] = out->vectors[first + v];
        for (int m = first_split; m < SIDE; m++) {
            UNROLLED
            for (int v = 0; v < ROW_VECTORS; v++)
                best[v] = least(best[v], left->at[m] + right->rows[m].vectors[first + v]);
        }
        UNROLLED
        for (int v = 0; v < ROW_VECTORS; v++)
            out->vectors[first + v] = best[v];
    }
}

/* Vector v of one row, over the m that lie in its vector `splits`. */
INLINE vector multiply_vector(vector best, const union line *left, const struct tile *right, int v,
                              int splits)
{
    const lane *costs = &left->at[splits * LANES];
    const union line *rows = &right->rows[splits * LANES];
    vector other = best;
    UNROLLED
    for (int m = 0; m < LANES; m += 2) {
        best = least(best, costs[m] + rows[m].vectors[v]);
        other = least(other, costs[m + 1] + rows[m + 1].vectors[v]);
    }
    return least(best, other);
}
