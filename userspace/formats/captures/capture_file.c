// SPDX-License-Identifier: MIT
#include "userspace/formats/captures/capture_file.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/formats/captures/capture_format.h"
#include "userspace/formats/captures/libpcap_link.h"

#include <inttypes.h>

static const struct capture_format *format_of(const uint8_t *magic)
{
    static const struct capture_format *const formats[] = {&pcap_format, &pcapng_format};
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (formats[i]->matches(magic))
            return formats[i];
    return NULL;
}

bool capture_file_matches(const uint8_t *magic)
{
    return format_of(magic) != NULL;
}

bool stream_is_capture(struct stream *stream)
{
    const uint8_t *magic;
    return stream_peek(stream, CAPTURE_MAGIC_BYTES, &magic) >= CAPTURE_MAGIC_BYTES &&
           format_of(magic);
}

ssize_t capture_peek(struct capture_reader *reader, size_t wanted, const uint8_t **bytes)
{
    ssize_t size = stream_peek(reader->stream, wanted, bytes);
    if (size <= 0 || (size_t)size >= wanted)
        return size;
    reader->cut = true;
    return 0;
}

int capture_hand_over(struct capture_reader *reader, size_t count)
{
    reader->packets += count;
    return count ? reader->receive(reader->context, reader->frames, count) : 0;
}

static int damaged_at(const struct capture_reader *reader, uint64_t offset, const char *cause)
{
    const char *name = stream_name(reader->stream);
    if (reader->packets == 0)
        return failure("%s: damaged at byte %" PRIu64 ": %s; copy it again, in binary mode", name,
                       offset, cause);
    return failure("%s: damaged at byte %" PRIu64 ", after packet %" PRIu64
                   ": %s; `head -c %" PRIu64 "` keeps the part before",
                   name, offset, reader->packets, cause, offset);
}

int capture_damaged(const struct capture_reader *reader, const char *cause)
{
    return damaged_at(reader, stream_offset(reader->stream), cause);
}

int capture_refuse_link(const struct capture_reader *reader, uint16_t number, const char *cure)
{
    return failure("%s: racktree cannot read link type %u, %s: %s", stream_name(reader->stream),
                   number, libpcap_link_name(number).text, cure);
}

static int skip_zero_tail(struct capture_reader *reader)
{
    uint64_t offset = stream_offset(reader->stream);
    const uint8_t *bytes;
    ssize_t size;
    while ((size = stream_peek(reader->stream, 1, &bytes)) > 0) {
        if (bytes[0] != 0 || memcmp(bytes, bytes + 1, (size_t)size - 1) != 0)
            return damaged_at(reader, offset, "no record starts here");
        stream_skip(reader->stream, (size_t)size);
        reader->zero_bytes += (uint64_t)size;
    }
    return (int)size;
}

int capture_file_read(struct stream *stream, frame_receiver *receive, void *context)
{
    struct capture_reader reader = {.stream = stream, .receive = receive, .context = context};
    stream_allow_cut(stream);
    while (!reader.cut) {
        const uint8_t *magic;
        ssize_t size = capture_peek(&reader, CAPTURE_MAGIC_BYTES, &magic);
        if (size < 0)
            return -1;
        if (size == 0)
            break;
        const struct capture_format *format = format_of(magic);
        int status = format ? format->read(&reader) : skip_zero_tail(&reader);
        if (status != 0)
            return status;
    }
    if (stream_offset(stream) == 0)
        return capture_damaged(&reader, "the file header is cut off");
    if (reader.zero_bytes > 0)
        message_warning("%s holds %s bytes of zeros in place of packets: counted the rest",
                        stream_name(stream), number_grouped(reader.zero_bytes).text);
    if (reader.cut || stream_was_cut(stream))
        message_warning("%s is cut off after byte %" PRIu64
                        ": counted the %s whole packet%s before it",
                        stream_name(stream), stream_offset(stream),
                        number_grouped(reader.packets).text, plural(reader.packets));
    return 0;
}
