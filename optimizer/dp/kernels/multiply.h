/* Min-plus multiplication of tiles: out[i][j] = min(out[i][j], left[i][m] + right[m][j]). */
#ifndef RACKTREE_DP_MULTIPLY_H
#define RACKTREE_DP_MULTIPLY_H

enum { BLOCK_ROWS = 4, ROW_VECTORS = VECTORS < 8 ? VECTORS : 8 };

/* One block of `out`, held in registers. */
INLINE void multiply_block(union line *out, const union line *left, const struct tile *right,
                           int first_vector, uint64_t splits)
{
    vector best[BLOCK_ROWS][BLOCK_VECTORS];
    UNROLLED
    for (int i = 0; i < BLOCK_ROWS; i++) {
        UNROLLED
        for (int v = 0; v < BLOCK_VECTORS; v++)
            best[i][v] = out[i].vectors[first_vector + v];
    }
    for (; splits; splits &= splits - 1) {
        int m = __builtin_ctzll(splits);
        UNROLLED
        for (int i = 0; i < BLOCK_ROWS; i++) {
            UNROLLED
            for (int v = 0; v < BLOCK_VECTORS; v++)
                best[i][v] =
                    least(best[i][v], left[i].at[m] + right->rows[m].vectors[first_vector + v]);
        }
    }
    UNROLLED
    for (int i = 0; i < BLOCK_ROWS; i++) {
        UNROLLED
        for (int v = 0; v < BLOCK_VECTORS; v++)
            out[i].vectors[first_vector + v] = best[i][v];
    }
}

/* Rows from `first_row`, a multiple of BLOCK_ROWS, over each m whose bit is set in `splits`. */
static TARGET void multiply(struct tile *out, const struct tile *left, const struct tile *right,
                            int first_row, uint64_t splits)
{
    for (int v = 0; v < VECTORS; v += BLOCK_VECTORS)
        for (int i = first_row; i < SIDE; i += BLOCK_ROWS)
            multiply_block(&out->rows[i], &left->rows[i], right, v, splits);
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

#endif
