// SPDX-License-Identifier: MIT
#include "userspace/apps/simulate/results.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { FIGURES = 6 };

/* In JSON and CSV, after the algorithm and k. */
static const char *const figure_names[FIGURES] = {"requests",      "routing",          "rotations",
                                                  "links_changed", "reconfigurations", "total"};

struct figures {
    uint64_t of[FIGURES];
};

static struct figures figures_of(const struct run *run)
{
    const struct rt_online_totals *totals = &run->totals;
    return (struct figures){{totals->requests, totals->routing, totals->rotations,
                             totals->links_changed, totals->reconfigurations, run_total(run)}};
}

void results_put(struct json *json, const struct simulation *simulation)
{
    json_open_array(json, "results");
    for (size_t i = 0; i < simulation->count; i++) {
        const struct run *run = &simulation->runs[i];
        json_break(json);
        json_open_object(json, NULL);
        json_put_text(json, "algorithm", run->algorithm->name);
        json_put_whole(json, "k", run->k);
        for (size_t figure = 0; figure < FIGURES; figure++)
            json_put_number(json, figure_names[figure], figures_of(run).of[figure]);
        json_close(json);
    }
    json_close(json);
}

void results_write_json(FILE *out, const struct simulation *simulation)
{
    struct json json = {.out = out};
    json_open_object(&json, NULL);
    results_put(&json, simulation);
    json_close(&json);
}

void results_write_csv(FILE *out, const struct simulation *simulation)
{
    fputs("algorithm,k", out);
    for (size_t figure = 0; figure < FIGURES; figure++)
        fprintf(out, ",%s", figure_names[figure]);
    for (size_t i = 0; i < simulation->count; i++) {
        const struct run *run = &simulation->runs[i];
        fprintf(out, "\n%s,%u", run->algorithm->name, run->k);
        for (size_t figure = 0; figure < FIGURES; figure++)
            fprintf(out, ",%" PRIu64, figures_of(run).of[figure]);
    }
    fputc('\n', out);
}

char *results_summary(const struct trace *trace)
{
    char *served = format_text("%s request%s among %s rack%s", number_grouped(trace->requests).text,
                               plural(trace->requests), number_grouped(trace->racks).text,
                               plural(trace->racks));
    if (trace->within == 0 && trace->other_or_lost == 0)
        return served;
    char *summary = format_text("%s; left out: %s within a rack, %s with an end in %s or %s",
                                served, number_grouped(trace->within).text,
                                number_grouped(trace->other_or_lost).text, RACK_OTHER, RACK_LOST);
    free(served);
    return summary;
}

enum { TEXT_COLUMNS = 8, NAME_COLUMN = 1 };

struct line {
    struct number_text cells[TEXT_COLUMNS];
};

static const struct line heading = {{{"k"},
                                     {"algorithm"},
                                     {"mean hops"},
                                     {"routing"},
                                     {"rotations"},
                                     {"links changed"},
                                     {"reconfigurations"},
                                     {"total"}}};

static struct line line_of(const struct run *run)
{
    const struct rt_online_totals *totals = &run->totals;
    struct line line = {{number_grouped(run->k),
                         {""},
                         {"-"},
                         number_grouped(totals->routing),
                         number_grouped(totals->rotations),
                         number_grouped(totals->links_changed),
                         number_grouped(totals->reconfigurations),
                         number_grouped(run_total(run))}};
    snprintf(line.cells[NAME_COLUMN].text, sizeof line.cells->text, "%s", run->algorithm->name);
    if (totals->requests > 0)
        snprintf(line.cells[NAME_COLUMN + 1].text, sizeof line.cells->text, "%.3f",
                 (double)totals->routing / (double)totals->requests);
    return line;
}

static void write_line(FILE *out, const struct line *line, const int *widths, bool marked)
{
    for (size_t column = 0; column < TEXT_COLUMNS; column++)
        fprintf(out, "%s%*s", column ? "  " : "",
                column == NAME_COLUMN ? -widths[column] : widths[column], line->cells[column].text);
    fputs(marked ? " *\n" : "\n", out);
}

static bool is_cheapest_at_its_k(const struct simulation *simulation, const struct run *run)
{
    for (size_t i = 0; i < simulation->count; i++)
        if (simulation->runs[i].k == run->k && run_total(&simulation->runs[i]) < run_total(run))
            return false;
    return true;
}

void results_write_text(FILE *out, const struct simulation *simulation)
{
    const struct run *runs = simulation->runs;
    int widths[TEXT_COLUMNS] = {0};
    for (size_t i = 0; i <= simulation->count; i++) {
        struct line line = i < simulation->count ? line_of(&runs[i]) : heading;
        for (size_t column = 0; column < TEXT_COLUMNS; column++) {
            int width = (int)strlen(line.cells[column].text);
            widths[column] = width > widths[column] ? width : widths[column];
        }
    }

    char *summary = results_summary(simulation->trace);
    fprintf(out, "%s\n\n", summary);
    free(summary);
    write_line(out, &heading, widths, false);
    bool compares = simulation->count > 1 && runs[0].k == runs[1].k;
    for (size_t i = 0; i < simulation->count; i++) {
        if (compares && i > 0 && runs[i].k != runs[i - 1].k)
            fputc('\n', out);
        struct line line = line_of(&runs[i]);
        write_line(out, &line, widths, compares && is_cheapest_at_its_k(simulation, &runs[i]));
    }
    fprintf(out, "\ntotal = routing + links changed%s\n",
            compares ? "; * marks the least at each k" : "");
}
