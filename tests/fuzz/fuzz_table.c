// SPDX-License-Identifier: MIT
/* Any bytes as a flow table and as a racks file. The first byte chooses the options. */
#include "tests/fuzz/fuzz.h"
#include "userspace/base/message.h"
#include "userspace/base/number.h"
#include "userspace/formats/flows/flow_table.h"
#include "userspace/formats/racks/racks_file.h"

#include <string.h>

static void check_name(const char *name)
{
    assert(*name && strlen(name) <= MAX_NAME_BYTES);
}

static int check_row(void *unused, const struct flow_row *row)
{
    (void)unused;
    check_name(row->src);
    check_name(row->dst);
    for (size_t kind = 0; kind < WEIGHT_KINDS; kind++)
        assert(row->counts.of[kind] >= 0 && row->counts.of[kind] < 2e30);
    assert(row->start >= 0 && row->end >= row->start);
    return 0;
}

static struct input_options options_of(uint8_t choice)
{
    static const char *const columns[] = {NULL, "time=1,src=2,dst=3", "weight=w", "dst=1"};
    struct input_options options = {.weight = WEIGHT_KINDS};
    options.counting.racks.group = (struct address_group){24, 64, choice & 1};
    options.table.columns = columns[choice >> 1 & 3];
    options.table.layout = choice & 8 ? LAYOUT_MATRIX : LAYOUT_UNKNOWN;
    options.table.dialect.header = choice & 16 ? HEADER_PRESENT : HEADER_UNKNOWN;
    options.table.decimal = choice & 32 ? DECIMAL_COMMA : DECIMAL_UNKNOWN;
    options.table.times.unit = choice & 64 ? TIME_MILLI : TIME_UNKNOWN;
    /* These change nothing in a table that lacks their columns, so they can share bits. */
    options.dedup = choice & 1;
    options.table.sampling = choice & 32 ? SAMPLING_SCALE : SAMPLING_UNKNOWN;
    options.table.spread = choice & 1;
    options.counting.window.nanoseconds = 86400 * SECOND;
    if ((choice & 24) == 24)
        options.table.layout = LAYOUT_FLAT;
    return options;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    message_mute(true);
    struct input_options options = options_of(data[0]);
    struct stream *stream = stream_open_memory("input", data + 1, size - 1);
    if (!stream)
        return 0;
    bool as_racks = data[0] & 128;
    struct rack_map *map = as_racks ? rack_map_new(NULL) : rack_map_open(&options.counting.racks);
    if (as_racks)
        racks_stream_read(stream, map);
    else
        flow_table_read(stream, &options, map, check_row, NULL);
    for (uint32_t rack = 0; rack < rack_map_racks(map)->count; rack++)
        check_name(rack_map_racks(map)->text[rack]);
    rack_map_free(map);
    stream_close(stream);
    return 0;
}
