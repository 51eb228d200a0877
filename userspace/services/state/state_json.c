// SPDX-License-Identifier: MIT
#include "userspace/services/state/state_json.h"

#include "userspace/base/json.h"
#include "userspace/base/memory.h"
#include "userspace/model/demand.h"
#include "userspace/services/state/state_wiring.h"

#include <stdlib.h>
#include <string.h>

/* Enough for a double to come back the same. */
enum { ALL_DIGITS = 17 };

static void put_wholes(struct json *json, const char *key, const int64_t *values, size_t count)
{
    json_open_array(json, key);
    for (size_t i = 0; i < count; i++)
        json_put_whole(json, NULL, values[i]);
    json_close(json);
}

static int64_t *wholes_from_json(json_t *array)
{
    int64_t *values = allocate(json_array_size(array), sizeof *values);
    for (size_t i = 0; i < json_array_size(array); i++)
        values[i] = json_integer_value(json_array_get(array, i));
    return values;
}

static void put_timeline(struct json *json, const struct watch_state *state)
{
    json_open_array(json, "timeline");
    for (size_t i = 0; i < state->timeline_count; i++) {
        const struct timeline_entry *entry = &state->timeline[i];
        json_open_array(json, NULL);
        json_put_whole(json, NULL, entry->start);
        json_put_rounded(json, NULL, entry->mean_hops, ALL_DIGITS);
        json_put_rounded(json, NULL, entry->credit_share, ALL_DIGITS);
        json_put_whole(json, NULL, entry->links_changed);
        json_put_text(json, NULL, entry->reason);
        json_close(json);
    }
    json_close(json);
}

static void put_bookmark(struct json *json, const struct bookmark *bookmark)
{
    json_put_whole(json, "windows", bookmark->windows);
    json_put_whole(json, "last_start", bookmark->last_start);
    json_put_whole(json, "last_end", bookmark->last_end);
    json_put_whole(json, "scanned", bookmark->scanned);
    put_wholes(json, "recent_hosts", bookmark->recent_hosts, HOST_WINDOWS);
    json_open_array(json, "ledger");
    for (size_t i = 0; i < bookmark->ledger.count; i++) {
        const struct ledger_run *run = &bookmark->ledger.runs[i];
        put_wholes(json, NULL, (int64_t[]){run->key, run->first, run->last, run->step}, 4);
    }
    json_close(json);
    json_open_array(json, "parts");
    for (size_t i = 0; i < bookmark->part_count; i++)
        put_wholes(json, NULL,
                   (int64_t[]){bookmark->parts[i].start, bookmark->parts[i].fingerprint}, 2);
    json_close(json);
}

static bool timeline_from_json(json_t *timeline, struct watch_state *state)
{
    for (size_t i = 0; i < json_array_size(timeline); i++) {
        struct timeline_entry entry;
        json_int_t start, links_changed;
        if (json_unpack(json_array_get(timeline, i), "[IFFIs]", &start, &entry.mean_hops,
                        &entry.credit_share, &links_changed, &entry.reason) != 0)
            return false;
        entry.start = start;
        entry.links_changed = (uint32_t)links_changed;
        state_add_to_timeline(state, entry);
        /* The timeline ends with the last window, and so tells the bookmark the recent starts. */
        size_t window = (size_t)state->bookmark.windows - json_array_size(timeline) + i;
        state->bookmark.recent_starts[window % HOST_WINDOWS] = start;
    }
    return true;
}

static bool counted_from_json(json_t *ledger, json_t *parts, struct watch_state *state)
{
    for (size_t i = 0; i < json_array_size(ledger); i++) {
        json_int_t key, first, last, step;
        if (json_unpack(json_array_get(ledger, i), "[IIII]", &key, &first, &last, &step) != 0 ||
            !ledger_append_run(&state->bookmark.ledger,
                               (struct ledger_run){key, first, last, step}))
            return false;
    }
    for (size_t i = 0; i < json_array_size(parts); i++) {
        json_int_t start, fingerprint;
        if (json_unpack(json_array_get(parts, i), "[II]", &start, &fingerprint) != 0)
            return false;
        bookmark_add_part(&state->bookmark, (struct counted_part){start, fingerprint});
    }
    return true;
}

static bool lists_from_json(json_t *json, struct watch_state *state)
{
    json_t *racks, *hosts, *timeline, *ledger, *parts;
    if (json_unpack(json, "{so so so so so}", "racks", &racks, "recent_hosts", &hosts, "timeline",
                    &timeline, "ledger", &ledger, "parts", &parts) != 0)
        return false;
    for (size_t i = 0; i < HOST_WINDOWS; i++)
        state->bookmark.recent_hosts[i] = json_integer_value(json_array_get(hosts, i));
    return state_names_from_json(racks, &state->racks) && timeline_from_json(timeline, state) &&
           counted_from_json(ledger, parts, state);
}

void state_write_json(FILE *out, const struct watch_state *state)
{
    struct json *json = &(struct json){.out = out, .compact = true};
    json_open_object(json, NULL);
    json_put_whole(json, "k", state->k);
    json_put_text(json, "weight", weight_names[state->weight]);
    json_put_rounded(json, "late_weight", state->late_weight, ALL_DIGITS);
    json_put_rounded(json, "within", state->within, ALL_DIGITS);
    json_put_rounded(json, "other", state->other, ALL_DIGITS);
    json_put_rounded(json, "lost", state->lost, ALL_DIGITS);
    json_put_whole(json, "log_offset", state->log.offset);
    json_put_text(json, "log_tail", state->log.text ? state->log.text : "");
    state_put_names(json, "racks", &state->racks);
    state_put_wiring(json, "in_force", &state->in_force);
    state_put_wiring(json, "previous", &state->previous);
    put_wholes(json, "applied", state->applied.numbers, state->applied.count);
    put_wholes(json, "waiting", state->waiting.numbers, state->waiting.count);
    put_wholes(json, "silence", state->silence, state->silence_count);
    state_put_names(json, "retired", &state->retired);
    put_timeline(json, state);
    put_bookmark(json, &state->bookmark);
    json_close(json);
}

bool state_from_json(json_t *json, struct watch_state *state)
{
    int k;
    const char *weight, *log_tail;
    json_int_t windows, last_start, last_end, scanned, log_offset;
    if (json_unpack(json, "{si ss sI sI sI sI sF sF sF sF sI ss}", "k", &k, "weight", &weight,
                    "windows", &windows, "last_start", &last_start, "last_end", &last_end,
                    "scanned", &scanned, "late_weight", &state->late_weight, "within",
                    &state->within, "other", &state->other, "lost", &state->lost, "log_offset",
                    &log_offset, "log_tail", &log_tail) != 0)
        return false;
    state->k = (unsigned)k;
    while (state->weight < WEIGHT_KINDS && strcmp(weight_names[state->weight], weight) != 0)
        state->weight++;
    state->bookmark.windows = windows;
    state->bookmark.last_start = last_start;
    state->bookmark.last_end = last_end;
    state->bookmark.scanned = scanned;
    state->log = (struct log_tail){log_offset, copy_text(log_tail)};
    return state->weight < WEIGHT_KINDS && windows >= 0 && log_offset >= 0 &&
           lists_from_json(json, state);
}

static void name_first_racks(struct wiring *wiring, const struct names *racks)
{
    for (uint32_t rack = 0; rack < rt_wiring_racks(wiring->graph) && rack < racks->count; rack++)
        names_add(&wiring->racks, racks->text[rack]);
}

/* It had only bare trees, over the first of the racks, and no port numbers. */
static bool wirings_from_version_1(json_t *json, struct watch_state *state)
{
    int routing_based;
    const char *algorithm;
    json_t *previous;
    if (json_unpack(json, "{ss sb so}", "algorithm", &algorithm, "routing_based", &routing_based,
                    "previous", &previous) != 0)
        return false;
    struct wiring *in_force = &state->in_force;
    snprintf(in_force->algorithm, sizeof in_force->algorithm, "%s", algorithm);
    in_force->routing_based = routing_based;
    require_ok(rt_wiring_copy(rt_controller_wiring(state->controller), &in_force->graph));
    name_first_racks(in_force, &state->racks);
    if (json_is_null(previous))
        return true;
    state->previous.graph = state_graph_from_json(previous, state->k, NULL);
    if (!state->previous.graph)
        return false;
    name_first_racks(&state->previous, &state->racks);
    return state->previous.racks.count == rt_wiring_racks(state->previous.graph);
}

bool state_wirings_from_json(json_t *json, unsigned long version, struct watch_state *state)
{
    state->in_force.weight = state->weight;
    if (version == 1)
        return wirings_from_version_1(json, state);
    json_t *in_force, *previous, *silence, *retired;
    if (json_unpack(json, "{so so so so}", "in_force", &in_force, "previous", &previous, "silence",
                    &silence, "retired", &retired) != 0 ||
        json_array_size(silence) > state->racks.count)
        return false;
    state->silence_count = (uint32_t)json_array_size(silence);
    state->silence = wholes_from_json(silence);
    json_t *applied = json_object_get(json, "applied"), *waiting = json_object_get(json, "waiting");
    state->applied = (struct sketch){wholes_from_json(applied), json_array_size(applied)};
    state->waiting = (struct sketch){wholes_from_json(waiting), json_array_size(waiting)};
    const struct rt_wiring *graph = rt_controller_wiring(state->controller);
    return state_names_from_json(retired, &state->retired) &&
           state_wiring_from_json(previous, &state->previous) &&
           state_wiring_from_json(in_force, &state->in_force) && state->in_force.graph &&
           rt_wiring_changes(state->in_force.graph, graph) == 0;
}
