// SPDX-License-Identifier: MIT
#include "userspace/formats/flows/flow_table_sighting.h"

#include "userspace/base/number.h"

#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

static bool files_are_observers(const struct flow_columns *columns,
                                const struct flow_history *history)
{
    return history->several_files && columns_have(columns, ROLE_SRC_PORT) &&
           (columns_have(columns, ROLE_TIME) || columns_have(columns, ROLE_LAST));
}

bool sighting_is_possible(const struct flow_columns *columns, const struct flow_history *history)
{
    return columns_have(columns, ROLE_EXPORTER) || columns_have(columns, ROLE_SIDE) ||
           files_are_observers(columns, history);
}

static uint64_t hash_field(uint64_t seed, struct field field)
{
    return XXH3_64bits_withSeed(field.text, field.length, seed);
}

/* Collectors write zeros for an exporter that they do not know. */
static bool names_nobody(struct field field)
{
    return !field.text[strspn(field.text, "0.:-")];
}

bool sighting_of_row(const struct table *table, const struct flow_columns *columns,
                     struct flow_history *history, const struct field ends[2], bool reply,
                     const struct counts *counts, struct lifetime life,
                     struct flow_sighting *sighting)
{
    const struct record *row = &table->row;
    struct field exporter = record_field(row, columns->of[ROLE_EXPORTER]);
    struct field side = record_field(row, columns->of[ROLE_SIDE]);
    uint64_t flow = hash_field(0, record_field(row, columns->of[ROLE_PROTOCOL]));
    for (size_t i = 0; i < 2; i++) {
        size_t end = reply ? 1 - i : i;
        flow = hash_field(hash_field(flow, ends[end]),
                          record_field(row, columns->of[end ? ROLE_DST_PORT : ROLE_SRC_PORT]));
    }
    history->portless |= !columns_have(columns, ROLE_SRC_PORT);
    if (!names_nobody(exporter) || !names_nobody(side) || !files_are_observers(columns, history)) {
        *sighting = (struct flow_sighting){flow, hash_field(hash_field(0, exporter), side),
                                           life.first / (60 * SECOND), life.last / (60 * SECOND)};
        return exporter.length || side.length;
    }
    /* Two files may as well be two hours of one exporter, with a flow that goes on. So only the
     * same counts from the same second are a duplicate. */
    for (size_t kind = 0; kind < WEIGHT_KINDS; kind++) {
        double count = (double)counts->of[kind];
        flow = XXH3_64bits_withSeed(&count, sizeof count, flow);
    }
    *sighting = (struct flow_sighting){flow, rt_mix(history->tables), life.first / SECOND,
                                       life.first / SECOND};
    return true;
}
