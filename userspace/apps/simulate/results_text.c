// SPDX-License-Identifier: MIT
#include "userspace/apps/simulate/results.h"
#include "userspace/base/number.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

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
                         number_grouped(run_cost(run, &run->totals))}};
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
        if (simulation->runs[i].k == run->k &&
            run_cost(run, &simulation->runs[i].totals) < run_cost(run, &run->totals))
            return false;
    return true;
}

/* A line for each stretch and a column for each run, since stretches can be many. */
static void write_over_time(FILE *out, const struct run *runs, size_t count)
{
    enum { NARROWEST = 9 };
    fprintf(out, "\ntotal per request over time, at k = %u\n%13s", runs->k, "up to request");
    for (size_t i = 0; i < count; i++)
        fprintf(out, "  %*s", NARROWEST, runs[i].algorithm->name);
    for (size_t stretch = 0; stretch < runs->stretches; stretch++) {
        fprintf(out, "\n%13s", number_grouped(runs->so_far[stretch].requests).text);
        for (const struct run *run = runs; run < runs + count; run++) {
            const struct rt_online_totals *now = &run->so_far[stretch];
            struct rt_online_totals before = stretch ? now[-1] : (struct rt_online_totals){0};
            fprintf(out, "  %*.3f", MAX(NARROWEST, (int)strlen(run->algorithm->name)),
                    (double)(run_cost(run, now) - run_cost(run, &before)) /
                        (double)(now->requests - before.requests));
        }
    }
    fputc('\n', out);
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
    const struct simulation_options *options = simulation->options;
    fputs("\ntotal = routing + ", out);
    if (options->link_cost != 1)
        fprintf(out, "%g x ", options->link_cost);
    fprintf(out, "links changed%s\n", compares ? "; * marks the least at each k" : "");
    size_t at_each_k = simulation->count / (size_t)__builtin_popcountll(options->ks);
    for (size_t i = 0; i < simulation->count && options->stretches_given; i += at_each_k)
        write_over_time(out, &runs[i], at_each_k);
}
