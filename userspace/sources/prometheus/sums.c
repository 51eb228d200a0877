// SPDX-License-Identifier: MIT
/* A query covers a span of time in which each of its collectors was scraped, and showed nothing but
 * the window wanted. Range selectors ignore staleness and the lookback, so no leftover series can
 * get in. Should a scrape of another window land in the span after all, max_over_time can only
 * raise a pair, so a sum that equals the collectors' own totals is right in every pair. */
#include "userspace/sources/prometheus/sums.h"

#include "userspace/base/memory.h"
#include "userspace/formats/metrics/metric_names.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* A target label called src or dst makes Prometheus rename the collector's. */
#define PAIR_LABELS "src, dst, exported_src, exported_dst"

/* From here on a float64 may have been rounded. */
#define FIRST_INEXACT ((rt_weight)(UINT64_C(1) << 53))

/* Bounds the search for bad reports when a fault, such as a relabelling rule, spoils them all. */
enum { MAX_HALVINGS = 64 };

/* Reports in the order of their scrapes. */
struct batch {
    struct report_of_collector *const *reports;
    size_t count;
    int64_t time, range; /* of the span */
};

enum outcome { OUTCOME_FAILED = -1, OUTCOME_PROVEN, OUTCOME_UNPROVEN, OUTCOME_TOO_LARGE };

static char *expression_of(const struct summing *summing, struct batch batch,
                           enum weight_kind weight)
{
    bool duplicated = false;
    char *ids = allocate(batch.count, COLLECTOR_ID_DIGITS + 1);
    char *end = ids;
    for (size_t i = 0; i < batch.count; i++) {
        end = stpcpy(stpcpy(end, i > 0 ? "|" : ""), batch.reports[i]->id);
        duplicated |= batch.reports[i]->duplicated;
    }
    char *expression =
        format_text("sum by (" PAIR_LABELS ") (%s(max_over_time(" METRIC_WINDOW_PAIR
                    "%s{" LABEL_COLLECTOR "=~\"%s\",%s}[%" PRId64 "ms])))",
                    duplicated ? "max by (" LABEL_COLLECTOR ", " PAIR_LABELS ") " : "",
                    weight_names[weight], ids, summing->client->match, batch.range);
    free(ids);
    return expression;
}

/* NULL unless it can be a rack's name. */
static const char *rack_label(const json_t *series, const char *renamed, const char *label)
{
    const char *name = series_label(series, renamed);
    if (!*name)
        name = series_label(series, label);
    return *name && strlen(name) <= MAX_NAME_BYTES ? name : NULL;
}

static bool read_pairs(const json_t *result, struct batch batch, enum weight_kind weight,
                       struct window *sum)
{
    rt_weight outstanding = 0;
    for (size_t i = 0; i < batch.count; i++) {
        if (batch.reports[i]->total.of[weight] < 0)
            return false;
        outstanding += batch.reports[i]->total.of[weight];
    }
    for (size_t i = 0; i < json_array_size(result); i++) {
        const json_t *series = json_array_get(result, i);
        const char *src = rack_label(series, "exported_src", "src");
        const char *dst = rack_label(series, "exported_dst", "dst");
        struct counts counts = {0};
        rt_weight value = counts.of[weight] = series_sample(series, 0).value;
        if (!src || !dst || value < 0 || value >= FIRST_INEXACT)
            return false;
        if (value > 0)
            window_add(sum, src, dst, &counts);
        outstanding -= value;
    }
    return outstanding == 0;
}

static enum outcome sum_weight(const struct summing *summing, struct batch batch,
                               enum weight_kind weight, struct window *sum)
{
    bool too_large = false;
    char *expression = expression_of(summing, batch, weight);
    json_t *result = query_series_within_limits(summing->client, batch.time, expression,
                                                batch.count > 1 ? &too_large : NULL);
    free(expression);
    if (!result)
        return too_large ? OUTCOME_TOO_LARGE : OUTCOME_FAILED;
    bool proven = read_pairs(result, batch, weight, sum);
    json_decref(result);
    return proven ? OUTCOME_PROVEN : OUTCOME_UNPROVEN;
}

static enum outcome sum_batch(const struct summing *summing, struct batch batch,
                              struct window *window)
{
    struct window *sum = window_new(window->start, window->end);
    enum outcome outcome = OUTCOME_PROVEN;
    for (enum weight_kind weight = summing->first;
         outcome == OUTCOME_PROVEN && weight <= summing->last; weight++)
        outcome = sum_weight(summing, batch, weight, sum);

    if (outcome == OUTCOME_PROVEN) {
        window_merge(window, sum);
        for (size_t i = 0; i < batch.count; i++) {
            struct report_of_collector *report = batch.reports[i];
            report->standing = report->complete ? STANDING_WHOLE : STANDING_PARTIAL;
            window->flows_inflated |= report->flows_inflated;
        }
    }
    window_free(sum);
    return outcome;
}

/* Gives `batch` a span of a multiple of `grain`, if one holds its scrapes and lies between `after`
 * and `before`. No scrape is at its very start, which Prometheus 2 includes and 3 does not. */
static bool fit_span(struct batch *batch, int64_t after, int64_t before, int64_t grain)
{
    int64_t first = batch->reports[0]->scraped, last = batch->reports[batch->count - 1]->scraped;
    batch->range = ((last - first) / grain + 1) * grain;
    batch->time = last - batch->range > after ? last : after + 1 + batch->range;
    return batch->time - batch->range < first && batch->time < before;
}

/* As many of the first reports, up to `most`, as one span can serve. It is in whole
 * seconds, for the reason given at range_of_at_least. */
static struct batch first_batch(struct batch all, size_t most)
{
    int64_t after = all.reports[0]->other_before, before = all.reports[0]->other_after;
    struct batch batch = {all.reports, .count = 1};
    /* Windows of about a second may leave less room. An eighth is exact in floating point too. */
    int64_t grain = fit_span(&batch, after, before, 1000) ? 1000 : 125;
    if (!fit_span(&batch, after, before, grain))
        return (struct batch){all.reports, 1, all.reports[0]->scraped, 1};
    while (batch.count < all.count && batch.count < most) {
        const struct report_of_collector *next = all.reports[batch.count];
        after = next->other_before > after ? next->other_before : after;
        before = next->other_after < before ? next->other_after : before;
        struct batch longer = {all.reports, .count = batch.count + 1};
        if (!fit_span(&longer, after, before, grain))
            break;
        batch = longer;
    }
    return batch;
}

static int sum_in_batches(struct summing *summing, struct batch rest, size_t most,
                          unsigned *halvings, struct window *window)
{
    while (rest.count > 0) {
        struct batch batch = first_batch(rest, most < summing->batch ? most : summing->batch);
        size_t half = (batch.count + 1) / 2;
        enum outcome outcome = sum_batch(summing, batch, window);
        if (outcome == OUTCOME_FAILED)
            return -1;
        if (outcome == OUTCOME_TOO_LARGE) {
            summing->batch = half;
            message_detail("the server's limit allows fewer than %zu hosts a query", batch.count);
            continue;
        }
        if (outcome == OUTCOME_UNPROVEN && batch.count > 1 && ++*halvings <= MAX_HALVINGS &&
            sum_in_batches(summing, batch, half, halvings, window) < 0)
            return -1;
        rest.reports += batch.count;
        rest.count -= batch.count;
    }
    return 0;
}

static int earlier_scrape_first(const void *left, const void *right)
{
    int64_t a = (*(struct report_of_collector *const *)left)->scraped;
    int64_t b = (*(struct report_of_collector *const *)right)->scraped;
    return (a > b) - (a < b);
}

int sums_gather(struct summing *summing, struct roster *roster, struct window *window)
{
    const size_t pointer_size = sizeof(struct report_of_collector *);
    struct report_of_collector **reports = allocate(roster->ids.count, pointer_size);
    size_t count = 0;
    for (uint32_t c = 0; c < roster->ids.count; c++)
        if (roster->reports[c].standing == STANDING_UNVERIFIED)
            reports[count++] = &roster->reports[c];
    qsort(reports, count, pointer_size, earlier_scrape_first);

    unsigned halvings = 0;
    int status =
        sum_in_batches(summing, (struct batch){reports, .count = count}, count, &halvings, window);
    free(reports);
    return status;
}
