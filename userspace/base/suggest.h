// SPDX-License-Identifier: MIT
/* Finds what was meant by a mistyped word. */
#pragma once

#include <stddef.h>

/* Start it with `typed` alone, and offer it each word that would have been right. */
struct suggestion {
    const char *typed;
    const char *meant; /* NULL unless one is close; borrowed */
    size_t slips;
};

void suggestion_offer(struct suggestion *suggestion, const char *word);

/* Returned by value, for the end of a message: ". Did you mean --algo?", or nothing. */
struct suggestion_text {
    char text[320];
};

/* `prefix` goes before the word, as the dashes of an option do. */
struct suggestion_text suggestion_text(const struct suggestion *suggestion, const char *prefix);

/* The same for a list of at most `count` words, which a NULL also ends. */
struct suggestion_text did_you_mean(const char *typed, const char *const *words, size_t count);
