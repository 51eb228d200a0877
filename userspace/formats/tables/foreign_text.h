// SPDX-License-Identifier: MIT
/* Kinds of text that would pass for a table, and that racktree does not read. */
#pragma once

#include "userspace/formats/tables/text.h"

/* -1 if a text that was just opened is one of them, which is reported with the way to convert it.
 */
int foreign_text_refuse(const struct text *text);
