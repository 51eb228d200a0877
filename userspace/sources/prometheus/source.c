// SPDX-License-Identifier: MIT
/* The fleet's windows, joined into longer ones if --window asks for that. */
#include "userspace/base/memory.h"
#include "userspace/base/progress.h"
#include "userspace/base/stop.h"
#include "userspace/sources/prometheus/fleet_reader.h"

#include <stdlib.h>
#include <string.h>

#define DEFAULT_SINCE (3600 * SECOND)

struct fleet_source {
    struct fleet_reader reader;
    int64_t length;       /* of joined windows; 0 for the collectors' own */
    struct window *ahead; /* read, but part of the next joined window */
    bool summing;
    size_t windows, incomplete;
    char *last_shortfall;
};

/* A host that stays down is named once, and for a sum only at the end. */
static void warn_of_shortfall(struct fleet_source *self, const struct window *window)
{
    const char *shortfall = self->reader.shortfall ? self->reader.shortfall : "";
    self->windows++;
    self->incomplete += *shortfall != '\0';
    if (self->summing && !*shortfall)
        return;
    if (!self->summing && *shortfall && strcmp(shortfall, self->last_shortfall) != 0)
        message_warning("the window ending at %s is incomplete: %s",
                        number_seconds(window->end).text, shortfall);
    free(self->last_shortfall);
    self->last_shortfall = copy_text(shortfall);
}

static int next_part(struct fleet_source *self, struct window **part)
{
    *part = self->ahead;
    self->ahead = NULL;
    if (*part)
        return 1;
    int status = fleet_reader_next(&self->reader, part);
    if (status <= 0)
        return status;
    warn_of_shortfall(self, *part);

    int64_t length = (*part)->end - (*part)->start;
    if (self->length % length == 0)
        return 1;
    window_free(*part);
    return failure("--window %s is no multiple of the collectors' %s s: leave it out",
                   number_seconds(self->length).text, number_seconds(length).text);
}

static int next_window(struct fleet_source *self, struct window **window)
{
    struct window *sum = NULL;
    int status = next_part(self, &sum);
    if (status <= 0)
        return status;

    int64_t start = self->length ? window_start_of(sum->start, self->length) : sum->start;
    int64_t end = self->length ? start + self->length : sum->end;
    while (sum->end < end && !self->ahead) {
        struct window *part = NULL;
        status = next_part(self, &part);
        if (status <= 0) {
            /* The parts read so far stay in Prometheus for the next run. */
            window_free(sum);
            return status;
        }
        if (part->start < end)
            fleet_window_append(sum, part);
        else
            self->ahead = part;
    }
    sum->incomplete |= sum->start != start || sum->end != end;
    sum->start = start;
    sum->end = end;
    *window = sum;
    return 1;
}

static int hand_over_all(struct fleet_source *self, const struct window_taker *taker)
{
    const struct fleet_reader *reader = &self->reader;
    struct progress progress = progress_begin("reading Prometheus");
    struct window *window = NULL;
    int64_t asked = 0;
    int result = 0;
    /* A sum leaves the windows that close meanwhile, or a slow server would keep it going. */
    while (result == 0 && (!asked || reader->cursor + reader->length <= asked) &&
           (result = next_window(self, &window)) > 0) {
        result = hand_over(taker, window);
        if (result == 0 && taker->bookmark)
            result = taker->checkpoint(taker->context, true);
        if (self->summing) {
            asked = asked ? asked : reader->now;
            progress_update(&progress,
                            1 - (double)(asked - reader->cursor) / (double)reader->since);
        }
    }
    progress_end(&progress);
    return result;
}

static int summarize(const struct fleet_source *self, const char *url, int64_t since,
                     const struct window *sum)
{
    if (stop_requested())
        return failure("interrupted");
    if (self->windows == 0)
        return failure("%s has no finished window from the last %s s: wait, or raise --since", url,
                       number_seconds(since).text);
    message_note("read %zu window%s from Prometheus, from %s to %s", self->windows,
                 plural(self->windows), number_seconds(sum->start).text,
                 number_seconds(sum->end).text);
    if (self->incomplete > 0)
        message_warning("%zu of %zu windows are incomplete; in the last of them %s",
                        self->incomplete, self->windows, self->last_shortfall);
    return 0;
}

int prometheus_source(const struct source_request *request, const struct window_taker *taker)
{
    const struct prometheus_options *options = request->prometheus;
    const struct window_length *length = &request->input->counting.window;
    struct fleet_source self = {.length = length->given && !taker->sum ? length->nanoseconds : 0,
                                .summing = taker->sum != NULL,
                                .last_shortfall = copy_text("")};
    int64_t since = options->since || !taker->sum ? options->since : DEFAULT_SINCE;
    if (taker->bookmark)
        stop_catch_signals();
    /* Prometheus keeps the history, so a restart only has to say where the last window ended. */
    int result =
        fleet_reader_open(&self.reader, options, request->input->weight,
                          taker->bookmark ? taker->bookmark->last_end : 0, since, !request->follow);
    if (result == 0 && taker->bookmark)
        result = taker->begin(taker->context, request->follow);
    if (result == 0)
        result = hand_over_all(&self, taker);
    if (result == 0 && taker->sum)
        result = summarize(&self, options->url, since, taker->sum);
    fleet_reader_close(&self.reader);
    window_free(self.ahead);
    free(self.last_shortfall);
    return result;
}
