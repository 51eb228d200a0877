// SPDX-License-Identifier: MIT
#include "userspace/formats/topology/topology.h"

#include "userspace/base/message.h"
#include "userspace/formats/tables/json_text.h"

int topology_stream_read(struct stream *stream, unsigned k, struct wiring *wiring)
{
    *wiring = (struct wiring){0};
    struct text text;
    int status = text_open(&text, stream, NULL);
    const char *name = text.name;
    if (status == 0 && !json_text_begins(&text)) {
        status = link_list_read(&text, k, wiring);
    } else {
        if (status == 0)
            status = topology_json_read(&text, wiring);
        text_close(&text);
    }
    if (status == 0 && !wiring_is_bare(wiring) && wiring->racks.count > RT_MAX_SHORTCUT_RACKS)
        status = failure("%s has %u racks, and the limit for a wiring that is no search tree is %d",
                         name, wiring->racks.count, RT_MAX_SHORTCUT_RACKS);
    if (status < 0)
        wiring_clear(wiring);
    else
        wiring_drop_usual_ports(wiring);
    return status;
}

int topology_read(const char *path, unsigned k, struct wiring *wiring)
{
    struct stream *stream = stream_open(path);
    if (!stream)
        return -1;
    int status = topology_stream_read(stream, k, wiring);
    stream_close(stream);
    return status;
}
