// SPDX-License-Identifier: MIT
/* What every libFuzzer target defines, and how it states what must hold. */
#pragma once

#undef NDEBUG
#include <assert.h>
#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
