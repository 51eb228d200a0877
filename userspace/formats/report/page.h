// SPDX-License-Identifier: MIT
/* The frame of every HTML page: self-contained, in light and dark. */
#pragma once

#include "userspace/base/json.h"

/* Defines `name` as the text of the file at `path`, from the project's root, at build time. The
 * Makefile rebuilds an object when a file in the `assets` folder beside its source changes. */
#define EMBED_TEXT(name, path)                                                                     \
    __asm__(".pushsection .rodata\n" #name ":\n.incbin \"" path "\"\n.byte 0\n.popsection");       \
    extern const char name[] /* NOLINT(bugprone-macro-parentheses): a declarator */

/* The body's markup goes between these two. The scripts, which end with NULL, run after
 * assets/common.js, with the object whose members `put_data` writes as `data`. */
void page_begin(FILE *out, const char *title);
void page_end(FILE *out, const char *const *scripts,
              void (*put_data)(struct json *json, const void *context), const void *context);
