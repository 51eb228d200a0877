// SPDX-License-Identifier: MIT
/* How a demand file says that a window is partial, or that its flows are inflated. A comment, a
 * column, a row or another file name would each change what version 1 readers or pandas see. So a
 * mark is only another spelling of the field that is in doubt, `end` or `flows`:
 *
 * - a file of one window, which may have no rows, has that heading in quotes;
 * - in a file of many, that number has a plus sign in the window's first row. */
#pragma once

#include "userspace/formats/stream/stream.h"
#include "userspace/model/window.h"

/* The first line of a file for one window with these marks; with none, of any demand file. */
const char *demand_header(struct window_marks marks);

/* Those in the first line of a stream, for its first window. Consumes nothing. */
struct window_marks demand_header_marks(struct stream *stream);
