// SPDX-License-Identifier: MIT
/* Any bytes as topology JSON, a list of links or a ports file. A wiring that opens must survive
 * being written and read. */
#include "tests/fuzz/fuzz.h"
#include "userspace/base/message.h"
#include "userspace/formats/topology/ports_file.h"
#include "userspace/formats/topology/topology.h"

#include <stdlib.h>
#include <string.h>

static bool opens(const void *bytes, size_t size, struct wiring *wiring)
{
    struct stream *stream = stream_open_memory("input", bytes, size);
    bool opened = stream && topology_stream_read(stream, 0, wiring) == 0;
    stream_close(stream);
    return opened;
}

static void read_as_ports(const void *bytes, size_t size)
{
    struct stream *stream = stream_open_memory("input", bytes, size);
    struct port_list list = {0};
    if (stream && ports_stream_read(stream, &list) == 0)
        for (uint32_t rack = 0; rack < list.racks.count; rack++)
            assert(list.ports[rack] >= 1 && list.ports[rack] <= MAX_PORTS);
    port_list_clear(&list);
    stream_close(stream);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    message_mute(true);
    read_as_ports(data, size);
    struct wiring first, second;
    if (!opens(data, size, &first))
        return 0;
    char *json;
    size_t length;
    FILE *out = open_memstream(&json, &length);
    topology_write(out, &first, NULL);
    fclose(out);

    bool reopened = opens(json, length, &second);
    assert(reopened && first.racks.count == second.racks.count);
    assert(rt_wiring_changes(first.graph, second.graph) == 0);
    for (uint32_t rack = 0; rack < first.racks.count; rack++)
        assert(strcmp(first.racks.text[rack], second.racks.text[rack]) == 0 &&
               wiring_ports(&first, rack) == wiring_ports(&second, rack));
    wiring_clear(&first);
    wiring_clear(&second);
    free(json);
    return 0;
}
