// SPDX-License-Identifier: MIT
/* The report as one page. The verdict is markup, so that it shows where scripts do not run, as in a
 * mail preview; the scripts in assets/ draw the rest from the data. */
#include "userspace/base/escape.h"
#include "userspace/base/number.h"
#include "userspace/formats/report/formats.h"
#include "userspace/formats/report/page.h"

#include <math.h>

EMBED_TEXT(report_sections, "userspace/formats/report/assets/report.html");
EMBED_TEXT(report_wiring_script, "userspace/formats/report/assets/wiring.js");
EMBED_TEXT(report_tree_script, "userspace/formats/report/assets/tree.js");
EMBED_TEXT(report_heat_map_script, "userspace/formats/report/assets/heat_map.js");
EMBED_TEXT(report_script, "userspace/formats/report/assets/report.js");

/* Nothing for NULL. */
static void write_paragraph(FILE *out, const char *class, const char *text)
{
    if (!text)
        return;
    fprintf(out, "<p class=\"%s\">", class);
    escape_markup(out, text);
    fputs("</p>\n", out);
}

static void write_bar(FILE *out, double share)
{
    fprintf(out, "<td class=\"bar\"><span style=\"width: %.1f%%\"></span></td></tr>\n",
            100 * share);
}

static void write_standings(FILE *out, const struct assessment *assessment)
{
    rt_weight worst = 0;
    for (size_t i = 0; i < assessment->standing_count; i++)
        worst = assessment->standings[i].cost > worst ? assessment->standings[i].cost : worst;
    fputs("<table id=\"standings\"><tr><th><th class=\"number\">mean hops<th "
          "class=\"number\">cost<th></tr>\n",
          out);
    for (size_t i = 0; i < assessment->standing_count; i++) {
        const struct standing *row = &assessment->standings[i];
        fprintf(out, "<tr class=\"is-%s\"><td>%s<td class=\"number\">%.3f<td class=\"number\">%s",
                row->key, row->label, mean_hops(assessment, row->cost),
                amount_text(assessment, row->cost).text);
        write_bar(out, share_of(row->cost, worst));
    }
    fputs("</table>\n", out);
}

static void write_portions(FILE *out, const struct assessment *assessment)
{
    fprintf(out,
            "<table id=\"traffic\"><tr><th><th class=\"number\">%s<th "
            "class=\"number\">share<th></tr>\n",
            assessment->unit);
    for (size_t i = 0; i < PORTIONS; i++) {
        const struct portion *row = &assessment->portions[i];
        double share = share_of(row->weight, assessment->traffic);
        fprintf(out, "<tr><td>%s<td class=\"number\">", row->label);
        escape_markup(out, number_amount(row->weight, assessment->traffic).text);
        fputs("<td class=\"number\">", out);
        escape_markup(out, number_percent(share).text);
        write_bar(out, share);
    }
    fputs("</table>\n", out);
}

/* Leaves its box open. */
static void begin_answer(FILE *out, const char *id, const char *question,
                         const struct answer *answer)
{
    fprintf(out, "<div id=\"%s\"><h2>%s</h2>\n", id, question);
    write_paragraph(out, "brief", answer->brief);
    write_paragraph(out, "full", answer->full);
}

/* The work passes through wirings that can be worse than both its ends. */
static void write_worst_stage(FILE *out, const struct rewiring *steps)
{
    if (!steps || !steps->stages || steps->missing_count > 0)
        return;
    double worst = 0;
    for (uint32_t group = 0; group <= steps->groups; group++)
        worst = fmax(worst, (double)steps->stages[group].cost);
    if (worst > fmax((double)steps->stages[0].cost, (double)steps->stages[steps->groups].cost))
        fprintf(out, "<p>Part of the way through, the mean rises to %.2f hops.</p>\n",
                worst / steps->traffic);
}

static void write_answers(FILE *out, const struct assessment *assessment)
{
    const struct rewiring *steps = assessment->change.rewiring;
    bool adopted = assessment->report->adopted && assessment->report->current;
    fputs("<div class=\"answers\">\n", out);
    begin_answer(out, "gain", adopted ? "What did I gain?" : "What do I gain?", &assessment->gain);
    fputs("</div>\n", out);
    begin_answer(out, "work", adopted ? "How many cables moved?" : "How many cables do I move?",
                 &assessment->work);
    if (steps && steps->missing_count > 0)
        fputs("<p class=\"remove\">No order was found that keeps every rack connected "
              "meanwhile.</p>\n",
              out);
    else if (steps && steps->step_count > 0)
        fprintf(out,
                "<p><a href=\"#recabling\">The checklist</a> has %s step%s, and keeps every rack "
                "connected throughout.</p>\n",
                number_grouped(steps->step_count).text, plural(steps->step_count));
    write_worst_stage(out, steps);
    fputs("</div>\n", out);
    begin_answer(out, "risk", "What is the risk?", &assessment->risk);
    if (assessment->busiest) {
        fputs("<p>The busiest link carries ", out);
        escape_markup(out, load_text(assessment, assessment->busiest->load).text);
        fputs(" of the traffic. ", out);
        escape_markup(out, assessment->load ? assessment->load : "");
        fputs("</p>\n", out);
    }
    write_paragraph(out, "idle", assessment->idle);
    fputs("</div>\n</div>\n", out);
}

static void write_verdict(FILE *out, const struct assessment *assessment)
{
    double hops = mean_hops(assessment, assessment->report->wiring->cost);
    const struct change *change = &assessment->change;
    const char *noun = assessment->bare ? "tree" : "wiring";
    fputs("<header id=\"verdict\">\n", out);
    write_paragraph(out, "note", assessment->subject);
    if (assessment->left_out)
        fputs("<h1>Most of the traffic is left out</h1>\n", out);
    else if (change->added.count > 0 && change->new_racks == 0 && !assessment->report->adopted)
        fprintf(out, "<h1>%.2f mean hops now, %.2f on the recommended %s</h1>\n",
                mean_hops(assessment, assessment->current_cost), hops, noun);
    else
        fprintf(out, "<h1>%.2f mean hops on this %s</h1>\n", hops, noun);
    write_paragraph(out, "alert", assessment->left_out);
    write_answers(out, assessment);
    fputs("<div class=\"figures\">\n<div id=\"tradeoff\" hidden></div>\n<div><h2>How good is "
          "it?</h2>\n",
          out);
    write_standings(out, assessment);
    write_paragraph(out, "note", assessment->verdict);
    fputs("</div>\n<div><h2>What traffic is counted?</h2>\n", out);
    write_portions(out, assessment);
    write_paragraph(out, "note",
                    "Only the traffic between racks crosses links, so only that has a cost.");
    fputs("</div>\n</div>\n</header>\n", out);
}

void write_html(FILE *out, const struct assessment *assessment)
{
    page_begin(out, "racktree report");
    write_verdict(out, assessment);
    fputs(report_sections, out);
    const char *scripts[] = {report_wiring_script, report_tree_script, report_heat_map_script,
                             report_script, NULL};
    page_end(out, scripts, put_page_data, assessment);
}
