// SPDX-License-Identifier: MIT
/* The output file may lie in an input folder. If an earlier run wrote it, it is passed over and
 * replaced; if it holds traffic of its own, it is an input. */
#pragma once

#include "userspace/formats/flows/input_options.h"

bool output_holds_traffic(const struct input_options *options);
