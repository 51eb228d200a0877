// SPDX-License-Identifier: MIT
#include "userspace/formats/topology/steps.h"

#include "userspace/base/escape.h"
#include "userspace/base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_PORTS_NAMED = 8 };

static const char *const actions[] = {[RT_ADD] = "add", [RT_REMOVE] = "remove"};

static size_t end_of_group(const struct rewiring *rewiring, size_t first)
{
    size_t end = first;
    while (end < rewiring->step_count && rewiring->steps[end].group == rewiring->steps[first].group)
        end++;
    return end;
}

static void put_step(struct json *json, const struct rewiring *rewiring, const struct rt_step *step)
{
    json_break(json);
    json_open_object(json, NULL);
    json_put_text(json, "action", actions[step->action]);
    json_put_text(json, "a", rewiring->names[step->link.a]);
    json_put_whole(json, "a_port", step->ports.a);
    json_put_text(json, "b", rewiring->names[step->link.b]);
    json_put_whole(json, "b_port", step->ports.b);
    json_put_flag(json, "temporary", step->temporary);
    json_put_whole(json, "group", step->group + 1);
    json_close(json);
}

static void put_stages(struct json *json, const struct rewiring *rewiring)
{
    json_break(json);
    json_open_array(json, "stages");
    size_t done = 0;
    for (uint32_t group = 0; group <= rewiring->groups; group++) {
        const struct rt_stage *stage = &rewiring->stages[group];
        json_break(json);
        json_open_object(json, NULL);
        json_put_whole(json, "after_group", group);
        json_put_whole(json, "after_step", (int64_t)done);
        json_put_rounded(json, "mean_hops", stage->cost < 0 ? NAN : stage->cost / rewiring->traffic,
                         9);
        json_put_rounded(json, "busiest_share",
                         stage->busiest < 0 ? NAN : stage->busiest / rewiring->traffic, 9);
        json_close(json);
        done = end_of_group(rewiring, done);
    }
    json_close(json);
}

static void put_missing_ports(struct json *json, const struct rewiring *rewiring)
{
    json_open_array(json, "missing_ports");
    for (size_t i = 0; i < rewiring->missing_count; i++) {
        json_open_object(json, NULL);
        json_put_text(json, "rack", rewiring->names[rewiring->missing[i].rack]);
        json_put_whole(json, "port", rewiring->missing[i].number);
        json_close(json);
    }
    json_close(json);
}

void steps_put_json(struct json *json, const struct rewiring *rewiring)
{
    if (rewiring->missing_count) {
        json_put_text(json, "steps", NULL);
        put_missing_ports(json, rewiring);
        return;
    }
    json_open_array(json, "steps");
    for (size_t i = 0; i < rewiring->step_count; i++)
        put_step(json, rewiring, &rewiring->steps[i]);
    json_close(json);
    if (rewiring->stages)
        put_stages(json, rewiring);
}

char *steps_missing_ports(const struct rewiring *rewiring)
{
    assert(rewiring->missing_count > 0);
    char *text = copy_text("no safe order was found that keeps the racks connected: add");
    for (size_t i = 0; i < rewiring->missing_count && i <= MOST_PORTS_NAMED; i++) {
        const struct rt_port *port = &rewiring->missing[i];
        char *longer = i == MOST_PORTS_NAMED
                           ? format_text("%s and %zu more", text, rewiring->missing_count - i)
                           : format_text("%s%s port %u to %s", text, i ? "," : "", port->number,
                                         rewiring->names[port->rack]);
        free(text);
        text = longer;
    }
    return text;
}

static void write_stage(FILE *out, const struct rewiring *rewiring, uint32_t group)
{
    if (!rewiring->stages || rewiring->stages[group].cost < 0)
        return;
    const struct rt_stage *stage = &rewiring->stages[group];
    fprintf(out, "  %s %.3f mean hops", group ? "       then" : "At first",
            stage->cost / rewiring->traffic);
    if (stage->busiest >= 0)
        fprintf(out, ", and %.1f%% of the traffic on the busiest link",
                100 * stage->busiest / rewiring->traffic);
    fputc('\n', out);
}

static void write_step(FILE *out, const struct rewiring *rewiring, size_t index)
{
    const struct rt_step *step = &rewiring->steps[index];
    fprintf(out, "  %4zu.  %-8s", index + 1, actions[step->action]);
    escape_terminal(out, rewiring->names[step->link.a]);
    fprintf(out, " port %u -- ", step->ports.a);
    escape_terminal(out, rewiring->names[step->link.b]);
    fprintf(out, " port %u%s\n", step->ports.b, step->temporary ? "  (temporary)" : "");
}

void steps_write_text(FILE *out, const struct rewiring *rewiring, size_t most)
{
    size_t count = rewiring->step_count, at = 0;
    if (rewiring->missing_count) {
        char *reason = steps_missing_ports(rewiring);
        fputs("There are no steps, because ", out);
        escape_terminal(out, reason);
        fputs(".\n", out);
        free(reason);
        return;
    }
    if (count == 0)
        return;
    fprintf(out,
            "%s step%s in %u group%s. Take the groups in order, and the steps of a group in any\n"
            "order or at once. The racks stay connected throughout.\n",
            number_grouped(count).text, plural(count), rewiring->groups, plural(rewiring->groups));
    write_stage(out, rewiring, 0);
    for (uint32_t group = 1; at < count && at < most; group++) {
        size_t end = end_of_group(rewiring, at);
        fprintf(out, "  Group %u\n", group);
        for (; at < end && at < most; at++)
            write_step(out, rewiring, at);
        if (at == end)
            write_stage(out, rewiring, group);
    }
    if (at < count)
        fprintf(out, "  %s more steps; -o FILE lists them all\n", number_grouped(count - at).text);
}
