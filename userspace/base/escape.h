// SPDX-License-Identifier: MIT
/* Writes users' UTF-8 text so that it stays text in each output language. */
#pragma once

#include <stdio.h>

/* A quoted string, also safe inside an HTML script element. */
void escape_json(FILE *out, const char *text);

/* One field. Text that a spreadsheet would run as a formula gets a ' in front. */
void escape_csv(FILE *out, const char *text);

/* How many bytes, 0 or 1, to skip at the start of a field to undo escape_csv's '. */
size_t csv_guard_length(const char *field, size_t length);

/* For HTML and SVG, in content and in quoted attributes. */
void escape_markup(FILE *out, const char *text);

/* A quoted string. */
void escape_dot(FILE *out, const char *text);

/* For a terminal: control characters become \xNN. */
void escape_terminal(FILE *out, const char *text);
