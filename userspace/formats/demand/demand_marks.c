// SPDX-License-Identifier: MIT
#include "userspace/formats/demand/demand_marks.h"

#include <string.h>

static const char *const headers[2][2] = {
    {"start,end,src,dst,flows,packets,bytes\n", "start,end,src,dst,\"flows\",packets,bytes\n"},
    {"start,\"end\",src,dst,flows,packets,bytes\n",
     "start,\"end\",src,dst,\"flows\",packets,bytes\n"},
};

const char *demand_header(struct window_marks marks)
{
    return headers[marks.partial][marks.inflated];
}

struct window_marks demand_header_marks(struct stream *stream)
{
    static const char BYTE_ORDER_MARK[] = "\xef\xbb\xbf";
    const uint8_t *bytes;
    /* Telling the format has peeked far enough, unless the file is shorter. */
    ssize_t size = stream_peek(stream, 1, &bytes);
    ssize_t skipped = size >= 3 && memcmp(bytes, BYTE_ORDER_MARK, 3) == 0 ? 3 : 0;
    for (int bits = 1; bits < 4; bits++) {
        struct window_marks marks = {.partial = bits & 1, .inflated = bits & 2};
        size_t length = strlen(demand_header(marks)) - 1; /* whatever ends the line */
        if (size - skipped >= (ssize_t)length &&
            memcmp(bytes + skipped, demand_header(marks), length) == 0)
            return marks;
    }
    return (struct window_marks){0};
}
