/* What every libFuzzer target defines, and how it states what must hold. */
#ifndef RACKTREE_FUZZ_H
#define RACKTREE_FUZZ_H

#undef NDEBUG
#include <assert.h>
#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
