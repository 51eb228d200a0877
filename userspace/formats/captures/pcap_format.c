// SPDX-License-Identifier: MIT
/* The pcap format: a header, then records of a time, two lengths and a frame. */
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/formats/captures/byte_order.h"
#include "userspace/formats/captures/capture_format.h"

enum {
    FILE_HEADER_BYTES = 24,
    USUAL_SNAP_LENGTH = 256 * 1024,
    LONGEST_FRAME = 16 * 1024 * 1024,
};

struct pcap_layout {
    uint32_t magic;
    uint32_t tick; /* in nanoseconds */
    uint32_t record_header_bytes;
    bool big_endian;
    bool lengths_unordered; /* before version 2.4, either may come first */
    const struct link_type *link;
};

static bool find_layout(const uint8_t *magic, struct pcap_layout *layout)
{
    static const struct pcap_layout layouts[] = {
        {.magic = 0xa1b2c3d4, .tick = 1000, .record_header_bytes = 16},
        {.magic = 0xa1b23c4d, .tick = 1, .record_header_bytes = 16},
        {.magic = 0xa1b2cd34, .tick = 1000, .record_header_bytes = 24}, /* from home routers */
    };
    bool big_endian = magic[0] == 0xa1;
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        if (read32(magic, big_endian) == layouts[i].magic) {
            *layout = layouts[i];
            layout->big_endian = big_endian;
            return true;
        }
    }
    return false;
}

static bool pcap_matches(const uint8_t *magic)
{
    return find_layout(magic, &(struct pcap_layout){0});
}

enum record_kind { RECORD_FRAME, RECORD_ZEROS, RECORD_NEXT_FILE, RECORD_DAMAGED };

/* For a record whose captured length is 0 or very large, as it seems in a file header too. */
static enum record_kind classify_odd_record(const uint8_t *record, uint32_t captured,
                                            uint32_t length)
{
    static const uint8_t zeros[16];
    if (memcmp(record, zeros, sizeof zeros) == 0)
        return RECORD_ZEROS;
    if (capture_file_matches(record))
        return RECORD_NEXT_FILE;
    return captured > length || captured > LONGEST_FRAME ? RECORD_DAMAGED : RECORD_FRAME;
}

struct record_run {
    size_t count, bytes;
    size_t wanted;         /* for the next record, as far as is known */
    enum record_kind next; /* what it is */
};

/* Takes the whole records at the start of `bytes`. Inlined, so that each byte order gets a loop. */
static inline __attribute__((always_inline)) struct record_run
take_records(struct pcap_layout layout, bool big_endian, const uint8_t *bytes, size_t size,
             struct frame *frames)
{
    struct record_run run = {.next = RECORD_FRAME};
    for (; run.count < FRAME_BATCH; run.count++) {
        const uint8_t *record = bytes + run.bytes;
        size_t left = size - run.bytes;
        run.wanted = layout.record_header_bytes;
        if (left < run.wanted)
            return run;
        uint32_t captured = read32(record + 8, big_endian);
        uint32_t length = read32(record + 12, big_endian);
        if (__builtin_expect(captured > length, false) && layout.lengths_unordered) {
            captured = length;
            length = read32(record + 8, big_endian);
        }
        if (__builtin_expect(captured - 1 >= USUAL_SNAP_LENGTH, false) &&
            (run.next = classify_odd_record(record, captured, length)) != RECORD_FRAME)
            return run;
        run.wanted += captured;
        if (left < run.wanted)
            return run;
        frames[run.count] = (struct frame){
            .captured = {record + layout.record_header_bytes, captured},
            .length = length > captured ? length : captured,
            .big_endian = big_endian,
            .time = read32(record, big_endian) * SECOND +
                    (int64_t)read32(record + 4, big_endian) * layout.tick,
            .link = layout.link,
        };
        run.bytes += run.wanted;
    }
    run.wanted = layout.record_header_bytes;
    return run;
}

static int read_records(struct capture_reader *reader, struct pcap_layout layout)
{
    struct record_run run = {.wanted = layout.record_header_bytes, .next = RECORD_FRAME};
    while (run.next == RECORD_FRAME || run.next == RECORD_ZEROS) {
        const uint8_t *bytes;
        ssize_t size = capture_peek(reader, run.wanted, &bytes);
        if (size <= 0)
            return (int)size;
        run = layout.big_endian ? take_records(layout, true, bytes, (size_t)size, reader->frames)
                                : take_records(layout, false, bytes, (size_t)size, reader->frames);
        int status = capture_hand_over(reader, run.count);
        if (status != 0)
            return status;
        stream_skip(reader->stream, run.bytes);
        if (run.next == RECORD_ZEROS) {
            stream_skip(reader->stream, layout.record_header_bytes);
            reader->zero_bytes += layout.record_header_bytes;
        }
    }
    return run.next == RECORD_NEXT_FILE
               ? 0
               : capture_damaged(reader, "a record's length is impossible");
}

static int pcap_read(struct capture_reader *reader)
{
    const uint8_t *header;
    ssize_t size = capture_peek(reader, FILE_HEADER_BYTES, &header);
    if (size <= 0)
        return (int)size;
    struct pcap_layout layout = {0};
    find_layout(header, &layout);
    if (read16(header + 4, layout.big_endian) != 2)
        return capture_damaged(reader, "the pcap version is not 2");
    layout.lengths_unordered = read16(header + 6, layout.big_endian) < 4;

    /* The upper half describes the frame check sequence. */
    uint16_t link = (uint16_t)read32(header + 20, layout.big_endian);
    layout.link = link_type_find(link);
    if (!layout.link)
        return capture_refuse_link(reader, link, "capture on an Ethernet or IP interface");
    stream_skip(reader->stream, FILE_HEADER_BYTES);
    return read_records(reader, layout);
}

const struct capture_format pcap_format = {pcap_matches, pcap_read};
