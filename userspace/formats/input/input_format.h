/* Tells by its first bytes what an input holds. */
#ifndef RACKTREE_INPUT_FORMAT_H
#define RACKTREE_INPUT_FORMAT_H

#include "userspace/formats/stream/stream.h"

enum input_format { INPUT_REFUSED = -1, INPUT_TABLE, INPUT_CAPTURE };

/* A format that racktree knows and cannot read is reported, with the cure. Consumes nothing. */
enum input_format input_format_of(struct stream *stream);

#endif
