// SPDX-License-Identifier: MIT
/* What the report page's scripts draw from. Its size follows the racks, not the pairs. */
#pragma once

#include "userspace/base/json.h"

/* `context` is a struct assessment. Racks go by position: their identifier less one. */
void put_page_data(struct json *json, const void *context);
