// SPDX-License-Identifier: MIT
/* Tells by its first bytes what an input holds. */
#pragma once

#include "userspace/formats/stream/stream.h"

enum input_format { INPUT_REFUSED = -1, INPUT_TABLE, INPUT_CAPTURE };

/* A format that racktree knows and cannot read is reported, with the cure. Consumes nothing. */
enum input_format input_format_of(struct stream *stream);
