// SPDX-License-Identifier: MIT
#include "userspace/base/suggest.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/param.h>

enum { LONGEST_WORD = 255, SHORTEST_START = 3 };

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Letters added, dropped, replaced or swapped with the next, whatever their case. */
static size_t count_slips(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t rows[3][LONGEST_WORD + 1];
    for (size_t j = 0; j <= b_length; j++)
        rows[0][j] = j;
    for (size_t i = 1; i <= a_length; i++) {
        size_t *row = rows[i % 3], *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
        row[0] = i;
        for (size_t j = 1; j <= b_length; j++) {
            size_t replaced = above[j - 1] + !same_letter(a[i - 1], b[j - 1]);
            row[j] = MIN(replaced, 1 + MIN(above[j], row[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                row[j] = MIN(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[a_length % 3][b_length];
}

void suggestion_offer(struct suggestion *suggestion, const char *word)
{
    const char *typed = suggestion->typed;
    size_t typed_length = strlen(typed), length = strlen(word);
    size_t shorter = MIN(typed_length, length), longer = MAX(typed_length, length);
    size_t allowed = longer < 3 ? 0 : longer < 6 ? 1 : 2;
    size_t slips = longer <= LONGEST_WORD && longer - shorter <= allowed
                       ? count_slips(typed, typed_length, word, length)
                       : allowed + 1;
    /* A word cut short or spelled out, as --algorithm is, ranks after any slip. */
    if (slips > allowed) {
        if (shorter < SHORTEST_START || strncasecmp(typed, word, shorter) != 0)
            return;
        slips = allowed + longer - shorter;
    }
    if (!suggestion->meant || slips < suggestion->slips)
        *suggestion = (struct suggestion){typed, word, slips};
}

struct suggestion_text suggestion_text(const struct suggestion *suggestion, const char *prefix)
{
    struct suggestion_text result = {""};
    if (suggestion->meant)
        snprintf(result.text, sizeof result.text, ". Did you mean %s%s?", prefix,
                 suggestion->meant);
    return result;
}

struct suggestion_text did_you_mean(const char *typed, const char *const *words, size_t count)
{
    struct suggestion suggestion = {.typed = typed};
    for (size_t i = 0; i < count && words[i]; i++)
        suggestion_offer(&suggestion, words[i]);
    return suggestion_text(&suggestion, "");
}
