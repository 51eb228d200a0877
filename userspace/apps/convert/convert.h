// SPDX-License-Identifier: MIT
/* `convert`: writes any input as demand, to the output path of its options. */
#pragma once

#include "userspace/sources/files/input.h"

int convert_run(const struct input_options *input, char **paths, size_t count);
