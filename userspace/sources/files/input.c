// SPDX-License-Identifier: MIT
#include "userspace/sources/files/input.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/base/progress.h"
#include "userspace/formats/captures/libpcap_link.h"
#include "userspace/formats/captures/packet_counter.h"
#include "userspace/formats/demand/demand_marks.h"
#include "userspace/formats/flows/flow_history.h"
#include "userspace/formats/input/input_format.h"
#include "userspace/formats/stream/unpacker.h"
#include "userspace/model/name_case.h"
#include "userspace/sources/files/file_names.h"
#include "userspace/sources/files/timeline.h"

#include <assert.h>
#include <stdlib.h>

/* On the timeline, a file without times has an empty span at this time plus its position. */
#define UNTIMED INT64_MIN

enum { RECORDS_PER_PROGRESS = 16 * 1024, MOST_NESTED_ARCHIVES = 4 };

struct span {
    int64_t start, end;
};

struct marked_files {
    size_t count, last; /* `last` is a position */
};

struct reading {
    const struct input_options *options;
    const struct window_taker *taker;

    struct timeline *timeline;
    struct span whole; /* of all times so far; empty until there is one */
    struct packet_counter counter;
    struct frame_filter filter;
    bool read_capture, warned_of_split, warned_of_overlap, warned_of_untimed;
    struct flow_racks *racks;
    int64_t handed_until;
    bool read_table;
    struct names names;     /* of the racks in all windows so far */
    int64_t last_time;      /* of the last record that had one; one wrong time must not stick */
    struct pipe_wait *pipe; /* if windows are handed over as they close */

    const struct input_files *files;
    size_t position;  /* of the file being read */
    uint32_t streams; /* begun so far; an archive in a pipe is several */
    struct stream *stream;
    char *host;
    int64_t host_noted;               /* the start of the last window that was told of `host` */
    struct window_marks header_marks; /* that await the file's first window */
    struct marked_files partial, inflated;

    struct progress progress;
    uint64_t bytes, bytes_done;
    size_t records; /* since progress was last shown */
};

static void show_progress(struct reading *reading, size_t records)
{
    reading->records += records;
    if (reading->records < RECORDS_PER_PROGRESS)
        return;
    reading->records = 0;
    if (reading->pipe)
        return;
    double share = stream_share_read(reading->stream);
    double done =
        (double)reading->bytes_done + share * (double)reading->files->items[reading->position].size;
    if (reading->files->count > 1 && share >= 0)
        share = reading->bytes ? done / (double)reading->bytes : -1;
    progress_update(&reading->progress, share);
}

static struct span span_around(int64_t time, int64_t length)
{
    struct span span = {.start = window_start_of(time, length)};
    if (__builtin_add_overflow(span.start, length, &span.end))
        span.end = INT64_MAX;
    return span;
}

/* The window that `time` counts in. With --window 0 it is the whole second, since it only widens
 * the one window. */
static struct span window_of(const struct reading *reading, int64_t time)
{
    int64_t length = reading->options->counting.window.nanoseconds;
    return span_around(time, length ? length : SECOND);
}

static void widen(struct span *whole, struct span span)
{
    if (span.start < whole->start)
        whole->start = span.start;
    if (span.end > whole->end)
        whole->end = span.end;
}

/* `span` is NULL for traffic without a time. */
static struct window_tally *tally_of(struct reading *reading, const struct span *span)
{
    if (span)
        widen(&reading->whole, *span);
    if (reading->options->counting.window.nanoseconds == 0)
        return timeline_open(reading->timeline, 0, 0);
    int64_t untimed = UNTIMED + reading->streams;
    return span ? timeline_open(reading->timeline, span->start, span->end)
                : timeline_open(reading->timeline, untimed, untimed);
}

static struct flow_set *find_flows(void *context, int64_t time, int64_t *first, int64_t *last)
{
    struct reading *reading = context;
    struct span span = time == NO_TIME ? (struct span){NO_TIME, 0} : window_of(reading, time);
    struct window_tally *tally = tally_of(reading, time == NO_TIME ? NULL : &span);
    if (time != NO_TIME && reading->options->counting.window.nanoseconds == 0)
        span = reading->whole;
    *first = span.start;
    *last = span.end - 1;
    return tally ? &tally->flows : NULL;
}

static int take_frames(void *context, struct frame *frames, size_t count)
{
    struct reading *reading = context;
    show_progress(reading, count);
    if (frames[count - 1].time != NO_TIME)
        reading->last_time = frames[count - 1].time;
    if (reading->filter.expression) {
        ssize_t kept =
            frame_filter_apply(&reading->filter, stream_name(reading->stream), frames, count);
        if (kept < 0)
            return -1;
        reading->counter.totals.filtered_out += count - (size_t)kept;
        count = (size_t)kept;
    }
    return packet_counter_add(&reading->counter, frames, count);
}

static struct span window_of_row(struct reading *reading, const struct flow_row *row)
{
    const struct window_length *length = &reading->options->counting.window;
    if (row->end > row->start && (!length->given || length->nanoseconds == 0))
        return (struct span){row->start, row->end};
    struct span span = window_of(reading, row->start);
    if (row->end > span.end && !reading->taker->sum && !reading->warned_of_split) {
        message_warning("%s: its windows do not fit into those of --window, and cannot be split: "
                        "each counts where it starts",
                        stream_name(reading->stream));
        reading->warned_of_split = true;
    }
    return span;
}

static void count_marked(struct marked_files *files, size_t position)
{
    files->count += files->count == 0 || files->last != position;
    files->last = position;
}

static void take_marks(struct reading *reading, struct window *window, struct window_marks marks)
{
    marks.partial |= reading->header_marks.partial;
    marks.inflated |= reading->header_marks.inflated;
    reading->header_marks = (struct window_marks){0};
    window_mark(window, marks);
    if (marks.partial)
        count_marked(&reading->partial, reading->position);
    if (marks.inflated)
        count_marked(&reading->inflated, reading->position);
}

static void warn_of_marks(const struct reading *reading, struct marked_files files,
                          const char *what)
{
    const char *path = reading->files->items[files.last].path;
    if (files.count == 1)
        message_warning("%s has %s", strcmp(path, "-") == 0 ? "standard input" : path, what);
    else if (files.count > 1)
        message_warning("each of %zu files, such as %s, has %s", files.count, path, what);
}

static int add_row(struct reading *reading, struct window *window, const struct flow_row *row)
{
    take_marks(reading, window, row->marks);
    window_add(window, row->src, row->dst, &row->counts);
    return check_rack_count(window, stream_name(reading->stream));
}

static int take_row(void *context, const struct flow_row *row)
{
    struct reading *reading = context;
    show_progress(reading, 1);
    bool timed = row->timed;
    if (timed)
        reading->last_time = row->end;
    if (!timed && reading->pipe && !reading->warned_of_untimed) {
        message_warning(
            "%s has no times, so it is one window that closes only at its end: give --batch",
            stream_name(reading->stream));
        reading->warned_of_untimed = true;
    }
    struct span span = timed ? window_of_row(reading, row) : (struct span){0};
    if (reading->taker->sum) {
        if (timed)
            widen(&reading->whole, span);
        return add_row(reading, reading->taker->sum, row);
    }
    struct window_tally *tally = tally_of(reading, timed ? &span : NULL);
    if (!tally)
        return -1;
    if (timed && row->end > row->start && reading->host_noted != span.start) {
        names_add(&tally->hosts, reading->host);
        reading->host_noted = span.start;
    }
    return add_row(reading, tally->rows, row);
}

/* A host that had nothing to report wrote a file without rows. It reported all the same. */
static int note_idle_host(struct reading *reading, int64_t start)
{
    const struct window_length *length = &reading->options->counting.window;
    if (length->given || length->nanoseconds == 0)
        start = length->nanoseconds ? window_of(reading, start).start : 0;
    struct window_tally *tally = timeline_open(reading->timeline, start, start);
    if (!tally)
        return -1;
    names_add(&tally->hosts, reading->host);
    take_marks(reading, tally->rows, reading->header_marks);
    return 0;
}

static int read_table(struct reading *reading, const struct input_format *format, const char *path)
{
    if (reading->options->filter)
        return failure("%s is a table, and --filter applies only to captures",
                       stream_name(reading->stream));
    int64_t start;
    char *host = window_file_host(path, &start);
    reading->host = host ? host : copy_text(path);
    reading->host_noted = UNTIMED;
    reading->read_table |= !host;
    reading->header_marks = demand_header_marks(reading->stream);
    int status = format->read_rows(reading->stream, reading->options, reading->taker->map, take_row,
                                   reading);
    if (reading->taker->sum)
        take_marks(reading, reading->taker->sum, reading->header_marks);
    else if (status == 0 && host && reading->host_noted == UNTIMED)
        status = note_idle_host(reading, start);
    free(reading->host);
    return status;
}

static int read_stream(struct reading *reading, struct stream *stream, unsigned depth);

/* For one that could not be listed as a folder: in a pipe or another archive, or oddly named. */
static int read_archive(struct reading *reading, struct stream *stream, unsigned depth)
{
    if (depth == MOST_NESTED_ARCHIVES)
        return failure("%s lies within too many archives: unpack them", stream_name(stream));
    struct unpacker *unpacker = unpacker_open(stream, 0);
    struct member member;
    int status;
    while ((status = unpacker_next(unpacker, &member)) > 0) {
        if (path_is_no_traffic(member.name))
            continue;
        struct stream *content = stream_open_member(unpacker, &member);
        if (content && stream_peek(content, 1, &(const uint8_t *){0}) == 0) {
            message_warning("skipping %s: it is empty or no plain file", member.path);
            stream_close(content);
        } else if ((status = read_stream(reading, content, depth + 1)) != 0) {
            break;
        }
    }
    unpacker_close(unpacker);
    return status;
}

/* Closes the stream, which is NULL after a failure. */
static int read_stream(struct reading *reading, struct stream *stream, unsigned depth)
{
    const struct input_format *format = stream ? input_format_of(stream) : NULL;
    reading->stream = stream;
    reading->counter.sighter.file = ++reading->streams;
    reading->read_capture |= format && format->read_frames;
    int status = !format               ? -1
                 : format->read_frames ? format->read_frames(stream, take_frames, reading)
                 : format->read_rows   ? read_table(reading, format, stream_name(stream))
                                       : read_archive(reading, stream, depth);
    packet_counter_settle(&reading->counter);
    reading->stream = stream;
    if (stream)
        show_progress(reading, RECORDS_PER_PROGRESS);
    stream_close(stream);
    return status;
}

static int read_file(struct reading *reading, const struct input_file *file)
{
    int status = read_stream(reading, input_file_open(file), 0);
    reading->bytes_done += file->size;
    return status;
}

static void give_times(struct window *window, struct span span)
{
    bool timed = span.end > span.start;
    window->start = timed ? span.start : 0;
    window->end = timed ? span.end : 0;
}

static int pass_on(void *context, struct window *window)
{
    struct reading *reading = context;
    if (check_rack_count(window, "a window of the input") != 0) {
        window_free(window);
        return -1;
    }
    bool whole = reading->options->counting.window.nanoseconds == 0;
    give_times(window, whole ? reading->whole : (struct span){window->start, window->end});
    if (window->end > window->start) {
        if (window->start < reading->handed_until && !reading->warned_of_overlap &&
            !reading->pipe) {
            message_warning("the window that starts at %s overlaps an earlier one: give a --window "
                            "that holds both",
                            number_seconds(window->start).text);
            reading->warned_of_overlap = true;
        }
        reading->handed_until = window->end;
    }
    window->incomplete |= reading->pipe && reading->pipe->broken_off;
    if (reading->read_table && !reading->pipe)
        names_add_all(&reading->names, &window->racks);
    return reading->taker->take(reading->taker->context, window);
}

static int close_windows(void *context, int64_t lead)
{
    struct reading *reading = context;
    int64_t time;
    if (__builtin_add_overflow(reading->last_time, lead, &time))
        time = lead < 0 ? INT64_MIN : INT64_MAX;
    packet_counter_settle(&reading->counter);
    return timeline_close(reading->timeline, time, reading->racks, pass_on, reading);
}

static int finish(struct reading *reading)
{
    if (packet_counter_finish(&reading->counter) != 0)
        return -1;
    warn_of_marks(reading, reading->partial,
                  "a window that its collector counted only in part, so some traffic is missing");
    if (reading->options->weight == WEIGHT_FLOWS || reading->options->weight == WEIGHT_KINDS)
        warn_of_marks(
            reading, reading->inflated,
            "a window in which a flow may have counted twice: use --weight packets or bytes, "
            "or raise the collector's --max-flows");
    int status = timeline_finish(reading->timeline, reading->racks, pass_on, reading);
    reading->counter.totals.in_other = flow_racks_other_packets(reading->racks);
    if (status == 0 && reading->read_capture)
        packet_counter_report(&reading->counter);
    return status;
}

int input_read(const struct input_files *files, const struct input_options *options,
               const struct window_taker *taker, size_t *read)
{
    struct flow_history history = {.several_files = files->count > 1,
                                   .window = taker->sum ? 0 : options->counting.window.nanoseconds};
    struct input_options shared = *options;
    shared.history = &history;
    struct reading reading = {
        .options = &shared,
        .taker = taker,
        .timeline = timeline_new(),
        .whole = {INT64_MAX, INT64_MIN},
        .counter = {.find_flows = find_flows,
                    .context = &reading,
                    .decap = options->counting.decap,
                    .dedup = options->dedup,
                    .sighter.ports = &options->counting.tunnel_ports},
        .filter.expression = options->filter,
        .racks = flow_racks_new(&options->counting.racks, taker->map),
        .handed_until = INT64_MIN,
        .files = files,
        .progress = progress_begin("reading"),
    };
    if (files->items[0].wait && files->items[0].wait->waiter.eager) {
        /* The packet log of --dedup gives nothing back until the end. */
        assert(files->count == 1 && !options->dedup);
        reading.pipe = files->items[0].wait;
        reading.pipe->close_windows = close_windows;
        reading.pipe->context = &reading;
    }
    for (size_t i = 0; i < files->count; i++)
        reading.bytes += files->items[i].size;
    while (reading.position < files->count &&
           read_file(&reading, &files->items[reading.position]) == 0)
        reading.position++;
    bool broken_off = reading.pipe && reading.pipe->broken_off;
    *read = broken_off ? files->count : reading.position;
    progress_end(&reading.progress);
    frame_filter_free(&reading.filter);
    int status = *read < files->count ? -1 : broken_off ? reading.pipe->result : 0;
    if (status == 0)
        status = finish(&reading);
    if (status == 0)
        flow_history_report(&history);
    if (status == 0 && reading.read_table)
        names_warn_of_case(taker->sum ? &taker->sum->racks : &reading.names, "the input");
    flow_history_clear(&history);
    names_clear(&reading.names);
    if (taker->sum)
        give_times(taker->sum, reading.whole);
    packet_counter_free(&reading.counter);
    flow_racks_free(reading.racks);
    timeline_free(reading.timeline);
    return status;
}
