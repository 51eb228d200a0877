// SPDX-License-Identifier: MIT
/* The report for a person at a terminal: the verdict, the changes, the wiring. */
#include "userspace/base/escape.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/formats/report/formats.h"
#include "userspace/formats/report/outline.h"
#include "userspace/formats/topology/steps.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LINE_WIDTH = 80, TERMINAL_ROWS = 150, DEEPEST_INDENT = 24 };

/* More would scroll the verdict out of sight. Files and pipes get everything. */
static uint32_t row_limit(FILE *out)
{
    return isatty(fileno(out)) ? TERMINAL_ROWS : UINT32_MAX;
}

/* Nothing for NULL. */
static void write_wrapped(FILE *out, const char *text)
{
    char *copy = text ? copy_text(text) : NULL;
    for (char *line = copy, *space; line; line = space ? space + 1 : NULL) {
        space = strlen(line) > LINE_WIDTH ? memrchr(line, ' ', LINE_WIDTH + 1) : NULL;
        if (space)
            *space = '\0';
        escape_terminal(out, line);
        fputc('\n', out);
    }
    free(copy);
}

static void write_link(FILE *out, const struct wiring *wiring, struct rt_link link)
{
    escape_terminal(out, wiring->racks.text[link.a]);
    fputs(" -- ", out);
    escape_terminal(out, wiring->racks.text[link.b]);
}

static void write_verdict(FILE *out, const struct assessment *assessment)
{
    if (assessment->left_out) {
        write_wrapped(out, assessment->left_out);
        fputc('\n', out);
    }
    escape_terminal(out, assessment->subject);
    fprintf(out, "\n\n  %-18s  %9s  %16s\n", "", "mean hops", "cost");
    for (size_t i = 0; i < assessment->standing_count; i++) {
        const struct standing *standing = &assessment->standings[i];
        fprintf(out, "  %-18s  %9.3f  %16s\n", standing->label,
                mean_hops(assessment, standing->cost),
                amount_text(assessment, standing->cost).text);
    }
    fputc('\n', out);
    write_wrapped(out, assessment->verdict);
}

static void write_traffic(FILE *out, const struct assessment *assessment)
{
    fprintf(out, "\nTraffic in %s:", assessment->unit);
    for (size_t i = 0; i < PORTIONS; i++)
        if (i == 0 || assessment->portions[i].weight > 0)
            fprintf(out, "%s %s %s", i ? "," : "",
                    number_amount(assessment->portions[i].weight, assessment->traffic).text,
                    assessment->portions[i].label);
    fputc('\n', out);

    if (!assessment->busiest)
        return;
    fputs("Busiest link: ", out);
    write_link(out, assessment->report->wiring, assessment->busiest->ends);
    rt_weight load = assessment->busiest->load;
    fprintf(out, " carries %s (%s of the traffic between racks)\n",
            amount_text(assessment, load).text, load_text(assessment, load).text);
    write_wrapped(out, assessment->load);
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

static void write_tradeoffs(FILE *out, const struct assessment *assessment)
{
    const struct report *report = assessment->report;
    if (report->tradeoff_count > 0)
        fprintf(out, "\nWhat fewer changes would save (--max-changes):\n  %9s  %9s  %16s\n",
                "changes", "mean hops", "saving");
    for (size_t i = 0; i < report->tradeoff_count; i++) {
        const struct tradeoff *row = &report->tradeoffs[i];
        fprintf(out, "  %9u  %9.3f  %16s  %6s%s\n", row->changes, mean_hops(assessment, row->cost),
                amount_text(assessment, row->saving).text,
                number_percent(share_of(row->saving, assessment->current_cost)).text,
                row->bridges > assessment->failure.bridges ? "  a cut link can split it" : "");
    }
}

static void write_changes(FILE *out, const struct assessment *assessment)
{
    const struct change *change = &assessment->change;
    fputc('\n', out);
    write_wrapped(out, assessment->gain.full);
    if (change->added.count + change->removed.count + change->renumbered_racks == 0)
        return;
    write_wrapped(out, assessment->work.full);
    write_tradeoffs(out, assessment);
    fputc('\n', out);
    if (change->rewiring)
        steps_write_text(out, change->rewiring, row_limit(out));
    if (!change->rewiring || change->rewiring->missing_count > 0) {
        write_link_list(out, "add", change->to, &change->added);
        write_link_list(out, "remove", change->from, &change->removed);
    }
}

static void write_load(FILE *out, const struct assessment *assessment,
                       const struct assessed_link *link)
{
    fprintf(out, "  %s%s", amount_text(assessment, link->load).text,
            link->added ? "  new link" : "");
}

static void write_rack(FILE *out, const struct assessment *assessment,
                       const struct outline_row *row)
{
    const struct rt_tree *tree = assessment->tree;
    uint32_t depth = rt_tree_depth(tree, row->rack);
    escape_terminal(out, assessment->names[row->rack]);
    fprintf(out, " [%u]", rt_tree_identifier(tree, row->rack));
    if (depth > 0)
        write_load(out, assessment, assessment->above[row->rack]);
    if (depth > DEEPEST_INDENT)
        fprintf(out, "  under [%u]", rt_tree_identifier(tree, rt_tree_parent(tree, row->rack)));
    if (row->folded)
        fprintf(out, "  and %s below", number_grouped(row->folded).text);
    fputc('\n', out);
}

static void write_tree(FILE *out, const struct assessment *assessment)
{
    uint32_t count;
    struct outline_row *rows = outline_tree(assessment->tree, row_limit(out), &count);
    if (count > 0)
        fprintf(out, "\nThe tree, with each rack's [identifier] and the %s on the link above it:\n",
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

static void write_shortcuts(FILE *out, const struct assessment *assessment)
{
    size_t count = wiring_shortcut_count(assessment->report->wiring), shown = 0;
    if (count > 0)
        fprintf(out, "\nThe shortcuts, with the %s on each:\n", assessment->unit);
    for (size_t i = 0, most = row_limit(out); i < assessment->link_count && shown < most; i++) {
        if (!assessment->links[i].shortcut)
            continue;
        fputs("  ", out);
        write_link(out, assessment->report->wiring, assessment->links[i].ends);
        write_load(out, assessment, &assessment->links[i]);
        fputc('\n', out);
        shown++;
    }
    if (shown < count)
        fprintf(out, "  %s more; -o FILE lists them all\n", number_grouped(count - shown).text);
}

void write_text(FILE *out, const struct assessment *assessment)
{
    write_verdict(out, assessment);
    write_traffic(out, assessment);
    write_wrapped(out, assessment->risk.full);
    if (assessment->idle)
        fprintf(out, "%s\n", assessment->idle);
    if (assessment->report->current)
        write_changes(out, assessment);
    if (!assessment->report->only_priced) {
        write_tree(out, assessment);
        write_shortcuts(out, assessment);
    }
}
