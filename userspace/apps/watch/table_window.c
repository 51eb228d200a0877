// SPDX-License-Identifier: MIT
#include "userspace/apps/watch/table_window.h"

int table_read_rows(const char *path, const struct input_options *options,
                    const struct rack_map *map, flow_row_receiver *receive, void *context)
{
    struct stream *stream = stream_open(path);
    if (!stream)
        return -1;
    int result = flow_table_read(stream, options, map, receive, context);
    stream_close(stream);
    return result;
}

static int add_row(void *window, const struct flow_row *row)
{
    window_add(window, row->src, row->dst, &row->counts);
    return 0;
}

int table_add_to_window(const char *path, const struct input_options *options,
                        const struct rack_map *map, struct window *window)
{
    return table_read_rows(path, options, map, add_row, window);
}
