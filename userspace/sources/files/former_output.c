// SPDX-License-Identifier: MIT
#include "userspace/sources/files/former_output.h"

#include "userspace/base/message.h"
#include "userspace/base/output_guard.h"
#include "userspace/formats/input/input_format.h"
#include "userspace/formats/racks/racks_file.h"
#include "userspace/sources/files/file_names.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static int stop_at_a_row(void *context, const struct flow_row *row)
{
    (void)context, (void)row;
    return 1;
}

static bool holds_traffic(struct stream *stream, const struct input_options *options)
{
    const struct input_format *format = input_format_of(stream);
    if (!format || !format->read_rows)
        return true;
    /* Only `convert` wants every weight. What the other commands write as CSV lists links. */
    const char *own =
        options->weight == WEIGHT_KINDS ? "start,end,src,dst,flows," : "parent,child,";
    const uint8_t *bytes;
    if (stream_peek(stream, strlen(own), &bytes) >= (ssize_t)strlen(own) &&
        memcmp(bytes, own, strlen(own)) == 0)
        return false;
    struct rack_map *map =
        rack_map_open(&(struct rack_options){.group = options->counting.racks.group});
    bool has_rows = format->read_rows(stream, options, map, stop_at_a_row, NULL) > 0;
    rack_map_free(map);
    return has_rows;
}

bool output_holds_traffic(const struct input_options *options)
{
    const char *path = options->output_path;
    struct stat status;
    if (!path || strcmp(path, "-") == 0 || stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    int64_t start;
    char *host = window_file_host(path, &start);
    struct error ignored = {0};
    message_catch(&ignored);
    const char *exempt = output_guard_exempt(path);
    struct stream *stream = stream_open_any(path, NULL);
    output_guard_exempt(exempt);
    bool found = host || (stream && holds_traffic(stream, options));
    stream_close(stream);
    message_catch(NULL);
    free(ignored.text);
    free(host);
    return found;
}
