// SPDX-License-Identifier: MIT
/* What an input file is, and how the ledger knows it again. */
#include "userspace/base/number.h"
#include "userspace/formats/demand/demand_marks.h"
#include "userspace/formats/input/input_format.h"
#include "userspace/sources/files/file_names.h"
#include "userspace/sources/files/listing.h"

#include <stdlib.h>
#include <string.h>

/* A file is still the same one after it has been compressed. */
int64_t listed_file_name_hash(const struct listed_file *file)
{
    return ledger_hash_bytes(file->input.copy, file->input.name,
                             uncompressed_length(file->input.name));
}

struct listed_file listed_file_new(const struct input_file *input, const struct listing *listing)
{
    struct listed_file file = {*input, .unchanged_since = listing->listed};
    file.input.wait = input->regular ? NULL : listing->wait;
    file.signature =
        ledger_hash_number(ledger_hash_text(input->copy, input->path), (int64_t)input->size);
    file.signature = ledger_hash_number(file.signature, input->modified);
    char *host = input->regular ? window_file_host(input->name, &file.start) : NULL;
    if (!host)
        return file;
    /* Hosts that share a name are told apart by their folders. */
    const char *stem = basename(input->name), *after_seconds = strchr(stem, '.');
    int64_t folder = ledger_hash_bytes(input->copy, input->name, (size_t)(stem - input->name));
    file.named_as_window = true;
    file.host = ledger_hash_text(folder, host);
    file.key = ledger_hash_bytes(folder, after_seconds, uncompressed_length(after_seconds));
    file.number = file.start / SECOND;
    const struct window_length *length = &listing->request->input->counting.window;
    bool widened = length->given && length->nanoseconds > 0;
    file.window = widened ? window_start_of(file.start, length->nanoseconds) : file.start;
    free(host);
    return file;
}

struct probe {
    bool named_as_window;
    size_t rows;
    bool timed, partial;
    int64_t start, end;
};

/* Stops at the first row that shows the file not to be one window. */
static int probe_row(void *context, const struct flow_row *row)
{
    struct probe *probe = context;
    probe->partial |= row->marks.partial;
    if (probe->rows++ == 0) {
        probe->timed = row->timed;
        probe->start = row->start;
        probe->end = row->end;
    }
    return !probe->named_as_window || !row->timed || row->start == row->end ||
           row->start != probe->start || row->end != probe->end;
}

/* Of as much as can be read, after decompression. */
static int64_t content_hash(const struct input_file *file)
{
    enum { CHUNK = 1 << 16 };
    struct stream *stream = input_file_open(file);
    if (!stream)
        return 0;
    int64_t hash = 0;
    const uint8_t *bytes;
    for (ssize_t size; (size = stream_peek(stream, CHUNK, &bytes)) > 0;) {
        size_t taken = size < CHUNK ? (size_t)size : CHUNK;
        hash = ledger_hash_bytes(hash, bytes, taken);
        stream_skip(stream, taken);
    }
    stream_close(stream);
    return hash;
}

static enum file_kind kind_of(struct listed_file *file, const struct listing *listing)
{
    const struct input_options *input = listing->request->input;
    if (listing->request->batch)
        return FILE_UNTIMED;
    if (!file->input.regular || input->filter)
        return FILE_TIMED;
    bool all_in_one = input->counting.window.nanoseconds == 0;
    struct probe probe = {.named_as_window = !all_in_one && file->named_as_window};
    struct stream *stream = input_file_open(&file->input);
    const struct input_format *format = stream ? input_format_of(stream) : NULL;
    probe.partial = format && demand_header_marks(stream).partial;
    bool more =
        format && (!format->read_rows ||
                   format->read_rows(stream, input, listing->taker->map, probe_row, &probe) > 0);
    stream_close(stream);
    /* A faulty window file stays one, so that a replay stops at its window. */
    if (!more && probe.named_as_window && (probe.rows == 0 || probe.start == file->start)) {
        file->end = probe.rows > 0 ? probe.end : file->start;
        file->partial = probe.partial;
        return FILE_WINDOW;
    }
    return probe.rows > 0 && !probe.timed ? FILE_UNTIMED : FILE_TIMED;
}

void listed_file_examine(struct listed_file *file, const struct listing *listing)
{
    message_catch(&file->fault);
    file->kind = kind_of(file, listing);
    /* A fault past the first row is the reader's to judge: a capture may be cut off. */
    struct error unjudged = {0};
    message_catch(&unjudged);
    if (file->kind != FILE_WINDOW) {
        /* A pipe cannot be known again; the count of windows at least tells its uses apart. */
        int64_t content =
            file->input.regular ? content_hash(&file->input) : listing->taker->bookmark->windows;
        file->key = LEDGER_FILES_FINISHED;
        file->number = ledger_hash_number(listed_file_name_hash(file), content);
    }
    message_catch(NULL);
    free(unjudged.text);
}
