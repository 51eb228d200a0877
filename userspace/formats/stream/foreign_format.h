// SPDX-License-Identifier: MIT
/* Formats that racktree knows by their first bytes and cannot read. */
#pragma once

#include "userspace/formats/stream/stream.h"

/* -1 if the stream holds one of them, which is reported with the cure. Consumes nothing. */
int foreign_format_refuse(struct stream *stream);

/* Whether that would refuse it. */
bool stream_is_foreign(struct stream *stream);
