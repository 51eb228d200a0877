// SPDX-License-Identifier: MIT
/* The sum of the fleet's recent windows, for `optimize`. */
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/base/progress.h"
#include "userspace/base/stop.h"
#include "userspace/formats/racks/racks_file.h"
#include "userspace/sources/prometheus/fleet_reader.h"

#include <stdlib.h>

#define DEFAULT_SINCE (3600 * SECOND)

struct tally {
    struct window *sum;
    size_t windows, incomplete;
    char *last_shortfall;
};

static int add_all(struct fleet_reader *reader, struct tally *tally)
{
    struct progress progress = progress_begin("reading Prometheus");
    struct window *window = NULL;
    int64_t asked = 0;
    int status = 0;
    /* Windows that close meanwhile are left, or a slow server would keep this going for ever. */
    while ((!asked || reader->cursor + reader->length <= asked) &&
           (status = fleet_reader_next(reader, &window)) > 0) {
        asked = asked ? asked : reader->now;
        tally->windows++;
        if (reader->shortfall) {
            tally->incomplete++;
            free(tally->last_shortfall);
            tally->last_shortfall = copy_text(reader->shortfall);
        }
        if (tally->sum)
            fleet_window_append(tally->sum, window);
        else
            tally->sum = window;
        progress_update(&progress, 1 - (double)(asked - reader->cursor) / (double)reader->since);
    }
    progress_end(&progress);
    return status < 0 ? -1 : stop_requested() ? failure("interrupted") : 0;
}

static int summarize(const struct prometheus_options *options, int64_t since,
                     const struct tally *tally)
{
    if (!tally->sum)
        return failure("%s has no finished window from the last %s s: wait, or raise --since",
                       options->url, number_seconds(since).text);
    message_note("read %zu window%s from Prometheus, from %s to %s", tally->windows,
                 plural(tally->windows), number_seconds(tally->sum->start).text,
                 number_seconds(tally->sum->end).text);
    if (tally->incomplete > 0)
        message_warning("%zu of %zu windows are incomplete; in the last of them %s",
                        tally->incomplete, tally->windows, tally->last_shortfall);
    return 0;
}

struct window *prometheus_read_total(const struct prometheus_options *options,
                                     const struct input_options *input)
{
    struct rack_map *map = rack_map_open(&input->counting.racks);
    if (!map)
        return NULL;
    int64_t since = options->since ? options->since : DEFAULT_SINCE;
    struct fleet_reader reader;
    struct tally tally = {0};
    if (fleet_reader_open(&reader, options, input->weight, 0, since, true) < 0 ||
        add_all(&reader, &tally) < 0 || summarize(options, since, &tally) < 0) {
        window_free(tally.sum);
        tally.sum = NULL;
    } else {
        names_add_all(&tally.sum->racks, rack_map_racks(map));
    }
    free(tally.last_shortfall);
    fleet_reader_close(&reader);
    rack_map_free(map);
    return tally.sum;
}
