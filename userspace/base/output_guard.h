// SPDX-License-Identifier: MIT
/* Keeps a command from reading a file that it is going to replace, by whatever path or link. The
 * outputs are named before the command runs, and whatever opens an input asks here. */
#pragma once

/* NULL or "-" is standard output. Only an existing regular file needs guarding. */
void output_guard_add(const char *path);

/* Lets this very string be opened, and no other that spells the same path: for a file that is
 * updated in place. Returns the string that it replaces. */
const char *output_guard_exempt(const char *path);

/* Fails if the file is an output. "-" is standard input. */
int output_guard_check(const char *path);
