// SPDX-License-Identifier: MIT
#include "userspace/services/state/state_json.h"

#include "userspace/base/json.h"
#include "userspace/base/memory.h"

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

static void put_previous(struct json *json, const struct rt_tree *tree)
{
    if (!tree) {
        json_put_text(json, "previous", NULL);
        return;
    }
    json_open_array(json, "previous");
    for (uint32_t rack = 0; rack < rt_tree_racks(tree); rack++) {
        json_put_whole(json, NULL, rt_tree_parent(tree, rack));
        json_put_whole(json, NULL, rt_tree_identifier(tree, rack));
    }
    json_close(json);
}

static bool tree_from_json(json_t *json, struct watch_state *state)
{
    if (json_is_null(json))
        return true;
    size_t racks = json_array_size(json) / 2;
    if (racks > state->racks.count)
        return false;
    uint32_t *parents = allocate(2 * racks, sizeof *parents);
    for (size_t rack = 0; rack < racks; rack++) {
        parents[rack] = (uint32_t)json_integer_value(json_array_get(json, 2 * rack));
        parents[racks + rack] = (uint32_t)json_integer_value(json_array_get(json, 2 * rack + 1));
    }
    rt_status status =
        rt_tree_new((uint32_t)racks, state->k, parents, parents + racks, &state->previous);
    free(parents);
    return status == RT_OK;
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

static bool racks_from_json(json_t *racks, struct watch_state *state)
{
    for (size_t i = 0; i < json_array_size(racks); i++) {
        const char *name = json_string_value(json_array_get(racks, i));
        if (!name || names_add(&state->racks, name) != i)
            return false;
    }
    return true;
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
    json_t *racks, *previous, *hosts, *timeline, *ledger, *parts;
    if (json_unpack(json, "{so so so so so so}", "racks", &racks, "previous", &previous,
                    "recent_hosts", &hosts, "timeline", &timeline, "ledger", &ledger, "parts",
                    &parts) != 0)
        return false;
    for (size_t i = 0; i < HOST_WINDOWS; i++)
        state->bookmark.recent_hosts[i] = json_integer_value(json_array_get(hosts, i));
    return racks_from_json(racks, state) && tree_from_json(previous, state) &&
           timeline_from_json(timeline, state) && counted_from_json(ledger, parts, state);
}

void state_write_json(FILE *out, const struct watch_state *state)
{
    struct json *json = &(struct json){.out = out, .compact = true};
    json_open_object(json, NULL);
    json_put_whole(json, "k", state->k);
    json_put_text(json, "weight", weight_names[state->weight]);
    json_put_text(json, "algorithm", state->algorithm);
    json_put_flag(json, "routing_based", state->routing_based);
    json_put_rounded(json, "late_weight", state->late_weight, ALL_DIGITS);
    json_put_rounded(json, "within", state->within, ALL_DIGITS);
    json_put_rounded(json, "other", state->other, ALL_DIGITS);
    json_put_rounded(json, "lost", state->lost, ALL_DIGITS);
    json_put_whole(json, "log_offset", state->log.offset);
    json_put_text(json, "log_tail", state->log.text ? state->log.text : "");
    json_open_array(json, "racks");
    for (uint32_t i = 0; i < state->racks.count; i++)
        json_put_text(json, NULL, state->racks.text[i]);
    json_close(json);
    put_previous(json, state->previous);
    put_timeline(json, state);
    put_bookmark(json, &state->bookmark);
    json_close(json);
}

bool state_from_json(json_t *json, struct watch_state *state)
{
    int k, routing_based;
    const char *weight, *algorithm, *log_tail;
    json_int_t windows, last_start, last_end, scanned, log_offset;
    if (json_unpack(json, "{si ss ss sb sI sI sI sI sF sF sF sF sI ss}", "k", &k, "weight", &weight,
                    "algorithm", &algorithm, "routing_based", &routing_based, "windows", &windows,
                    "last_start", &last_start, "last_end", &last_end, "scanned", &scanned,
                    "late_weight", &state->late_weight, "within", &state->within, "other",
                    &state->other, "lost", &state->lost, "log_offset", &log_offset, "log_tail",
                    &log_tail) != 0)
        return false;
    state->k = (unsigned)k;
    while (state->weight < WEIGHT_KINDS && strcmp(weight_names[state->weight], weight) != 0)
        state->weight++;
    snprintf(state->algorithm, sizeof state->algorithm, "%s", algorithm);
    state->routing_based = routing_based;
    state->bookmark.windows = windows;
    state->bookmark.last_start = last_start;
    state->bookmark.last_end = last_end;
    state->bookmark.scanned = scanned;
    state->log = (struct log_tail){log_offset, copy_text(log_tail)};
    return state->weight < WEIGHT_KINDS && windows >= 0 && log_offset >= 0 &&
           lists_from_json(json, state);
}
