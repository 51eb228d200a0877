// SPDX-License-Identifier: MIT
#include "userspace/sources/prometheus/roster.h"

#include "userspace/base/memory.h"
#include "userspace/formats/metrics/metric_names.h"

#include <stdlib.h>
#include <string.h>

/* How long after its last collector was seen a job's targets still count as collectors. */
#define MEMORY (INT64_C(3600) * 1000)

/* Of three scrapes of one target, two are on the same side of any one outage of Prometheus, and
 * between those two it has tried every other target. */
enum { SCRAPES_THAT_PROVE_A_ROUND = 3 };

static uint32_t target_of(struct roster *roster, const json_t *series)
{
    char *name =
        format_text("%s (job %s)", series_label(series, "instance"), series_label(series, "job"));
    uint32_t target = names_add(&roster->target_names, name);
    free(name);
    return target;
}

static bool is_collector_id(const char *id)
{
    return strlen(id) == COLLECTOR_ID_DIGITS && strspn(id, "0123456789abcdef") == strlen(id);
}

static void note_sighting(struct roster *roster, const json_t *series)
{
    uint32_t known = roster->ids.count;
    uint32_t collector = names_add(&roster->ids, series_label(series, LABEL_COLLECTOR));
    struct report_of_collector *report = &roster->reports[collector];
    if (collector == known)
        *report = (struct report_of_collector){
            .id = roster->ids.text[collector], .scraped = INT64_MAX, .other_after = INT64_MAX};
    else
        report->duplicated = true;

    bool heard = false;
    for (size_t i = 0; i < series_length(series); i++) {
        struct series_sample sample = series_sample(series, i);
        int64_t shown = milliseconds_of(sample.value);
        heard |= shown >= roster->end;
        if (shown == roster->end && sample.time < report->scraped) {
            report->scraped = sample.time;
            report->standing = STANDING_UNVERIFIED;
        }
    }
    uint32_t target = target_of(roster, series);
    roster->targets[target].heard += heard;
    roster->sightings[roster->sighting_count++] = (struct target_sighting){target, collector};
}

static void note_other_windows(struct report_of_collector *report, const json_t *series,
                               int64_t end)
{
    for (size_t i = 0; i < series_length(series); i++) {
        struct series_sample sample = series_sample(series, i);
        if (milliseconds_of(sample.value) == end)
            continue;
        if (sample.time <= report->scraped && sample.time > report->other_before)
            report->other_before = sample.time;
        if (sample.time > report->scraped && sample.time < report->other_after)
            report->other_after = sample.time;
    }
}

static int fill(struct roster *roster, const struct client *client, const json_t *ends,
                const json_t *scrapes)
{
    size_t count = json_array_size(ends);
    roster->reports = allocate(count, sizeof *roster->reports);
    roster->sightings = allocate(count, sizeof *roster->sightings);
    roster->targets = allocate(count + json_array_size(scrapes), sizeof *roster->targets);

    for (size_t i = 0; i < count; i++) {
        const json_t *series = json_array_get(ends, i);
        if (!is_collector_id(series_label(series, LABEL_COLLECTOR)))
            return failure("%s: " METRIC_WINDOW_END " of %s has lost its label " LABEL_COLLECTOR
                           ": the scrape configuration must not drop or replace it",
                           client->options->url, series_label(series, "instance"));
        note_sighting(roster, series);
    }
    for (size_t i = 0; i < count; i++)
        note_other_windows(&roster->reports[roster->sightings[i].collector],
                           json_array_get(ends, i), roster->end);

    for (size_t i = 0; i < json_array_size(scrapes); i++)
        roster->targets[target_of(roster, json_array_get(scrapes, i))].scraped++;
    /* Some remote stores are not sent `up`. */
    for (uint32_t target = 0; target < roster->target_names.count; target++)
        if (roster->targets[target].scraped == 0)
            roster->targets[target].scraped = 1;
    return 0;
}

/* How often each target of a job that has collectors was scraped, whether it answered or not.
 * Controllers are left out. */
static json_t *query_scrapes(struct client *client, int64_t until, int64_t range)
{
    const char *match = client->match;
    struct number_text memory = range_of_at_least(range + MEMORY);
    return query_series(
        client, until,
        "count_over_time(up{%s}[%s])"
        " and on (job) count_over_time(" METRIC_WINDOW_LENGTH "{%s}[%s])"
        " unless on (job, instance) count_over_time(" METRIC_WATCH_WINDOWS "{%s}[%s])",
        match, range_of_at_least(range).text, match, memory.text, match, memory.text);
}

static bool shows_a_full_round(const json_t *ends, const json_t *scrapes)
{
    for (size_t i = 0; i < json_array_size(scrapes); i++)
        if (series_sample(json_array_get(scrapes, i), 0).value >= SCRAPES_THAT_PROVE_A_ROUND)
            return true;
    for (size_t i = 0; i < json_array_size(ends); i++)
        if (series_length(json_array_get(ends, i)) >= SCRAPES_THAT_PROVE_A_ROUND)
            return true;
    return false;
}

int roster_take(struct roster *roster, struct client *client, int64_t start, int64_t end,
                int64_t until)
{
    *roster = (struct roster){.start = start, .end = end};
    int64_t range = until - (start - (end - start));
    json_t *ends = query_series(client, until, METRIC_WINDOW_END "{%s}[%s]", client->match,
                                range_of_at_least(range).text);
    json_t *scrapes = ends ? query_scrapes(client, until, range) : NULL;
    roster->all_targets_tried = shows_a_full_round(ends, scrapes);
    /* Around an outage of Prometheus, the targets from before it tell how many are missing. */
    if (scrapes && !roster->all_targets_tried) {
        json_decref(scrapes);
        scrapes = query_scrapes(client, until, range + MEMORY);
    }
    int status = scrapes ? fill(roster, client, ends, scrapes) : -1;
    json_decref(ends);
    json_decref(scrapes);
    return status;
}

void roster_clear(struct roster *roster)
{
    names_clear(&roster->ids);
    names_clear(&roster->target_names);
    free(roster->reports);
    free(roster->targets);
    free(roster->sightings);
    *roster = (struct roster){0};
}

bool roster_settled(const struct roster *roster)
{
    for (uint32_t target = 0; target < roster->target_names.count; target++)
        if (roster->targets[target].heard < roster->targets[target].scraped)
            return false;
    return roster->all_targets_tried;
}

/* Sets values[c] to what `metric` was in the scrape that showed collector c's window, or to -1. */
static int read_metric(const struct roster *roster, struct client *client, const char *prefix,
                       const char *suffix, rt_weight *values)
{
    int64_t earliest = INT64_MAX, latest = 0;
    for (uint32_t c = 0; c < roster->ids.count; c++) {
        const struct report_of_collector *report = &roster->reports[c];
        values[c] = -1;
        if (report->standing != STANDING_UNSCRAPED) {
            earliest = report->scraped < earliest ? report->scraped : earliest;
            latest = report->scraped > latest ? report->scraped : latest;
        }
    }
    if (earliest > latest)
        return 0;

    json_t *result = query_series(client, latest, "%s%s{%s}[%s]", prefix, suffix, client->match,
                                  range_of_at_least(latest - earliest + 1).text);
    if (!result)
        return -1;
    for (size_t i = 0; i < json_array_size(result); i++) {
        const json_t *series = json_array_get(result, i);
        uint32_t c = names_find(&roster->ids, series_label(series, LABEL_COLLECTOR));
        for (size_t j = 0; c != RT_NONE && j < series_length(series); j++) {
            struct series_sample sample = series_sample(series, j);
            if (sample.time == roster->reports[c].scraped)
                values[c] = sample.value;
        }
    }
    json_decref(result);
    return 0;
}

int roster_read_reports(struct roster *roster, struct client *client, enum weight_kind first,
                        enum weight_kind last)
{
    uint32_t count = roster->ids.count;
    struct report_of_collector *reports = roster->reports;
    rt_weight *values = allocate(count, sizeof *values);

    bool read = read_metric(roster, client, METRIC_WINDOW_LENGTH, "", values) == 0;
    for (uint32_t c = 0; read && c < count; c++)
        if (reports[c].standing != STANDING_UNSCRAPED &&
            milliseconds_of(values[c]) != roster->end - roster->start)
            reports[c].standing = STANDING_OTHER_LENGTH;

    read = read && read_metric(roster, client, METRIC_WINDOW_COMPLETE, "", values) == 0;
    for (uint32_t c = 0; read && c < count; c++)
        reports[c].complete = values[c] == 1;

    read = read && read_metric(roster, client, METRIC_WINDOW_INFLATED, "", values) == 0;
    for (uint32_t c = 0; read && c < count; c++)
        reports[c].flows_inflated = values[c] != 0;

    for (enum weight_kind weight = first; read && weight <= last; weight++) {
        read = read_metric(roster, client, METRIC_WINDOW_TOTAL, weight_names[weight], values) == 0;
        for (uint32_t c = 0; read && c < count; c++)
            reports[c].total.of[weight] = values[c];
    }
    free(values);
    return read ? 0 : -1;
}

char *roster_count_hosts(const struct roster *roster, struct window *window)
{
    static const char *const reasons[] = {
        [STANDING_UNSCRAPED] = "was not scraped while it showed the window",
        [STANDING_OTHER_LENGTH] = "has another --window",
        [STANDING_UNVERIFIED] = "has pairs in Prometheus that do not add up to its totals",
        [STANDING_PARTIAL] = "counted only part of the window",
    };
    struct {
        uint32_t whole;
        enum standing fault;
    } *tallies = allocate(roster->target_names.count, sizeof *tallies);

    for (uint32_t c = 0; c < roster->ids.count; c++)
        window->hosts += roster->reports[c].standing == STANDING_WHOLE;
    for (size_t i = 0; i < roster->sighting_count; i++) {
        struct target_sighting sighting = roster->sightings[i];
        enum standing standing = roster->reports[sighting.collector].standing;
        if (standing == STANDING_WHOLE)
            tallies[sighting.target].whole++;
        else if (standing > tallies[sighting.target].fault)
            tallies[sighting.target].fault = standing;
    }

    uint32_t example = RT_NONE;
    for (uint32_t target = 0; target < roster->target_names.count; target++) {
        uint32_t scraped = roster->targets[target].scraped, whole = tallies[target].whole;
        uint32_t missing = whole < scraped ? scraped - whole : tallies[target].fault != 0;
        window->hosts_missing += missing;
        if (missing && example == RT_NONE)
            example = target;
    }
    char *text = NULL;
    if (example != RT_NONE)
        text = format_text("%u of %u hosts reported; %s %s", window->hosts,
                           window->hosts + window->hosts_missing,
                           roster->target_names.text[example], reasons[tallies[example].fault]);
    free(tallies);
    return text;
}
