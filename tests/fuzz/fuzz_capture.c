// SPDX-License-Identifier: MIT
/* Whole pcap and pcapng files, plain or in gzip, from the stream to the flows. */
#include "tests/fuzz/fuzz.h"
#include "userspace/base/message.h"
#include "userspace/formats/captures/capture_file.h"
#include "userspace/formats/captures/packet_counter.h"
#include "userspace/formats/stream/compression.h"

static struct flow_set *one_window(void *flows, int64_t time, int64_t *first, int64_t *last)
{
    assert(time >= NO_TIME);
    *first = NO_TIME;
    *last = INT64_MAX;
    return flows;
}

static int count_frames(void *counter, struct frame *frames, size_t count)
{
    assert(count <= FRAME_BATCH);
    for (size_t i = 0; i < count; i++)
        assert(frames[i].link && frames[i].length >= frames[i].captured.size);
    return packet_counter_add(counter, frames, count);
}

static uint64_t packets_in(const struct flow_set *flows)
{
    uint64_t packets = 0;
    for (enum flow_family family = 0; family < FLOW_FAMILIES; family++)
        for (size_t i = 0; i < flows->families[family].count; i++)
            packets += flows->families[family].records[i * flow_words(family) + FLOW_PACKETS];
    return packets;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* Its large windows would take nearly all of the time, in code that is not ours. */
    const struct compression *compression =
        size >= COMPRESSION_MAGIC_BYTES ? compression_of(data) : NULL;
    if (compression && strcmp(compression->name, "zstd") == 0)
        return 0;
    message_mute(true);
    struct stream *stream = stream_open_memory("input", data, size);
    struct flow_set flows = {0};
    struct packet_counter counter = {.find_flows = one_window,
                                     .context = &flows,
                                     .decap = size & 1,
                                     .dedup = size & 2,
                                     .sighter.ports = &(struct tunnel_ports){0}};
    if (stream && stream_is_capture(stream))
        capture_file_read(stream, count_frames, &counter);
    packet_counter_finish(&counter);
    packet_counter_free(&counter);
    assert(packets_in(&flows) == counter.totals.verdicts[PACKET_IP]);
    flow_set_free(&flows);
    stream_close(stream);
    return 0;
}
