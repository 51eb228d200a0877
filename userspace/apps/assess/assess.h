// SPDX-License-Identifier: MIT
/* Works out the figures and sentences of a report. */
#pragma once

#include "userspace/formats/report/formats.h"

/* Borrows `report`. */
struct assessment assess(const struct report *report);
void assessment_clear(struct assessment *assessment);

void report_write(FILE *out, const struct report *report, const struct report_options *options);
