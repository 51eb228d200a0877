// SPDX-License-Identifier: MIT
#include "userspace/sources/prometheus/survey.h"

#include "userspace/formats/metrics/metric_names.h"

#include <string.h>

enum { FIRST_SPAN = 60 * 1000 };

int survey_length(struct client *client, int64_t from, int64_t to, int64_t *length)
{
    json_t *result = query_series(
        client, to,
        "topk(1, count_values(\"seconds\", last_over_time(" METRIC_WINDOW_LENGTH "{%s}[%s])))",
        client->match, range_of_at_least(to - from).text);
    if (!result)
        return -1;
    const char *text = series_label(json_array_get(result, 0), "seconds");
    rt_weight seconds = 0;
    bool found = number_parse(text, strlen(text), &seconds) && milliseconds_of(seconds) > 0;
    *length = found ? milliseconds_of(seconds) : 0;
    json_decref(result);
    return 0;
}

/* Spans double until one has a scrape, then halve: a year without any costs some forty queries, and
 * no query reads more history than the gap is long. */
int survey_first_scrape(struct client *client, int64_t *from, int64_t now, int64_t *length)
{
    int64_t to = *from;
    *length = 0;
    for (int64_t span = FIRST_SPAN; *length == 0; span *= 2) {
        if (to >= now)
            return 0;
        *from = to;
        to = to + span < now ? to + span : now;
        if (survey_length(client, *from, to, length) < 0)
            return -1;
    }
    while (to - *from > *length) {
        int64_t middle = *from + (to - *from) / 2, found = 0;
        if (survey_length(client, *from, middle, &found) < 0)
            return -1;
        if (found)
            to = middle;
        else
            *from = middle;
    }
    return 0;
}
