// SPDX-License-Identifier: MIT
/* The report as one page. The verdict is markup, so that it shows where scripts do not run, as in a
 * mail preview; the scripts in assets/ draw the rest from the data. */
#include "userspace/base/escape.h"
#include "userspace/base/number.h"
#include "userspace/formats/report/formats.h"
#include "userspace/formats/report/page.h"

EMBED_TEXT(report_sections, "userspace/formats/report/assets/report.html");
EMBED_TEXT(report_tree_script, "userspace/formats/report/assets/tree.js");
EMBED_TEXT(report_heat_map_script, "userspace/formats/report/assets/heat_map.js");
EMBED_TEXT(report_script, "userspace/formats/report/assets/report.js");

static void write_paragraph(FILE *out, const char *class, const char *text)
{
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
                number_grouped(row->cost).text);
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
        fprintf(out, "<tr><td>%s<td class=\"number\">%s<td class=\"number\">%.1f%%", row->label,
                number_grouped(row->weight).text, 100 * share);
        write_bar(out, share);
    }
    fputs("</table>\n", out);
}

static void write_verdict(FILE *out, const struct assessment *assessment)
{
    double hops = mean_hops(assessment, assessment->report->wiring->cost);
    fputs("<header id=\"verdict\">\n", out);
    write_paragraph(out, "note", assessment->subject);
    if (assessment->change.added.count > 0 && assessment->change.new_racks == 0 &&
        !assessment->report->adopted)
        fprintf(out, "<h1>%.2f mean hops now, %.2f on the recommended tree</h1>\n",
                mean_hops(assessment, assessment->current_cost), hops);
    else
        fprintf(out, "<h1>%.2f mean hops on this tree</h1>\n", hops);
    if (assessment->gain)
        write_paragraph(out, "lead", assessment->gain);
    write_paragraph(out, "note", assessment->optimality);
    fputs("<div class=\"columns\">\n", out);
    write_standings(out, assessment);
    write_portions(out, assessment);
    fputs("</div>\n</header>\n", out);
}

void write_html(FILE *out, const struct assessment *assessment)
{
    page_begin(out, "racktree report");
    write_verdict(out, assessment);
    fputs(report_sections, out);
    const char *scripts[] = {report_tree_script, report_heat_map_script, report_script, NULL};
    page_end(out, scripts, put_page_data, assessment);
}
