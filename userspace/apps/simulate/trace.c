// SPDX-License-Identifier: MIT
#include "userspace/apps/simulate/trace.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/formats/input/input_format.h"
#include "userspace/formats/racks/racks_file.h"

#include <assert.h>
#include <stdlib.h>
#include <sys/param.h>

enum { MAX_REPEATS = 1000000, REPLAY_CHUNK = 4096, PROGRESS_ROWS = 4096 };

struct reader {
    struct trace *trace;
    const struct input_options *options;
    struct rack_numbers numbers;
    struct stream *stream;
    struct names names;
    struct progress progress;
    uint64_t rows;
    bool weights_unused;
};

static int count_requests(struct reader *reader, const struct flow_row *row, uint32_t *count)
{
    const rt_weight *of = row->counts.of;
    if (!reader->options->weight_given) {
        /* The empty cells of a matrix are no requests. */
        *count = of[WEIGHT_FLOWS] > 0 || of[WEIGHT_PACKETS] > 0 || of[WEIGHT_BYTES] > 0;
        reader->weights_unused |= of[WEIGHT_FLOWS] != *count;
        return 0;
    }
    rt_weight weight = of[reader->options->weight];
    if (weight > MAX_REPEATS || weight != (uint32_t)weight)
        return failure("%s: the row from %s to %s has %s %s, and --weight needs whole numbers up "
                       "to %s: without it each row is one request",
                       reader->trace->name, row->src, row->dst, number_grouped(weight).text,
                       weight_names[reader->options->weight], number_grouped(MAX_REPEATS).text);
    *count = (uint32_t)weight;
    return 0;
}

static uint32_t number_of(struct reader *reader, const char *name)
{
    return name_is_rack(name) ? names_add(&reader->names, name) : RT_NONE;
}

static int take_row(void *context, const struct flow_row *row)
{
    struct reader *reader = context;
    struct trace *trace = reader->trace;
    uint32_t count;
    if (count_requests(reader, row, &count) < 0)
        return -1;
    if (++reader->rows % PROGRESS_ROWS == 0)
        progress_update(&reader->progress, stream_share_read(reader->stream));

    struct request request = {number_of(reader, row->src), number_of(reader, row->dst)};
    struct rack_numbers numbers = reader->numbers;
    uint32_t numbered = numbers.last - numbers.first + 1;
    if (numbers.given && reader->names.count > numbered)
        return failure(
            "%s has the rack %s, but --nodes names those from %u to %u: give the first and "
            "the last, such as --nodes 0-99",
            trace->name, reader->names.text[numbered], numbers.first, numbers.last);
    if (reader->names.count > MAX_RACKS)
        return failure("%s names more than %s racks: put addresses into racks with --racks or "
                       "--group",
                       trace->name, number_grouped(MAX_RACKS).text);
    if (request.src == RT_NONE || request.dst == RT_NONE)
        trace->other_or_lost += count;
    else if (request.src == request.dst)
        trace->within += count;
    else
        for (; count > 0; count--, trace->requests++)
            if (spool_append(&trace->log, &request, sizeof request) < 0)
                return -1;
    return 0;
}

static void number_racks(struct trace *trace, const struct names *names)
{
    uint32_t *order = names_natural_order(names);
    trace->racks = names->count;
    trace->rack_of = allocate(names->count, sizeof *trace->rack_of);
    for (uint32_t rack = 0; rack < names->count; rack++)
        trace->rack_of[order[rack]] = rack;
    free(order);
}

static int read_rows(struct reader *reader, const struct rack_map *map)
{
    struct input_options options = *reader->options;
    if (!options.weight_given)
        options.weight = WEIGHT_KINDS;
    for (uint32_t number = reader->numbers.first;
         reader->numbers.given && number <= reader->numbers.last; number++)
        number_of(reader, number_plain(number).text);
    const struct names *listed = rack_map_racks(map);
    for (uint32_t i = 0; i < listed->count; i++)
        number_of(reader, listed->text[i]);

    reader->progress = progress_begin("reading");
    int status = input_rows_read(reader->stream, &options, map, take_row, reader);
    progress_end(&reader->progress);
    if (status != 0)
        return -1;
    if (reader->weights_unused)
        message_warning("%s has weights, but each row is one request: --weight flows repeats a row "
                        "that many times",
                        reader->trace->name);
    number_racks(reader->trace, &reader->names);
    return 0;
}

int trace_read(struct trace *trace, const char *path, const struct input_options *options,
               struct rack_numbers numbers)
{
    *trace = (struct trace){.log.contents = "the requests"};
    struct rack_map *map = rack_map_open(&options->counting.racks);
    if (!map)
        return -1;
    struct reader reader = {
        .trace = trace, .options = options, .numbers = numbers, .stream = stream_open(path)};
    int status = -1;
    if (reader.stream) {
        trace->name = copy_text(stream_name(reader.stream));
        status = read_rows(&reader, map);
        stream_close(reader.stream);
    }
    names_clear(&reader.names);
    rack_map_free(map);
    if (status < 0)
        trace_clear(trace);
    return status;
}

void trace_clear(struct trace *trace)
{
    free(trace->name);
    free(trace->rack_of);
    spool_free(&trace->log);
    *trace = (struct trace){0};
}

int trace_replay(const struct trace *trace, uint64_t from, uint64_t until,
                 request_receiver *receive, void *context)
{
    assert(from <= until && until <= trace->requests);
    struct request chunk[REPLAY_CHUNK];
    int status = 0;
    for (; from < until && status == 0; from += REPLAY_CHUNK) {
        size_t count = MIN(REPLAY_CHUNK, until - from);
        status = spool_read(&trace->log, from * sizeof *chunk, chunk, count * sizeof *chunk);
        for (size_t i = 0; i < count && status == 0; i++)
            status = receive(context, (struct request){trace->rack_of[chunk[i].src],
                                                       trace->rack_of[chunk[i].dst]});
    }
    return status;
}
