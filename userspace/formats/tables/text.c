// SPDX-License-Identifier: MIT
#include "userspace/formats/tables/text.h"

#include "userspace/base/memory.h"
#include "userspace/formats/captures/capture_file.h"
#include "userspace/formats/stream/foreign_format.h"

#include <errno.h>
#include <string.h>
#include <utf8proc.h>

enum {
    BLOCK_BYTES = 64 * 1024,
    /* No encoding makes more UTF-8 of one byte, or has a longer character. */
    MOST_GROWTH = 4,
    LONGEST_CHARACTER = 4,
};

struct mark {
    const char *bytes;
    size_t length;
    const char *encoding; /* NULL for UTF-8 */
};

static const struct mark byte_order_marks[] = {
    {BYTE_ORDER_MARK, 3, NULL},  {"\xFF\xFE\0\0", 4, "UTF-32LE"}, {"\0\0\xFE\xFF", 4, "UTF-32BE"},
    {"\xFF\xFE", 2, "UTF-16LE"}, {"\xFE\xFF", 2, "UTF-16BE"},
};

static const struct mark *find_mark(const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < COUNT_OF(byte_order_marks); i++) {
        const struct mark *mark = &byte_order_marks[i];
        if (size >= mark->length && memcmp(bytes, mark->bytes, mark->length) == 0)
            return mark;
    }
    return NULL;
}

/* Without a mark, UTF-16 shows in the zero byte of each ASCII character. */
static const char *unmarked_utf16(const uint8_t *bytes, size_t size)
{
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < size; i++)
        zeros[i % 2] += bytes[i] == 0;
    if (zeros[1] > size / 4 && zeros[0] <= size / 16)
        return "UTF-16LE";
    if (zeros[0] > size / 4 && zeros[1] <= size / 16)
        return "UTF-16BE";
    return NULL;
}

static iconv_t open_converter(const char *encoding)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    return converter == (iconv_t)-1 ? NULL : converter;
}

bool text_encoding_known(const char *encoding)
{
    iconv_t converter = *encoding ? open_converter(encoding) : NULL;
    if (converter)
        iconv_close(converter);
    return converter != NULL;
}

int text_open(struct text *text, struct stream *stream, const char *encoding)
{
    enum { OPENING_BYTES = 256 };
    *text = (struct text){.name = stream_name(stream), .stream = stream};
    text->at = text->end = "";
    text->encoding_cure = "save the file as UTF-8";

    if (stream_is_capture(stream))
        return failure("%s is a packet capture, where text is expected: check the order of the "
                       "arguments, or convert it first",
                       text->name);
    const uint8_t *bytes;
    ssize_t available =
        foreign_format_refuse(stream) == 0 ? stream_peek_soon(stream, OPENING_BYTES, &bytes) : -1;
    if (available < 0)
        return -1;
    size_t size = available < OPENING_BYTES ? (size_t)available : OPENING_BYTES;
    const struct mark *mark = find_mark(bytes, size);
    if (mark) {
        stream_skip(stream, mark->length);
        encoding = mark->encoding;
    } else if (!encoding) {
        encoding = unmarked_utf16(bytes, size);
    }
    if (encoding)
        text->converter = open_converter(encoding);
    if (encoding && !text->converter)
        return failure("%s: this system cannot decode %s: save the file as UTF-8", text->name,
                       encoding);
    return text_fill(text);
}

void text_close(struct text *text)
{
    if (text->converter)
        iconv_close(text->converter);
    if (text->fallback)
        iconv_close(text->fallback);
    free(text->buffer);
}

/* Bytes on their way from the stream to the buffer. */
struct block {
    char *in, *out; /* iconv takes no const, and changes no input */
    size_t in_left, out_left;
    bool last;
};

static void emit(struct block *block, const char *bytes, size_t length, size_t consumed)
{
    memcpy(block->out, bytes, length);
    block->out += length;
    block->out_left -= length;
    block->in += consumed;
    block->in_left -= consumed;
}

static void emit_damage(struct text *text, struct block *block)
{
    text->damaged = true;
    emit(block, REPLACEMENT_CHARACTER, strlen(REPLACEMENT_CHARACTER), 1);
}

static void convert_block(struct text *text, struct block *block)
{
    while (iconv(text->converter, &block->in, &block->in_left, &block->out, &block->out_left) ==
           (size_t)-1) {
        if (errno == E2BIG || (errno == EINVAL && !block->last))
            return;
        if (block->out_left < MOST_GROWTH)
            return;
        emit_damage(text, block);
    }
}

static void guess_byte(struct text *text, struct block *block)
{
    if (!text->fallback)
        text->fallback = open_converter("WINDOWS-1252");
    text->guessed = true;
    size_t one = 1;
    if (text->fallback &&
        iconv(text->fallback, &block->in, &one, &block->out, &block->out_left) != (size_t)-1)
        block->in_left--;
    else
        emit_damage(text, block);
}

static size_t ascii_length(const char *bytes, size_t size)
{
    size_t length = 0;
    for (uint64_t word; length + sizeof word <= size; length += sizeof word) {
        memcpy(&word, bytes + length, sizeof word);
        if (word & UINT64_C(0x8080808080808080))
            break;
    }
    while (length < size && (uint8_t)bytes[length] < 0x80)
        length++;
    return length;
}

/* Byte by byte, so that a file edited on two systems keeps the letters of both. */
static void copy_block(struct text *text, struct block *block)
{
    for (;;) {
        size_t plain = ascii_length(block->in, block->in_left);
        emit(block, block->in, plain, plain);
        if (block->in_left == 0 || (block->in_left < LONGEST_CHARACTER && !block->last))
            return;
        utf8proc_int32_t character;
        ssize_t length =
            utf8proc_iterate((const uint8_t *)block->in, (ssize_t)block->in_left, &character);
        if (length > 0)
            emit(block, block->in, (size_t)length, (size_t)length);
        else
            guess_byte(text, block);
    }
}

int text_fill(struct text *text)
{
    const uint8_t *bytes;
    /* What the last block left of a character is of no use until more has come. */
    ssize_t available = stream_peek(text->stream, text->left_over + 1, &bytes);
    if (available > 0)
        available = stream_peek_soon(text->stream, BLOCK_BYTES, &bytes);
    if (available < 0)
        return -1;
    size_t size = available < BLOCK_BYTES ? (size_t)available : BLOCK_BYTES;
    size_t kept = (size_t)(text->end - text->at);
    if (kept && text->at != text->buffer)
        memmove(text->buffer, text->at, kept);
    text->buffer = grow_array(text->buffer, &text->capacity, kept + size * MOST_GROWTH + 1, 1);

    struct block block = {.in = (char *)bytes,
                          .in_left = size,
                          .out = text->buffer + kept,
                          .out_left = size * MOST_GROWTH,
                          .last = size < BLOCK_BYTES && stream_has_ended(text->stream)};
    if (size && text->converter)
        convert_block(text, &block);
    else if (size)
        copy_block(text, &block);
    stream_skip(text->stream, size - block.in_left);
    text->left_over = block.in_left;

    *block.out = '\0';
    text->at = text->buffer;
    text->end = block.out;
    text->ended = block.last && block.in_left == 0;
    return 0;
}
