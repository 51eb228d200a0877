// SPDX-License-Identifier: MIT
#include "optimizer/shortcuts/reach.h"

#include "optimizer/shortcuts/vector.h"

#include <math.h>

typedef uint64_t two_words __attribute__((vector_size(16), may_alias));
typedef uint64_t four_words __attribute__((vector_size(32), may_alias));

/* The wanted bits of one word that a move flips. */
struct rt_flips {
    uint64_t bits, fresh;
    const int32_t *weights;
};

static uint32_t max_level_of(uint32_t racks)
{
    return racks < RT_MAX_LEVEL ? racks : RT_MAX_LEVEL;
}

uint64_t rt_reach_bytes(uint32_t racks, uint32_t words)
{
    return (uint64_t)racks * words * (16 * (max_level_of(racks) + 1) + sizeof(struct rt_flips));
}

bool rt_reach_init(struct rt_reach *reach, const struct rt_columns *columns,
                   const struct rt_panel *panel)
{
    size_t words = (size_t)panel->racks * columns->words;
    *reach = (struct rt_reach){
        .columns = columns,
        .panel = panel,
        .wide = RT_RUNS_WIDE,
        .max_level = max_level_of(panel->racks),
        .ball = rt_allocate_lines((2 * (size_t)panel->racks + 1) * sizeof *reach->ball),
        .flips = rt_allocate_lines((words + 1) * sizeof *reach->flips),
    };
    uint64_t *rows = rt_allocate_lines(2 * words * (reach->max_level + 1) * sizeof *rows);
    reach->levels[0].rows = rows;
    if (!reach->ball || !reach->flips || !rows)
        return false;
    reach->stamps = memset(reach->ball + panel->racks + 1, 0, panel->racks * sizeof *reach->stamps);
    for (size_t level = 0; level <= reach->max_level; level++) {
        reach->levels[level].rows = rows + 2 * level * words;
        reach->levels[level].spare = rows + (2 * level + 1) * words;
    }
    memset(rows, 0, words * sizeof *rows);
    for (uint32_t column = 0; column < columns->count; column++)
        rows[(size_t)columns->racks[column] * columns->words + column / 64] = 1ULL << column % 64;
    reach->levels[0].beyond = reach->levels[0].new_beyond = columns->total;
    return true;
}

void rt_reach_release(struct rt_reach *reach)
{
    free(reach->levels[0].rows);
    free(reach->ball);
    free(reach->flips);
}

RT_INLINE uint32_t add_to_ball(struct rt_reach *reach, uint32_t size, uint32_t rack)
{
    reach->ball[size] = rack;
    size += reach->stamps[rack] != reach->stamp;
    reach->stamps[rack] = reach->stamp;
    return size;
}

/* What one level of pricing reads and writes. */
struct pass {
    const uint32_t *first, *far;
    const uint64_t *below, *old, *wanted;
    const int32_t *weights;
    uint64_t *fresh, *saved;
    struct rt_flips *flips;
    size_t words;
};

RT_INLINE void note_flips(struct pass *pass, size_t word, uint64_t bits, uint64_t fresh)
{
    *pass->flips = (struct rt_flips){bits, fresh, pass->weights + 64 * word};
    pass->flips += bits != 0;
}

/* `degree` is the ports of every rack, or 0 if they differ; as a constant it unrolls the loop. */
RT_INLINE void redo_short_row(struct pass *pass, size_t rack, uint32_t degree, bool saving)
{
    const two_words *below = (const two_words *)pass->below;
    const uint32_t *far = pass->far + (degree ? rack * degree : pass->first[rack]);
    uint32_t ports = degree ? degree : pass->first[rack + 1] - pass->first[rack];
    two_words row = below[rack], old = ((const two_words *)pass->old)[rack];
#pragma GCC unroll 5
    for (uint32_t port = 0; port < ports; port++)
        row |= below[far[port]];
    if (saving) {
        *(two_words *)pass->saved = old;
        pass->saved += 2;
    }
    ((two_words *)pass->fresh)[rack] = row;
    two_words flipped = (row ^ old) & ((const two_words *)pass->wanted)[rack];
    note_flips(pass, 2 * rack, flipped[0], row[0]);
    note_flips(pass, 2 * rack + 1, flipped[1], row[1]);
}

RT_INLINE void redo_long_row(struct pass *pass, size_t rack, uint32_t degree, bool saving)
{
    const uint32_t *far = pass->far + (degree ? rack * degree : pass->first[rack]);
    uint32_t ports = degree ? degree : pass->first[rack + 1] - pass->first[rack];
    for (size_t word = 0, at = rack * pass->words; word < pass->words; word += 4, at += 4) {
        four_words row = *(const four_words *)(pass->below + at);
        four_words old = *(const four_words *)(pass->old + at);
#pragma GCC unroll 5
        for (uint32_t port = 0; port < ports; port++)
            row |= *(const four_words *)(pass->below + far[port] * pass->words + word);
        if (saving) {
            *(four_words *)pass->saved = old;
            pass->saved += 4;
        }
        *(four_words *)(pass->fresh + at) = row;
        four_words flipped = (row ^ old) & *(const four_words *)(pass->wanted + at);
        two_words any = (two_words){flipped[0], flipped[1]} | (two_words){flipped[2], flipped[3]};
        if (any[0] | any[1])
#pragma GCC unroll 4
            for (size_t lane = 0; lane < 4; lane++)
                note_flips(pass, at + lane, flipped[lane], row[lane]);
    }
}

RT_INLINE void redo_rows(struct pass *pass, const uint32_t *ball, uint32_t count, uint32_t degree)
{
    if (ball && pass->words == 2)
        for (uint32_t i = 0; i < count; i++)
            redo_short_row(pass, ball[i], degree, true);
    else if (ball)
        for (uint32_t i = 0; i < count; i++)
            redo_long_row(pass, ball[i], degree, true);
    else if (pass->words == 2)
        for (uint32_t rack = 0; rack < count; rack++)
            redo_short_row(pass, rack, degree, false);
    else
        for (uint32_t rack = 0; rack < count; rack++)
            redo_long_row(pass, rack, degree, false);
}

/* The weight lost less the weight gained. One bit of every word is taken in each round, which
 * spares a badly predicted branch for each word. */
RT_INLINE int64_t weigh_flips(struct rt_reach *reach, struct rt_flips *end)
{
    int64_t sum = 0;
    if (reach->columns->only_weight) {
        for (const struct rt_flips *word = reach->flips; word < end; word++)
            sum += __builtin_popcountll(word->bits) -
                   2 * __builtin_popcountll(word->bits & word->fresh);
        reach->steps += (uint64_t)(end - reach->flips) / 2;
        return sum * reach->columns->only_weight;
    }
    while (end > reach->flips) {
        struct rt_flips *kept = reach->flips;
        reach->steps += (uint64_t)(end - reach->flips);
        for (const struct rt_flips *next = reach->flips; next < end; next++) {
            struct rt_flips word = *next;
            int bit = __builtin_ctzll(word.bits);
            int64_t gained = -(int64_t)(word.fresh >> bit & 1);
            sum += (word.weights[bit] ^ gained) - gained;
            word.bits &= word.bits - 1;
            *kept = word;
            kept += word.bits != 0;
        }
        end = kept;
    }
    return sum;
}

/* Redoes the first `count` racks of the ball, or with RT_NONE all. Returns the cost added. */
RT_INLINE int64_t price_level(struct rt_reach *reach, uint32_t count)
{
    const struct rt_panel *panel = reach->panel;
    struct rt_level *level = &reach->levels[++reach->priced];
    bool known = reach->priced <= reach->depth, all = count == RT_NONE;
    struct pass pass = {
        .first = panel->first,
        .far = panel->far,
        .below = rt_reach_new_rows(reach, reach->priced - 1),
        .old = known ? level->rows : reach->columns->wanted,
        .wanted = reach->columns->wanted,
        .weights = reach->columns->weights,
        .fresh = all ? level->spare : level->rows,
        .saved = level->spare,
        .flips = reach->flips,
        .words = reach->columns->words,
    };
    level->redone = count;
    count = all ? panel->racks : count;
    const uint32_t *ball = all ? NULL : reach->ball;
    if (panel->degree == 3)
        redo_rows(&pass, ball, count, 3);
    else if (panel->degree == 5)
        redo_rows(&pass, ball, count, 5);
    else
        redo_rows(&pass, ball, count, 0);
    reach->steps += 8 + count * ((pass.words + 3) / 4) * (4 + panel->ports / panel->racks) / 6;
    int64_t added = weigh_flips(reach, pass.flips);
    level->new_beyond = (known ? level->beyond : 0) + added;
    return added;
}

static bool is_done(const struct rt_reach *reach)
{
    return reach->priced == reach->max_level ||
           (reach->priced >= reach->depth && reach->levels[reach->priced].new_beyond == 0);
}

RT_INLINE bool price(struct rt_reach *reach, const struct rt_edit *edit, struct rt_sieve *sieve,
                     float allowance, double most, int64_t *added)
{
    const struct rt_panel *panel = reach->panel;
    if (++reach->stamp == 0) {
        memset(reach->stamps, 0, panel->racks * sizeof *reach->stamps);
        reach->stamp = 1;
    }
    uint32_t size = 0, grown = 0;
    for (uint32_t i = 0; i < edit->count; i++)
        size = add_to_ball(reach, size, panel->owner[edit->ports[i]]);
    /* The most that the levels to come could save. */
    int64_t sum = 0, left = reach->cost - reach->levels[0].beyond;
    for (reach->priced = 0;;) {
        sum += price_level(reach, reach->priced < reach->depth ? size : RT_NONE);
        left -= reach->priced <= reach->depth ? reach->levels[reach->priced].beyond : 0;
        if (is_done(reach))
            break;
        if ((double)(sum - left) > most ||
            (sieve && !rt_sieve_passes(sieve, reach->priced, (float)sum - allowance)))
            return false;
        if (size == RT_NONE ||
            (uint64_t)size * panel->ports > (uint64_t)panel->racks * panel->racks) {
            size = RT_NONE;
            continue;
        }
        for (uint32_t end = size; grown < end; grown++)
            for (uint32_t port = panel->first[reach->ball[grown]];
                 port < panel->first[reach->ball[grown] + 1]; port++)
                size = add_to_ball(reach, size, panel->far[port]);
        reach->steps += size;
    }
    *added = sum;
    return (double)sum <= most;
}

RT_WIDE static bool price_wide(struct rt_reach *reach, const struct rt_edit *edit,
                               struct rt_sieve *sieve, float allowance, double most, int64_t *added)
{
    return price(reach, edit, sieve, allowance, most, added);
}

bool rt_reach_price(struct rt_reach *reach, const struct rt_edit *edit, struct rt_sieve *sieve,
                    float allowance, double most, int64_t *added)
{
    return reach->wide ? price_wide(reach, edit, sieve, allowance, most, added)
                       : price(reach, edit, sieve, allowance, most, added);
}

void rt_reach_commit(struct rt_reach *reach)
{
    reach->cost = reach->levels[0].beyond;
    reach->depth = reach->priced;
    for (uint32_t d = 1; d <= reach->priced; d++) {
        struct rt_level *level = &reach->levels[d];
        if (level->redone == RT_NONE) {
            uint64_t *old = level->rows;
            level->rows = level->spare;
            level->spare = old;
        }
        level->redone = 0;
        reach->cost += level->beyond = level->new_beyond;
        if (level->beyond == 0 && d < reach->depth)
            reach->depth = d;
    }
}

void rt_reach_revert(struct rt_reach *reach)
{
    size_t pieces = reach->columns->words / 2;
    for (uint32_t d = 1; d <= reach->priced && reach->levels[d].redone != RT_NONE; d++) {
        const struct rt_level *level = &reach->levels[d];
        const two_words *saved = (const two_words *)level->spare;
        two_words *rows = (two_words *)level->rows;
        if (pieces == 1)
            for (uint32_t i = 0; i < level->redone; i++)
                rows[reach->ball[i]] = saved[i];
        else
            for (uint32_t i = 0; i < level->redone; i++)
                for (size_t piece = 0; piece < pieces; piece += 2) {
                    rows[reach->ball[i] * pieces + piece] = *saved++;
                    rows[reach->ball[i] * pieces + piece + 1] = *saved++;
                }
    }
}

void rt_reach_start(struct rt_reach *reach)
{
    int64_t added;
    reach->depth = 0;
    rt_reach_price(reach, &(struct rt_edit){0}, NULL, 0, INFINITY, &added);
    rt_reach_commit(reach);
}
