// SPDX-License-Identifier: MIT
#include "userspace/sources/prometheus/fleet_reader.h"

#include "userspace/base/memory.h"
#include "userspace/base/stop.h"
#include "userspace/formats/demand/demand_sink.h"
#include "userspace/sources/prometheus/survey.h"

#include <stdlib.h>

enum {
    /* Where to look for collectors when the latest window is wanted. */
    RECENT = 3600 * 1000,
    /* A longer gap is skipped, not given out window by window. */
    MAX_SILENT_WINDOWS = 60,
    SURVEY_PAUSE = 1000,
    SHORTEST_POLL = 100,
    POLLS_PER_WINDOW = 20,
};

/* What a step returns; the first three are also fleet_reader_next's. */
enum { FAILED = -1, ENDED, DONE, AGAIN };

int fleet_reader_open(struct fleet_reader *reader, const struct prometheus_options *options,
                      enum weight_kind weight, int64_t after, int64_t since, bool once)
{
    bool all = weight == WEIGHT_KINDS || options->save_path;
    *reader = (struct fleet_reader){
        .summing = {&reader->client, all ? 0 : weight, all ? WEIGHT_KINDS - 1 : weight,
                    LARGEST_BATCH},
        .since = (since + MILLISECOND - 1) / MILLISECOND,
        .cursor = after / MILLISECOND,
        .begun = after != 0,
    };
    return client_open(&reader->client, options, !once);
}

void fleet_reader_close(struct fleet_reader *reader)
{
    client_close(&reader->client);
    free(reader->shortfall);
}

static int64_t later_of(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* A window is on show for one length after its end; the rest allows for slow scrapes and clocks. */
static int64_t last_chance(int64_t end, int64_t length)
{
    return end + length + length / 4;
}

static int pause_for(const struct fleet_reader *reader, int64_t milliseconds)
{
    return !reader->client.patient || stop_wait(milliseconds * MILLISECOND) ? ENDED : AGAIN;
}

static int await_collectors(struct fleet_reader *reader)
{
    const char *url = reader->client.options->url;
    const char *cure = "is it scraping `racktree capture --listen`?";
    if (!reader->client.patient && !reader->begun)
        return failure("%s has no samples of a collector%s in the last %s s: %s", url,
                       *reader->client.match ? " that matches --prometheus-match" : "",
                       number_seconds((reader->since ? reader->since : RECENT) * MILLISECOND).text,
                       cure);
    if (reader->silent++ == 0)
        message_warning("%s has no new samples of a collector: %s", url, cure);
    return pause_for(reader, SURVEY_PAUSE);
}

/* Learns the length of the windows, and moves the cursor past any time without samples. */
static int find_collectors(struct fleet_reader *reader)
{
    int64_t wanted =
        reader->cursor ? reader->cursor : later_of(1, reader->now - (reader->since ?: RECENT));
    int64_t found = wanted;
    if (survey_first_scrape(&reader->client, &found, reader->now, &reader->length) < 0)
        return FAILED;
    int64_t length = reader->length;
    if (length == 0)
        return await_collectors(reader);

    if (!reader->cursor) {
        wanted = reader->since ? wanted : reader->now - last_chance(length, length);
        reader->cursor = window_start_of(wanted, length);
    }
    int64_t earliest = window_start_of(found, length) - length;
    if (reader->begun && earliest > reader->cursor)
        message_warning("%s has nothing of the windows from %s to %s", reader->client.options->url,
                        number_seconds(reader->cursor * MILLISECOND).text,
                        number_seconds(earliest * MILLISECOND).text);
    reader->cursor = later_of(reader->cursor, earliest);
    reader->silent = 0;
    return DONE;
}

static int sum_reports(struct fleet_reader *reader, struct roster *roster, struct window *window)
{
    struct summing *summing = &reader->summing;
    /* Warnings from here on do no harm: each report is proven or left out. */
    bool roster_partial = reader->client.partial;
    if (roster_read_reports(roster, &reader->client, summing->first, summing->last) < 0 ||
        sums_gather(summing, roster, window) < 0)
        return FAILED;

    free(reader->shortfall);
    reader->shortfall = roster_count_hosts(roster, window);
    const char *doubt = window->hosts == 0 ? "Prometheus scraped no collector"
                        : roster_partial   ? "the server's list of hosts may be partial"
                        : !roster->all_targets_tried
                            ? "Prometheus scraped too seldom to tell whether these are all hosts"
                            : NULL;
    if (!reader->shortfall && doubt)
        reader->shortfall = copy_text(doubt);
    window->incomplete = reader->shortfall != NULL;
    return DONE;
}

/* Gathers the window at the cursor, if nothing more can be expected for it. */
static int gather(struct fleet_reader *reader, struct window **window)
{
    int64_t length = reader->length;
    int64_t start = window_start_of(reader->cursor + length - 1, length), end = start + length;
    int64_t poll = later_of(SHORTEST_POLL, length / POLLS_PER_WINDOW);
    if (reader->now <= end)
        return pause_for(reader, end - reader->now < length ? end - reader->now + poll : length);

    int64_t deadline = last_chance(end, length);
    bool overdue = reader->now >= deadline;
    struct roster roster;
    reader->client.partial = false;
    int status =
        roster_take(&roster, &reader->client, start, end, overdue ? deadline : reader->now);
    if (status == 0 && (overdue || (roster_settled(&roster) && !reader->client.partial))) {
        *window = window_new(start * MILLISECOND, end * MILLISECOND);
        status = sum_reports(reader, &roster, *window);
    } else if (status == 0) {
        status = pause_for(reader, poll);
    }
    roster_clear(&roster);
    return status;
}

/* When most hosts are missing, the fleet may have been given another --window. */
static int follow_length(struct fleet_reader *reader, const struct window *window)
{
    if (window->hosts > window->hosts_missing)
        return DONE;
    int64_t start = window->start / MILLISECOND, length = 0;
    if (survey_length(&reader->client, start, start + reader->length, &length) < 0)
        return FAILED;
    if (length != 0 && length != reader->length) {
        message_note("the collectors' windows are now %s s long",
                     number_seconds(length * MILLISECOND).text);
        reader->length = length;
    }
    return DONE;
}

static int save(const char *folder, const struct window *window)
{
    char *path = format_text("%s/%s/", folder, window->incomplete ? "incomplete" : "exact");
    /* A conversion replaces its files, so a window that is read twice is not there twice. */
    struct demand_sink *sink = demand_sink_open(path, SINK_CONVERSION);
    free(path);
    if (!sink)
        return FAILED;
    bool written = demand_sink_write(sink, window) == 0;
    return demand_sink_close(sink, written) == 0 && written ? DONE : FAILED;
}

static int advance_past(struct fleet_reader *reader, const struct window *window)
{
    if (follow_length(reader, window) < 0)
        return FAILED;
    reader->cursor = window->end / MILLISECOND;
    bool reported = window->hosts > 0 || window->cell_count > 0;
    reader->silent = reported ? 0 : reader->silent + 1;
    if (reader->silent >= MAX_SILENT_WINDOWS)
        reader->length = 0;
    if (!reported && !reader->begun)
        return AGAIN;
    reader->begun = true;
    const char *folder = reader->client.options->save_path;
    return folder ? save(folder, window) : DONE;
}

int fleet_reader_next(struct fleet_reader *reader, struct window **window)
{
    int status = AGAIN;
    while (status == AGAIN && !stop_requested()) {
        struct window *gathered = NULL;
        status = query_now(&reader->client, &reader->now) < 0 ? FAILED : DONE;
        if (status == DONE && reader->length == 0)
            status = find_collectors(reader);
        if (status == DONE)
            status = gather(reader, &gathered);
        if (status == DONE && gathered)
            status = advance_past(reader, gathered);
        if (status == DONE) {
            *window = gathered;
            return DONE;
        }
        window_free(gathered);
    }
    return stop_requested() ? ENDED : status;
}

void fleet_window_append(struct window *sum, struct window *window)
{
    uint32_t hosts = window->hosts < sum->hosts ? window->hosts : sum->hosts;
    uint32_t missing = (uint32_t)later_of(window->hosts_missing, sum->hosts_missing);
    window_merge(sum, window);
    sum->hosts = hosts;
    sum->hosts_missing = missing;
    sum->incomplete |= window->start != sum->end;
    sum->end = window->end;
    window_free(window);
}
