// SPDX-License-Identifier: MIT
/* The fleet's windows for `watch`, joined into longer ones if --window asks for that. */
#include "userspace/base/memory.h"
#include "userspace/sources/prometheus/fleet_reader.h"

#include <stdlib.h>
#include <string.h>

struct prometheus_source {
    struct window_source source;
    struct fleet_reader reader;
    int64_t length;       /* of joined windows; 0 for the collectors' own */
    struct window *ahead; /* read, but part of the next joined window */
    char *last_shortfall;
};

/* A host that stays down is named once. */
static void warn_of_shortfall(struct prometheus_source *self, const struct window *window)
{
    const char *shortfall = self->reader.shortfall ? self->reader.shortfall : "";
    if (*shortfall && strcmp(shortfall, self->last_shortfall) != 0)
        message_warning("the window ending at %s is incomplete: %s",
                        number_seconds(window->end).text, shortfall);
    free(self->last_shortfall);
    self->last_shortfall = copy_text(shortfall);
}

static int next_part(struct prometheus_source *self, struct window **part)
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

static int next_window(struct window_source *source, struct window **window)
{
    struct prometheus_source *self = (struct prometheus_source *)source;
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

static void close_source(struct window_source *source)
{
    struct prometheus_source *self = (struct prometheus_source *)source;
    fleet_reader_close(&self->reader);
    window_free(self->ahead);
    free(self->last_shortfall);
    free(self);
}

struct window_source *prometheus_source_open(const struct prometheus_options *options,
                                             const struct input_options *input, int64_t after,
                                             bool once)
{
    struct prometheus_source *self = allocate(1, sizeof *self);
    self->source = (struct window_source){next_window, close_source};
    self->length = input->counting.window.given ? input->counting.window.nanoseconds : 0;
    self->last_shortfall = copy_text("");
    if (fleet_reader_open(&self->reader, options, input->weight, after, options->since, once) < 0) {
        close_source(&self->source);
        return NULL;
    }
    return &self->source;
}
