// SPDX-License-Identifier: MIT
/* Structs that begin with their own size, so that a caller's may be older or newer than ours. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Fills `ours`, of `size` bytes. What an older caller's struct lacks is zero; a newer caller's is
 * refused only if it asks for something that this version lacks. */
bool rt_sized_read(void *ours, size_t size, const void *theirs);

/* Fills the caller's struct as far as it goes, and keeps its size. */
void rt_sized_write(void *theirs, const void *ours, size_t size);
