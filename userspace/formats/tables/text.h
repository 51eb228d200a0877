// SPDX-License-Identifier: MIT
/* A stream as UTF-8, whichever encoding it was saved in. */
#pragma once

#include "userspace/formats/stream/stream.h"

#include <iconv.h>
#include <stdbool.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
/* Stands for bytes that mean nothing in the encoding. */
#define REPLACEMENT_CHARACTER "\xEF\xBF\xBD"

struct text {
    const char *name;
    /* What is decoded and unread lies between `at` and `end`, where there is a NUL. */
    const char *at, *end;
    bool ended; /* nothing follows `end` */

    /* Some bytes were not UTF-8 and were taken for Windows-1252, or fitted no character. */
    bool guessed, damaged;
    bool guess_reported;
    const char *encoding_cure; /* for messages: how the user can settle the encoding */

    struct stream *stream;
    iconv_t converter, fallback; /* NULL until needed */
    size_t left_over;            /* bytes of the last block that are still in the stream */
    char *buffer;
    size_t capacity;
};

/* A byte-order mark overrules `encoding`, which may be NULL. Refuses known kinds of binary file.
 * Close the text even after a failure. */
int text_open(struct text *text, struct stream *stream, const char *encoding);
void text_close(struct text *text);

/* Decodes more, or sets `ended`. Moves what is unread. */
int text_fill(struct text *text);

bool text_encoding_known(const char *encoding);
