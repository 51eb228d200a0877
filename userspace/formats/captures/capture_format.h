// SPDX-License-Identifier: MIT
/* What the readers of the capture formats share. */
#pragma once

#include "userspace/formats/captures/capture_file.h"
#include "userspace/formats/captures/link_type.h"

struct capture_reader {
    struct stream *stream;
    frame_receiver *receive;
    void *context;
    struct frame frames[FRAME_BATCH];
    uint64_t packets; /* handed over so far */
    uint64_t
        zero_bytes; /* where records should be; a crash leaves them for what was never written */
    bool cut;       /* the stream ends part-way through a record */
};

struct capture_format {
    bool (*matches)(const uint8_t *magic);
    /* Reads until the stream ends, or zeros or another file's header come next. */
    int (*read)(struct capture_reader *reader);
};

extern const struct capture_format pcap_format, pcapng_format;

/* As stream_peek, but 0 if there are fewer than `wanted` bytes; any at all are a cut. */
ssize_t capture_peek(struct capture_reader *reader, size_t wanted, const uint8_t **bytes);

/* Hands over the first `count` frames. */
int capture_hand_over(struct capture_reader *reader, size_t count);

/* Report a fault, at the stream's offset, and are -1. */
int capture_damaged(const struct capture_reader *reader, const char *cause);
int capture_refuse_link(const struct capture_reader *reader, uint16_t number, const char *cure);
