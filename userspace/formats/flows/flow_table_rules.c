// SPDX-License-Identifier: MIT
#include "userspace/formats/flows/flow_table_rules.h"

#include "userspace/base/number.h"

#include <string.h>

static const struct row_rule rejecting_actions = {
    .values =
        "reject rejected deny denied drop dropped block blocked discard discarded refuse "
        "refused dropicmp droppacket dropallpackets resetboth resetclient resetserver blockip "
        "blockwithreset flowdenied",
    .effect = RULE_REJECTED};

static void apply(struct row_filter *filter, const struct row_rule *rule, size_t column)
{
    if (column != NO_COLUMN)
        filter->rules[filter->count++] = (struct applied_rule){.rule = rule, .column = column};
}

void filter_plan(struct row_filter *filter, const struct column_search *search,
                 const struct flow_columns *columns)
{
    filter->count = 0;
    for (size_t i = 0; i < PRODUCER_RULES; i++) {
        const struct row_rule *rule = &columns->producer->rules[i];
        if (rule->effect != RULE_REJECTED || !search->choices[ROLE_ACTION].kind)
            apply(filter, rule, heading_index_find(&search->headings.all, rule->headings, NULL));
    }
    apply(filter, &rejecting_actions, columns->of[ROLE_ACTION]);
}

static bool rule_drops(struct applied_rule *applied, struct field field)
{
    if (!field.length || field.length >= sizeof applied->last[0].text)
        return false;
    for (size_t drops = 0; drops < 2; drops++)
        if (memcmp(applied->last[drops].text, field.text, field.length + 1) == 0)
            return drops;
    bool listed = heading_rank(heading_key(field.text).text, applied->rule->values) != NO_COLUMN;
    bool drops = listed != (applied->rule->effect == RULE_ONLY);
    memcpy(applied->last[drops].text, field.text, field.length + 1);
    return drops;
}

bool filter_drops(struct row_filter *filter, const struct record *row)
{
    for (struct applied_rule *at = filter->rules; at < filter->rules + filter->count; at++) {
        if (!rule_drops(at, record_field(row, at->column)))
            continue;
        size_t effect = at->rule->effect == RULE_ONLY ? RULE_NO_FLOW : at->rule->effect;
        if (filter->left_out[effect].rows++ == 0)
            filter->left_out[effect].first_line = row->line;
        return true;
    }
    return false;
}

bool filter_uses(const struct row_filter *filter, size_t column)
{
    for (size_t i = 0; i < filter->count; i++)
        if (filter->rules[i].column == column)
            return true;
    return false;
}

void filter_report(const struct row_filter *filter, const struct table *table, bool counted)
{
    static const char *const reasons[] = {
        [RULE_NO_FLOW] = "of other kinds than flows, from this one on",
        [RULE_REJECTED] =
            "of flows that were rejected or dropped, from this one on: to count them, "
            "give --columns action=none",
        [RULE_INTERIM] = "with the running totals of open sessions, from this one on: a session "
                         "counts when its end is logged",
    };
    for (size_t effect = RULE_NO_FLOW; effect <= RULE_INTERIM; effect++) {
        uint64_t rows = filter->left_out[effect].rows;
        if (rows)
            message_say(effect == RULE_NO_FLOW && counted ? MESSAGE_DETAIL : MESSAGE_WARNING,
                        "%s:%" PRIu64 ": left out %s row%s %s", table->text.name,
                        filter->left_out[effect].first_line, number_grouped((rt_weight)rows).text,
                        plural(rows), reasons[effect]);
    }
}
