// SPDX-License-Identifier: MIT
#include "userspace/formats/topology/readers.h"

#include "userspace/formats/tables/json_text.h"

int topology_stream_read(struct stream *stream, unsigned k, struct topology *topology)
{
    *topology = (struct topology){0};
    struct text text;
    int status = text_open(&text, stream, NULL);
    if (status == 0 && !json_text_begins(&text)) {
        status = link_list_read(&text, k, topology);
    } else {
        if (status == 0)
            status = topology_json_read(&text, topology);
        text_close(&text);
    }
    if (status < 0)
        topology_clear(topology);
    return status;
}

int topology_read(const char *path, unsigned k, struct topology *topology)
{
    struct stream *stream = stream_open(path);
    if (!stream)
        return -1;
    int status = topology_stream_read(stream, k, topology);
    stream_close(stream);
    return status;
}
