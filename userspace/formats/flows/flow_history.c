// SPDX-License-Identifier: MIT
#include "userspace/formats/flows/flow_history.h"

#include "userspace/base/message.h"
#include "userspace/base/number.h"

/* In percent: less than this is not worth a warning. */
#define LEAST_REPEATED 0.1
#define LEAST_OUTLASTING 10

/* The percentage in the finest weight that the tables have. */
static double percentage(const double *part, const double *whole, const char **weight)
{
    size_t kind = WEIGHT_BYTES;
    while (kind > WEIGHT_FLOWS && whole[kind] == 0)
        kind--;
    *weight = weight_names[kind];
    return whole[kind] > 0 ? 100 * part[kind] / whole[kind] : 0;
}

void flow_history_report(const struct flow_history *history)
{
    const struct duplicates *duplicates = &history->duplicates;
    const char *weight;
    double share = percentage(duplicates->repeated, duplicates->seen, &weight);
    if (duplicates->exact && share > 0)
        message_note("--dedup left out %.1f%% of the %s in flow tables as duplicates", share,
                     weight);
    else if (share >= LEAST_REPEATED)
        message_warning("%s%.1f%% of the %s in flow tables are duplicates, of flows that several "
                        "exporters or both ends reported%s: give --dedup to count each flow once",
                        duplicates->mask ? "about " : "", share, weight,
                        history->portless ? " (or, as the rows have no ports, of different flows "
                                            "between the same hosts)"
                                          : "");
    share = percentage(history->outlasting, history->lasting, &weight);
    if (share >= LEAST_OUTLASTING)
        message_warning(
            "%.0f%% of the %s in flow tables are in flows that last longer than a window "
            "of %s s, and each counts whole in one window: give --spread to share them "
            "out over their windows, or a longer --window",
            share, weight, number_seconds(history->window).text);
}

void flow_history_clear(struct flow_history *history)
{
    duplicates_clear(&history->duplicates);
}
