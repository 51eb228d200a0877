// SPDX-License-Identifier: MIT
/* Works out the figures and sentences of a report. */
#pragma once

#include "userspace/base/outfile.h"
#include "userspace/formats/report/formats.h"

/* Borrows `report`. */
struct assessment assess(const struct report *report);
void assessment_clear(struct assessment *assessment);

/* Commits the file. */
int report_write(struct outfile *file, const struct report *report,
                 const struct report_options *options);
