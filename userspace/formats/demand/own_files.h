// SPDX-License-Identifier: MIT
/* The window files that one host has written to a folder: `<start>.<host>.csv`, or with `+2` after
 * the host. Not those that were renamed, compressed or moved to a subfolder since. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef void own_file_visitor(void *context, const char *path, int64_t start);

/* 60.5.a.csv may be a's or 5.a's; it is a's only with `fractions`. */
void own_files_visit(const char *folder, const char *host, bool fractions, own_file_visitor *visit,
                     void *context);
