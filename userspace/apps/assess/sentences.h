// SPDX-License-Identifier: MIT
/* What a report says in words. Shares are rounded so that each claim stays true. */
#pragma once

#include "userspace/formats/report/assessment.h"

/* Fills in the sentences of an assessment that has its figures. */
void put_into_words(struct assessment *assessment);
void clear_words(struct assessment *assessment);
