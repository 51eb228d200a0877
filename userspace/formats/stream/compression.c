// SPDX-License-Identifier: MIT
#include "userspace/formats/stream/compression.h"

#include "userspace/base/memory.h"

#include <archive.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

static bool gzip_matches(const uint8_t *magic)
{
    return memcmp(magic, "\x1f\x8b\x08", 3) == 0;
}

static void *gzip_open(void)
{
    enum { WITH_GZIP_HEADER = 16 };
    z_stream *zlib = allocate(1, sizeof *zlib);
    if (inflateInit2(zlib, MAX_WBITS + WITH_GZIP_HEADER) != Z_OK)
        out_of_memory();
    return zlib;
}

static uInt at_most_uint(size_t size)
{
    return size < UINT_MAX ? (uInt)size : UINT_MAX;
}

static const char *gzip_inflate(void *state, struct inflation *step)
{
    z_stream *zlib = state;
    if (step->whole) {
        /* Tapes and block devices pad a file with zeros. */
        while (step->consumed < step->in_size && step->in[step->consumed] == 0)
            step->consumed++;
        if (step->consumed == step->in_size)
            return NULL;
        inflateReset(zlib);
    }
    zlib->next_in = step->in + step->consumed;
    zlib->avail_in = at_most_uint(step->in_size - step->consumed);
    zlib->next_out = step->out;
    zlib->avail_out = at_most_uint(step->out_size);
    int status = inflate(zlib, Z_NO_FLUSH);
    step->consumed = (size_t)(zlib->next_in - step->in);
    step->produced = (size_t)(zlib->next_out - step->out);
    step->whole = status == Z_STREAM_END;
    if (status == Z_OK || status == Z_STREAM_END || status == Z_BUF_ERROR)
        return NULL;
    return zlib->msg ? zlib->msg : zError(status);
}

static void gzip_close(void *state)
{
    inflateEnd(state);
    free(state);
}

static bool zstd_matches(const uint8_t *magic)
{
    /* pzstd starts with a skippable frame. */
    bool skippable = magic[0] >> 4 == 5 && memcmp(magic + 1, "\x2a\x4d\x18", 3) == 0;
    return skippable || memcmp(magic, "\x28\xb5\x2f\xfd", 4) == 0;
}

static void *zstd_open(void)
{
    ZSTD_DCtx *context = ZSTD_createDCtx();
    if (!context)
        out_of_memory();
    /* For files from zstd --long. */
    ZSTD_DCtx_setParameter(context, ZSTD_d_windowLogMax,
                           ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
    return context;
}

static const char *zstd_inflate(void *state, struct inflation *step)
{
    ZSTD_inBuffer in = {step->in, step->in_size, 0};
    ZSTD_outBuffer out = {step->out, step->out_size, 0};
    size_t status = ZSTD_decompressStream(state, &out, &in);
    step->consumed = in.pos;
    step->produced = out.pos;
    step->whole = status == 0;
    return ZSTD_isError(status) ? ZSTD_getErrorName(status) : NULL;
}

static void zstd_close(void *state)
{
    ZSTD_freeDCtx(state);
}

static bool xz_matches(const uint8_t *magic)
{
    return memcmp(magic, "\xfd\x37zXZ\0", 6) == 0;
}

/* A table may start with the letters too. */
static bool bzip2_matches(const uint8_t *magic)
{
    return memcmp(magic, "BZh", 3) == 0 &&
           (memcmp(magic + 4, "1AY&SY", 6) == 0 || memcmp(magic + 4, "\x17rE8P\x90", 6) == 0);
}

static bool lz4_matches(const uint8_t *magic)
{
    return memcmp(magic, "\x04\x22\x4d\x18", 4) == 0 || memcmp(magic, "\x02\x21\x4c\x18", 4) == 0;
}

const struct compression *compression_of(const uint8_t *magic)
{
    static const struct compression formats[] = {
        {"gzip", gzip_matches, gzip_open, gzip_inflate, gzip_close, 0},
        {"zstd", zstd_matches, zstd_open, zstd_inflate, zstd_close, 0},
        {"xz", xz_matches, .filter = ARCHIVE_FILTER_XZ},
        {"bzip2", bzip2_matches, .filter = ARCHIVE_FILTER_BZIP2},
        {"lz4", lz4_matches, .filter = ARCHIVE_FILTER_LZ4},
    };
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (formats[i].matches(magic))
            return &formats[i];
    return NULL;
}
