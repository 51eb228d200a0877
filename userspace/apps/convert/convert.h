// SPDX-License-Identifier: MIT
/* `convert`: writes any input as demand, to the output path of its options. */
#pragma once

#include "userspace/formats/flows/input_options.h"

int convert_run(const struct input_options *input, char **paths, size_t count);
