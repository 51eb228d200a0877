// SPDX-License-Identifier: MIT
/* The pcapng format: sections of blocks, which describe interfaces and hold their packets. */
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/formats/captures/byte_order.h"
#include "userspace/formats/captures/capture_format.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    BLOCK_INTERFACE = 1,
    BLOCK_OLD_PACKET = 2,
    BLOCK_SIMPLE_PACKET = 3,
    BLOCK_STATISTICS = 5,
    BLOCK_PACKET = 6,
    BLOCK_SECTION = 0x0a0d0d0a,
};
enum { OPTION_END = 0, OPTION_TIME_RESOLUTION = 9, OPTION_TIME_OFFSET = 14 };
enum { OPTION_INTERFACE_DROPS = 5, OPTION_SYSTEM_DROPS = 7 };

enum {
    BYTE_ORDER_MAGIC = 0x1a2b3c4d,
    EMPTY_BLOCK_BYTES = 12, /* a type, and the length before and after the body */
    LONGEST_BLOCK = 128 * 1024 * 1024,
};

/* In the year 2116. Later times come from broken clocks, and could overflow. */
#define LATEST_TIME (INT64_C(1) << 62)

struct interface {
    uint16_t link_number;
    const struct link_type *link; /* NULL if it cannot be read */
    uint32_t snap_length;
    /* A time is ticks * multiplier / divisor + offset. */
    uint64_t multiplier, divisor;
    __int128 offset;
    uint64_t drops;
};

struct section {
    struct capture_reader *reader;
    bool big_endian;
    struct interface *interfaces;
    size_t interface_count, interface_capacity;
    int64_t last_time; /* serves packets that have none */
    size_t frame_count;
};

struct span {
    const uint8_t *bytes;
    uint32_t size;
};

static uint32_t padded(uint32_t size)
{
    return (size + 3) & ~3U;
}

/* The value of the option `code`, if it is among those after `fixed` bytes and has `size`. */
static const uint8_t *find_option(const struct section *section, struct span body, uint32_t fixed,
                                  uint16_t code, uint16_t size)
{
    for (uint32_t at = fixed; at + 4 + size <= body.size;) {
        uint16_t found = read16(body.bytes + at, section->big_endian);
        uint16_t length = read16(body.bytes + at + 2, section->big_endian);
        if (found == OPTION_END)
            break;
        if (found == code && length == size)
            return body.bytes + at + 4;
        at += 4 + padded(length);
    }
    return NULL;
}

/* A tick is 10^-n seconds, or with the top bit 2^-n. */
static bool set_resolution(struct interface *interface, uint8_t resolution)
{
    uint64_t ticks_per_second = 1;
    for (int i = 0; i < (resolution & 0x7f); i++)
        if (__builtin_mul_overflow(ticks_per_second, resolution & 0x80 ? 2 : 10, &ticks_per_second))
            return false;
    bool whole = (uint64_t)SECOND % ticks_per_second == 0;
    interface->multiplier = whole ? (uint64_t)SECOND / ticks_per_second : (uint64_t)SECOND;
    interface->divisor = whole ? 1 : ticks_per_second;
    return true;
}

/* Each function that takes a block returns NULL, or what is wrong with it. */

static const char *take_interface(struct section *section, struct span body)
{
    if (body.size < 8)
        return "an interface block is too short";
    struct interface interface = {
        .link_number = read16(body.bytes, section->big_endian),
        .snap_length = read32(body.bytes + 4, section->big_endian),
    };
    interface.link = link_type_find(interface.link_number);
    const uint8_t *resolution = find_option(section, body, 8, OPTION_TIME_RESOLUTION, 1);
    if (!set_resolution(&interface, resolution ? *resolution : 6))
        return "an interface's time resolution is impossible";
    const uint8_t *offset = find_option(section, body, 8, OPTION_TIME_OFFSET, 8);
    if (offset)
        interface.offset = (__int128)(int64_t)read64(offset, section->big_endian) * SECOND;
    section->interfaces = grow_array(section->interfaces, &section->interface_capacity,
                                     section->interface_count + 1, sizeof interface);
    section->interfaces[section->interface_count++] = interface;
    return NULL;
}

static void take_statistics(struct section *section, struct span body)
{
    if (body.size < 12 || read32(body.bytes, section->big_endian) >= section->interface_count)
        return;
    const uint8_t *interface = find_option(section, body, 12, OPTION_INTERFACE_DROPS, 8);
    const uint8_t *system = find_option(section, body, 12, OPTION_SYSTEM_DROPS, 8);
    section->interfaces[read32(body.bytes, section->big_endian)].drops =
        (interface ? read64(interface, section->big_endian) : 0) +
        (system ? read64(system, section->big_endian) : 0);
}

static int64_t time_of(const struct interface *interface, uint64_t ticks)
{
    unsigned __int128 scaled = (unsigned __int128)ticks * interface->multiplier;
    if (interface->divisor != 1)
        scaled /= interface->divisor;
    __int128 time = (__int128)scaled + interface->offset;
    return time >= 0 && time < LATEST_TIME ? (int64_t)time : NO_TIME;
}

/* Sets `*number` to the packet's interface, and leaves the frame's link NULL if that is. */
static const char *take_packet(struct section *section, uint32_t type, struct span body,
                               uint32_t *number)
{
    bool big_endian = section->big_endian, simple = type == BLOCK_SIMPLE_PACKET;
    uint32_t fixed = simple ? 4 : 20;
    if (body.size < fixed)
        return "a packet block is too short";
    *number = type == BLOCK_PACKET ? read32(body.bytes, big_endian)
              : simple             ? 0
                                   : read16(body.bytes, big_endian);
    if (!section->interfaces || *number >= section->interface_count)
        return "a packet belongs to an interface that the file does not describe";
    const struct interface *interface = &section->interfaces[*number];

    uint32_t length = read32(body.bytes + fixed - 4, big_endian), captured = length;
    if (!simple) {
        captured = read32(body.bytes + 12, big_endian);
        section->last_time = time_of(interface, (uint64_t)read32(body.bytes + 4, big_endian) << 32 |
                                                    read32(body.bytes + 8, big_endian));
    } else if (interface->snap_length != 0 && captured > interface->snap_length) {
        captured = interface->snap_length;
    }
    if (captured > body.size - fixed)
        return "a packet is longer than its block";
    section->reader->frames[section->frame_count] = (struct frame){
        .captured = {body.bytes + fixed, captured},
        .length = length > captured ? length : captured,
        .big_endian = big_endian,
        .interface = (uint16_t)*number,
        .time = section->last_time,
        .link = interface->link,
    };
    return NULL;
}

/* Hands over the frames taken so far, and consumes the `bytes` that held them. */
static int flush(struct section *section, size_t bytes)
{
    int status = capture_hand_over(section->reader, section->frame_count);
    section->frame_count = 0;
    stream_skip(section->reader->stream, bytes);
    return status;
}

static int refuse_interface(const struct section *section, uint32_t number)
{
    char cure[128];
    snprintf(cure, sizeof cure,
             "leave its packets out with `tshark -r FILE -Y 'frame.interface_id != %u' -w -`",
             number);
    return capture_refuse_link(section->reader, section->interfaces[number].link_number, cure);
}

/* `*taken` bytes of the last peek come before the block. */
static int take_block(struct section *section, const uint8_t *block, uint32_t size, size_t *taken)
{
    uint32_t type = read32(block, section->big_endian);
    struct span body = {block + 8, size - EMPTY_BLOCK_BYTES};
    const char *fault = NULL;
    if (padded(read32(block + size - 4, section->big_endian)) != size) {
        fault = "a block's two lengths differ";
    } else if (type == BLOCK_PACKET || type == BLOCK_SIMPLE_PACKET || type == BLOCK_OLD_PACKET) {
        uint32_t interface = 0;
        fault = take_packet(section, type, body, &interface);
        if (!fault && !section->reader->frames[section->frame_count++].link)
            return refuse_interface(section, interface);
    } else if (type == BLOCK_INTERFACE) {
        fault = take_interface(section, body);
    } else if (type == BLOCK_STATISTICS) {
        take_statistics(section, body);
    }
    if (fault)
        return flush(section, *taken) ? -1 : capture_damaged(section->reader, fault);
    *taken += size;
    return 0;
}

/* Reads up to the next section. */
static int read_blocks(struct section *section)
{
    struct capture_reader *reader = section->reader;
    bool first = true, ended = false, impossible = false;
    for (size_t wanted = EMPTY_BLOCK_BYTES; !ended && !impossible;) {
        const uint8_t *bytes;
        ssize_t available = capture_peek(reader, wanted, &bytes);
        if (available <= 0)
            return (int)available;
        size_t taken = 0;
        wanted = EMPTY_BLOCK_BYTES;
        while (section->frame_count < FRAME_BATCH && taken + wanted <= (size_t)available) {
            const uint8_t *block = bytes + taken;
            uint32_t type = read32(block, section->big_endian);
            uint32_t size = read32(block + 4, section->big_endian);
            ended = !first && type != BLOCK_PACKET && (type == 0 || capture_file_matches(block));
            impossible = !ended && (size < EMPTY_BLOCK_BYTES || size > LONGEST_BLOCK);
            if (ended || impossible)
                break;
            size = padded(size); /* some old writers leave the padding out of the length */
            if (taken + size > (size_t)available) {
                wanted = size;
                break;
            }
            if (take_block(section, block, size, &taken) != 0)
                return -1;
            first = false;
        }
        if (flush(section, taken) != 0)
            return -1;
    }
    return impossible ? capture_damaged(reader, "a block's length is impossible") : 0;
}

static void report_drops(const struct section *section)
{
    rt_weight drops = 0;
    for (size_t i = 0; i < section->interface_count; i++)
        drops += section->interfaces[i].drops;
    if (drops > 0)
        message_warning("%s: the program that wrote it dropped %s packets, which cannot be counted",
                        stream_name(section->reader->stream), number_grouped(drops).text);
}

static bool pcapng_matches(const uint8_t *magic)
{
    return read32(magic, false) == BLOCK_SECTION;
}

static int pcapng_read(struct capture_reader *reader)
{
    const uint8_t *header;
    ssize_t size = capture_peek(reader, 16, &header);
    if (size <= 0)
        return (int)size;
    struct section section = {reader, .big_endian = header[8] == 0x1a, .last_time = NO_TIME};
    if (read32(header + 8, section.big_endian) != BYTE_ORDER_MAGIC)
        return capture_damaged(reader, "a section has no byte-order mark");
    if (read16(header + 12, section.big_endian) != 1)
        return capture_damaged(reader, "the pcapng version is not 1");
    int status = read_blocks(&section);
    if (status == 0)
        report_drops(&section);
    free(section.interfaces);
    return status;
}

const struct capture_format pcapng_format = {pcapng_matches, pcapng_read};
