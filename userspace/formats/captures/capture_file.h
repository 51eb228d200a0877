// SPDX-License-Identifier: MIT
/* Reads pcap and pcapng files, a batch of frames at a time and without copying them. libpcap reads
 * a record at a time, and refuses pcapng whose interfaces differ in link type. */
#pragma once

#include "userspace/formats/captures/frame.h"
#include "userspace/formats/stream/stream.h"

enum { CAPTURE_MAGIC_BYTES = 4 };

/* Whether these CAPTURE_MAGIC_BYTES, or the next of the stream, begin a capture. */
bool capture_file_matches(const uint8_t *magic);
bool stream_is_capture(struct stream *stream);

/* The frames, which it may change, live until the call returns. -1 stops the reader. */
typedef int frame_receiver(void *context, struct frame *frames, size_t count);

/* Hands over at most FRAME_BATCH frames at a time, in file order. Files may follow each other in
 * one stream, as from `cat`. One that is cut off gives its whole packets, and a warning. */
int capture_file_read(struct stream *stream, frame_receiver *receive, void *context);
