// SPDX-License-Identifier: MIT
/* JSON as editors save it: in any encoding, with comments, trailing commas or a code fence. */
#pragma once

#include "optimizer/racktree.h"
#include "userspace/formats/tables/text.h"

#include <jansson.h>

enum { MAX_JSON_DEPTH = 64, MAX_JSON_TOKEN_BYTES = 1 << 20, MAX_JSON_BYTES = 1 << 30 };

/* The end of the comment or code fence at `at`, which is `at` if there is none. */
const char *json_skip_comment(const char *at);

/* Whether a text that was just opened holds a JSON object, or an array of arrays or objects. */
bool json_text_begins(const struct text *text);

/* NULL on a failure. Numbers too long for a double become strings, so read all through
 * json_text_number. */
json_t *json_text_read(struct text *text);

/* Reads a number, or a string that holds one. `value` may be NULL, which is no number. */
bool json_text_number(const json_t *value, rt_weight *number);
