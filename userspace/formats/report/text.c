// SPDX-License-Identifier: MIT
/* The report for a person at a terminal: the verdict, the changes, the wiring. */
#include "userspace/base/escape.h"
#include "userspace/base/number.h"
#include "userspace/formats/report/formats.h"
#include "userspace/formats/report/outline.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LINE_WIDTH = 80, TERMINAL_ROWS = 150, DEEPEST_INDENT = 24 };

/* More would scroll the verdict out of sight. Files and pipes get everything. */
static uint32_t row_limit(FILE *out)
{
    return isatty(fileno(out)) ? TERMINAL_ROWS : UINT32_MAX;
}

static void write_wrapped(FILE *out, const char *text)
{
    while (strlen(text) > LINE_WIDTH) {
        const char *space = memrchr(text, ' ', LINE_WIDTH + 1);
        if (!space)
            break;
        fprintf(out, "%.*s\n", (int)(space - text), text);
        text = space + 1;
    }
    fprintf(out, "%s\n", text);
}

static void write_link(FILE *out, const struct wiring *wiring, struct rt_link link)
{
    escape_terminal(out, wiring->racks.text[link.a]);
    fputs(" -- ", out);
    escape_terminal(out, wiring->racks.text[link.b]);
}

static void write_verdict(FILE *out, const struct assessment *assessment)
{
    escape_terminal(out, assessment->subject);
    fprintf(out, "\n\n  %-16s  %9s  %16s\n", "", "mean hops", "cost");
    for (size_t i = 0; i < assessment->standing_count; i++) {
        const struct standing *standing = &assessment->standings[i];
        fprintf(out, "  %-16s  %9.3f  %16s\n", standing->label,
                mean_hops(assessment, standing->cost), number_grouped(standing->cost).text);
    }
    fputc('\n', out);
    write_wrapped(out, assessment->optimality);

    fprintf(out, "\nTraffic in %s:", assessment->unit);
    for (size_t i = 0; i < PORTIONS; i++)
        if (i == 0 || assessment->portions[i].weight > 0)
            fprintf(out, "%s %s %s", i ? "," : "",
                    number_grouped(assessment->portions[i].weight).text,
                    assessment->portions[i].label);
    fputc('\n', out);

    if (!assessment->busiest)
        return;
    fputs("Busiest link: ", out);
    write_link(out, assessment->report->wiring, assessment->busiest->ends);
    fprintf(out, " carries %s (%.1f%% of the traffic between racks)\n",
            number_grouped(assessment->busiest->load).text,
            100 * share_of(assessment->busiest->load, assessment->portions[0].weight));
}

static void write_link_list(FILE *out, const char *action, const struct wiring *wiring,
                            const struct link_set *set)
{
    const struct rt_link *links = rt_wiring_links(wiring->graph, &(size_t){0});
    size_t count = set->count;
    size_t shown = count < row_limit(out) ? count : row_limit(out);
    for (size_t i = 0; i < shown; i++) {
        fprintf(out, "  %-8s", action);
        write_link(out, wiring, links[set->positions[i]]);
        fputc('\n', out);
    }
    if (shown < count)
        fprintf(out, "  %-8s%zu more; -o FILE lists them all\n", action, count - shown);
}

static void write_changes(FILE *out, const struct assessment *assessment)
{
    const struct report *report = assessment->report;
    fputc('\n', out);
    write_wrapped(out, assessment->gain);
    if (assessment->change.new_racks)
        fprintf(out, "New racks: %s\n", number_grouped(assessment->change.new_racks).text);
    if (assessment->change.renumbered_racks)
        fprintf(out, "Identifiers that change: %s\n",
                number_grouped(assessment->change.renumbered_racks).text);
    write_link_list(out, "remove", report->current, &assessment->change.removed);
    write_link_list(out, "add", report->wiring, &assessment->change.added);

    if (report->tradeoff_count > 0)
        fprintf(out, "\nWhat fewer changes would save:\n  %9s  %9s  %16s\n", "changes", "mean hops",
                "saving");
    for (size_t i = 0; i < report->tradeoff_count; i++) {
        const struct tradeoff *row = &report->tradeoffs[i];
        fprintf(out, "  %9u  %9.3f  %16s  %5.1f%%\n", row->changes,
                mean_hops(assessment, row->cost), number_grouped(row->saving).text,
                100 * share_of(row->saving, assessment->current_cost));
    }
}

static void write_rack(FILE *out, const struct assessment *assessment,
                       const struct outline_row *row)
{
    const struct rt_tree *tree = assessment->tree;
    uint32_t depth = rt_tree_depth(tree, row->rack);
    escape_terminal(out, assessment->names[row->rack]);
    fprintf(out, " [%u]", rt_tree_identifier(tree, row->rack));
    if (depth > 0)
        fprintf(out, "  %s", number_grouped(assessment->above[row->rack]->load).text);
    if (depth > 0 && assessment->above[row->rack]->added)
        fputs("  new link", out);
    if (depth > DEEPEST_INDENT)
        fprintf(out, "  under [%u]", rt_tree_identifier(tree, rt_tree_parent(tree, row->rack)));
    if (row->folded)
        fprintf(out, "  and %s below", number_grouped(row->folded).text);
    fputc('\n', out);
}

static void write_wiring(FILE *out, const struct assessment *assessment)
{
    uint32_t count;
    struct outline_row *rows = outline_tree(assessment->tree, row_limit(out), &count);
    if (count > 0)
        fprintf(out, "\nWiring: rack [identifier], and the %s on the link above it\n",
                assessment->unit);
    bool more_follow[DEEPEST_INDENT + 1] = {false};
    for (uint32_t i = 0; i < count; i++) {
        uint32_t depth = rt_tree_depth(assessment->tree, rows[i].rack);
        if (depth <= DEEPEST_INDENT)
            more_follow[depth] = !rows[i].last;
        fputs("  ", out);
        for (uint32_t level = 1; level < depth && level <= DEEPEST_INDENT; level++)
            fputs(more_follow[level] ? "│  " : "   ", out);
        if (depth > 0 && depth <= DEEPEST_INDENT)
            fputs(rows[i].last ? "└─ " : "├─ ", out);
        write_rack(out, assessment, &rows[i]);
    }
    if (count < rt_tree_racks(assessment->tree))
        fputs("Subtrees are folded on a terminal; -o FILE writes them all.\n", out);
    free(rows);
}

void write_text(FILE *out, const struct assessment *assessment)
{
    write_verdict(out, assessment);
    if (assessment->gain)
        write_changes(out, assessment);
    if (!assessment->report->without_wiring)
        write_wiring(out, assessment);
}
