// SPDX-License-Identifier: MIT
/* What the report page's scripts draw from. Its size follows the racks, not the pairs. */
#pragma once

#include <stdio.h>

/* `context` is a struct assessment. Racks go by position: their identifier less one. */
void write_page_data(FILE *out, const void *context);
