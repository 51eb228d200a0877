// SPDX-License-Identifier: MIT
/* The frame of every HTML page: self-contained, in light and dark. */
#pragma once

#include "userspace/base/json.h"

/* Defines `name` as the text of the file at `path`, from the project's root, at build time. The
 * Makefile rebuilds an object when a file in the `assets` folder beside its source changes. */
#define EMBED_TEXT(name, path)                                                                     \
    __asm__(".pushsection .rodata\n" #name ":\n.incbin \"" path "\"\n.byte 0\n.popsection");       \
    extern const char name[] /* NOLINT(bugprone-macro-parentheses): a declarator */

struct page {
    const char *title;
    const char *body;   /* markup */
    const char *script; /* runs after assets/common.js, with the data as `data` */
    /* Writes the members of that object. */
    void (*put_data)(struct json *json, const void *context);
    const void *context;
};

void page_write(FILE *out, const struct page *page);
