// SPDX-License-Identifier: MIT
/* Sets of numbers, each under a key, kept as arithmetic runs: a host that has reported every minute
 * for a year takes one run. All zeros is an empty ledger. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* first, first + step, ..., last. The step of a lone number is 0. */
struct ledger_run {
    int64_t key, first, last, step;
};

struct ledger {
    struct ledger_run *runs; /* sorted, and apart within a key */
    size_t count, capacity;
};

void ledger_clear(struct ledger *ledger);

bool ledger_has(const struct ledger *ledger, int64_t key, int64_t number);
void ledger_add(struct ledger *ledger, int64_t key, int64_t number);

/* The greatest number under `key`, or 0 if it has none. */
int64_t ledger_last(const struct ledger *ledger, int64_t key);

/* For loading. False unless the run is well formed and belongs after the others. */
bool ledger_append_run(struct ledger *ledger, struct ledger_run run);

/* Hashes for keys and numbers, never negative. Saved states hold them, so they must not change. */
int64_t ledger_hash_bytes(int64_t seed, const void *bytes, size_t size);
int64_t ledger_hash_text(int64_t seed, const char *text);
int64_t ledger_hash_number(int64_t seed, int64_t number);
