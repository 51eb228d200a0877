// SPDX-License-Identifier: MIT
/* Live capture. Its counts cannot be had again, so a thread writes each closed window to a spool in
 * the state folder at once, and the window stays there until its decision is saved. A long build
 * then costs no memory, and a crash no closed window. */
#include "userspace/base/memory.h"
#include "userspace/base/outfile.h"
#include "userspace/base/stop.h"
#include "userspace/formats/demand/demand_sink.h"
#include "userspace/formats/flows/flow_table.h"
#include "userspace/sources/interface/source.h"
#include "userspace/sources/live/collector.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* What a demand file has no place for is in its name: serial_start_end_flags.csv. */
enum { SERIAL, START, END, FLAGS, NAME_FIELDS };
enum { INCOMPLETE = 1, FLOWS_INFLATED = 2 };
enum { BACKLOG_WORTH_A_WARNING = 5 };

struct live_spool {
    char *path;
    struct collector *collector;
    int64_t serial; /* of the last window written */
    sem_t news;     /* a window was written, or the capture has ended */
    atomic_bool ended;
    int result;
    bool warned;
};

static bool parse_name(const char *name, int64_t fields[NAME_FIELDS])
{
    for (int i = 0; i < NAME_FIELDS; i++) {
        char *end;
        fields[i] = strtoll(name, &end, 10);
        if (end == name || *end != (i == FLAGS ? '.' : '_'))
            return false;
        name = end + 1;
    }
    return strcmp(name, "csv") == 0;
}

static int is_spooled(const struct dirent *entry)
{
    int64_t fields[NAME_FIELDS];
    return parse_name(entry->d_name, fields);
}

/* The spooled windows, oldest first; -1 on a failure. */
static int list_spool(const struct live_spool *spool, struct dirent ***entries)
{
    int count = scandir(spool->path, entries, is_spooled, versionsort);
    return count < 0 ? failure("%s: %s", spool->path, strerror(errno)) : count;
}

static int spool_window(struct live_spool *spool, struct window *window)
{
    /* A row of zeros keeps a listed rack that had no traffic. */
    for (uint32_t rack = 0; rack < window->racks.count; rack++)
        window_cell(window, rack, rack);
    int flags =
        (window->incomplete ? INCOMPLETE : 0) | (window->flows_inflated ? FLOWS_INFLATED : 0);
    char *path = format_text("%s/%" PRId64 "_%" PRId64 "_%" PRId64 "_%d.csv", spool->path,
                             ++spool->serial, window->start, window->end, flags);
    struct demand_sink *sink = demand_sink_open(path, SINK_CONVERSION);
    free(path);
    if (!sink)
        return -1;
    int result = demand_sink_write(sink, window);
    return demand_sink_close(sink, result == 0) == 0 ? result : -1;
}

static void *fill_spool(void *context)
{
    struct live_spool *spool = context;
    struct window *window;
    while ((spool->result = collector_next(spool->collector, &window)) > 0) {
        spool->result = spool_window(spool, window);
        window_free(window);
        if (spool->result != 0)
            break;
        sem_post(&spool->news);
    }
    spool->ended = true;
    sem_post(&spool->news);
    return NULL;
}

static int add_row(void *window, const struct flow_row *row)
{
    window_add(window, row->src, row->dst, &row->counts);
    return 0;
}

static int take_window(const struct window_taker *taker, const char *path,
                       const int64_t fields[NAME_FIELDS])
{
    struct window *window = window_new(fields[START], fields[END]);
    /* The rows hold rack names already, so none of the user's options for tables apply. */
    struct input_options plain = {.weight = WEIGHT_KINDS};
    struct stream *stream = stream_open(path);
    int result = stream ? flow_table_read(stream, &plain, taker->map, add_row, window) : -1;
    stream_close(stream);
    if (result != 0) {
        window_free(window);
        return -1;
    }
    window->hosts = 1;
    window->incomplete = fields[FLAGS] & INCOMPLETE;
    window->flows_inflated = fields[FLAGS] & FLOWS_INFLATED;
    /* After a restart within a window, its rest joins the part that was decided. */
    bool late = window->incomplete && bookmark_has_window(taker->bookmark, window->start);
    result = (late ? hand_over_late : hand_over)(taker, window);
    if (result != 0)
        return result;
    bookmark_note(taker->bookmark, LEDGER_SPOOLED, fields[SERIAL]);
    return taker->checkpoint(taker->context, true);
}

static int take_file(const struct window_taker *taker, const struct live_spool *spool,
                     const char *name)
{
    int64_t fields[NAME_FIELDS] = {0};
    parse_name(name, fields);
    char *path = format_text("%s/%s", spool->path, name);
    int result = 0;
    if (!ledger_has(&taker->bookmark->ledger, LEDGER_SPOOLED, fields[SERIAL]))
        result = take_window(taker, path, fields);
    if (result == 0)
        unlink(path);
    free(path);
    return result;
}

static int drain(const struct window_taker *taker, struct live_spool *spool)
{
    struct dirent **entries;
    int count = list_spool(spool, &entries), result = 0;
    if (count < 0)
        return -1;
    if (count >= BACKLOG_WORTH_A_WARNING && !spool->warned) {
        message_warning("%d captured windows wait in %s; none is lost, but to keep up use a longer "
                        "--window or a --time-limit",
                        count, spool->path);
        spool->warned = true;
    }
    for (int i = 0; i < count; i++) {
        if (result == 0)
            result = take_file(taker, spool, entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
    return result;
}

/* Serial numbers go on from the last that was decided or that an earlier run left waiting. */
static int open_spool(struct live_spool *spool, const struct bookmark *bookmark)
{
    struct dirent **entries;
    int count = make_folder(spool->path) == 0 ? list_spool(spool, &entries) : -1;
    if (count < 0)
        return -1;
    remove_unfinished_files(spool->path);
    spool->serial = ledger_last(&bookmark->ledger, LEDGER_SPOOLED);
    for (int i = 0; i < count; i++) {
        int64_t fields[NAME_FIELDS];
        if (parse_name(entries[i]->d_name, fields) && fields[SERIAL] > spool->serial)
            spool->serial = fields[SERIAL];
        free(entries[i]);
    }
    free(entries);
    return 0;
}

static int follow_spool(const struct window_taker *taker, struct live_spool *spool)
{
    pthread_t thread;
    int error = pthread_create(&thread, NULL, fill_spool, spool);
    if (error)
        return failure("cannot start a thread: %s", strerror(error));
    int result = 0;
    for (bool ended = false; result == 0 && !ended;) {
        ended = spool->ended;
        result = drain(taker, spool);
        if (result == 0 && !ended)
            sem_wait(&spool->news);
    }
    stop_request();
    pthread_join(thread, NULL);
    if (result != 0)
        message_note("windows that have no decision yet wait in %s for the next start",
                     spool->path);
    return spool->result < 0 ? -1 : result;
}

int live_source(const struct source_request *request, const struct window_taker *taker)
{
    struct live_spool spool = {.collector =
                                   collector_attach(request->capture, &request->input->counting)};
    if (!spool.collector)
        return -1;
    spool.path = format_text("%s/spool", request->state_path);
    sem_init(&spool.news, 0, 0);
    int result = collector_start(spool.collector);
    if (result == 0)
        result = taker->begin(taker->context, true);
    if (result == 0)
        result = open_spool(&spool, taker->bookmark);
    if (result == 0)
        result = follow_spool(taker, &spool);
    collector_close(spool.collector);
    sem_destroy(&spool.news);
    rmdir(spool.path);
    free(spool.path);
    return result;
}
