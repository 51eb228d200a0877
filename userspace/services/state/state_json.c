// SPDX-License-Identifier: MIT
#include "userspace/services/state/state_json.h"

#include "userspace/base/memory.h"

#include <stdlib.h>
#include <string.h>

/* jansson's variadic calls take json_int_t, which is not the same type as int64_t. */
#define WHOLE(value) ((json_int_t)(value))

static json_t *present(json_t *json)
{
    if (!json)
        out_of_memory();
    return json;
}

static void append(json_t *array, json_t *item)
{
    if (json_array_append_new(array, item) != 0)
        out_of_memory();
}

static json_t *tree_to_json(const struct rt_tree *tree)
{
    if (!tree)
        return json_null();
    json_t *racks = json_array();
    for (uint32_t rack = 0; rack < rt_tree_racks(tree); rack++) {
        append(racks, json_integer(rt_tree_parent(tree, rack)));
        append(racks, json_integer(rt_tree_identifier(tree, rack)));
    }
    return racks;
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

static json_t *lists_to_json(const struct watch_state *state)
{
    json_t *racks = json_array(), *hosts = json_array(), *timeline = json_array();
    json_t *ledger = json_array(), *parts = json_array();
    for (uint32_t i = 0; i < state->racks.count; i++)
        append(racks, json_string(state->racks.text[i]));
    for (size_t i = 0; i < HOST_WINDOWS; i++)
        append(hosts, json_integer(state->bookmark.recent_hosts[i]));
    for (size_t i = 0; i < state->timeline_count; i++) {
        const struct timeline_entry *entry = &state->timeline[i];
        append(timeline,
               json_pack("[IffIs]", WHOLE(entry->start), entry->mean_hops, entry->credit_share,
                         WHOLE(entry->links_changed), entry->reason));
    }
    for (size_t i = 0; i < state->bookmark.ledger.count; i++) {
        const struct ledger_run *run = &state->bookmark.ledger.runs[i];
        append(ledger, json_pack("[IIII]", WHOLE(run->key), WHOLE(run->first), WHOLE(run->last),
                                 WHOLE(run->step)));
    }
    for (size_t i = 0; i < state->bookmark.part_count; i++)
        append(parts, json_pack("[II]", WHOLE(state->bookmark.parts[i].start),
                                WHOLE(state->bookmark.parts[i].fingerprint)));
    return json_pack("{so so so so so so}", "racks", racks, "previous",
                     tree_to_json(state->previous), "recent_hosts", hosts, "timeline", timeline,
                     "ledger", ledger, "parts", parts);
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

json_t *state_to_json(const struct watch_state *state)
{
    json_t *json = present(
        json_pack("{si ss ss sb sI sI sI sI sf sf sf sf sI ss}", "k", (int)state->k, "weight",
                  weight_names[state->weight], "algorithm", state->algorithm, "routing_based",
                  state->routing_based, "windows", WHOLE(state->bookmark.windows), "last_start",
                  WHOLE(state->bookmark.last_start), "last_end", WHOLE(state->bookmark.last_end),
                  "scanned", WHOLE(state->bookmark.scanned), "late_weight", state->late_weight,
                  "within", state->within, "other", state->other, "lost", state->lost, "log_offset",
                  WHOLE(state->log.offset), "log_tail", state->log.text ? state->log.text : ""));
    if (json_object_update_new(json, lists_to_json(state)) != 0)
        out_of_memory();
    return json;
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
