// SPDX-License-Identifier: MIT
#include "userspace/sources/files/timeline.h"

#include "userspace/base/memory.h"

#include <assert.h>
#include <search.h>
#include <stdlib.h>

enum {
    /* Open tallies are set aside when they hold this much and another is opened, */
    OPEN_BYTES = 1024 * 1024,
    /* or this much besides the two that the input is moving between. */
    IDLE_BYTES = 64 * 1024 * 1024,
};

struct period {
    int64_t start, end;
    struct open_period *open; /* or NULL */
    struct spool_chain set_aside;
    struct window_marks marks; /* of the tallies that were set aside */
    uint32_t flow_sets;        /* how many tallies with flows were set aside */
};

struct open_period {
    struct window_tally tally;
    struct period *period;
    size_t bytes; /* as of when it was last the current one */
    struct open_period *next;
};

struct timeline {
    void *periods; /* a search.h tree, by start */
    struct period *current;
    struct open_period *open;
    size_t open_bytes;
    struct flow_set spare; /* empty; saves each window from growing a set again */
    struct spool spool;
    bool in_order;
};

struct timeline *timeline_new(void)
{
    struct timeline *timeline = allocate(1, sizeof *timeline);
    timeline->spool.contents = "finished windows";
    return timeline;
}

static struct window_tally tally_new(struct timeline *timeline)
{
    struct window_tally tally = {.flows = timeline->spare, .rows = window_new(0, 0)};
    timeline->spare = (struct flow_set){0};
    return tally;
}

static size_t slots_of(const struct flow_set *set)
{
    return (size_t)set->families[FLOWS_IPV4].slot_mask + set->families[FLOWS_IPV6].slot_mask;
}

static void tally_free(struct timeline *timeline, struct window_tally *tally)
{
    flow_set_empty(&tally->flows);
    if (slots_of(&tally->flows) > slots_of(&timeline->spare)) {
        flow_set_free(&timeline->spare);
        timeline->spare = tally->flows;
    } else {
        flow_set_free(&tally->flows);
    }
    window_free(tally->rows);
    names_clear(&tally->hosts);
}

static int close_all(struct timeline *timeline, bool keep)
{
    int status = 0;
    while (timeline->open) {
        struct open_period *open = timeline->open;
        if (keep && status == 0)
            status = tally_set_aside(&open->tally, &timeline->spool, &open->period->set_aside);
        open->period->flow_sets += flow_set_bytes(&open->tally.flows) > 0;
        if (open->tally.rows) {
            window_mark(open->tally.rows, open->period->marks);
            open->period->marks = window_marks(open->tally.rows);
        }
        open->period->open = NULL;
        timeline->open = open->next;
        tally_free(timeline, &open->tally);
        free(open);
    }
    timeline->open_bytes = 0;
    timeline->current = NULL;
    return status;
}

void timeline_free(struct timeline *timeline)
{
    close_all(timeline, false);
    tdestroy(timeline->periods, free);
    flow_set_free(&timeline->spare);
    spool_free(&timeline->spool);
    free(timeline);
}

static int compare_periods(const void *left, const void *right)
{
    const struct period *a = left, *b = right;
    return (a->start > b->start) - (a->start < b->start);
}

static struct period *period_at(struct timeline *timeline, int64_t start)
{
    struct period key = {.start = start, .end = start};
    struct period **node = tsearch(&key, &timeline->periods, compare_periods);
    if (!node)
        out_of_memory();
    if (*node == &key)
        *node = memcpy(allocate(1, sizeof key), &key, sizeof key);
    return *node;
}

static int move_to(struct timeline *timeline, struct period *period)
{
    size_t left_bytes = 0;
    if (timeline->current) {
        struct open_period *left = timeline->current->open;
        left_bytes = tally_bytes(&left->tally);
        timeline->open_bytes += left_bytes - left->bytes;
        left->bytes = left_bytes;
    }
    size_t allowed = period->open ? IDLE_BYTES + left_bytes + period->open->bytes : OPEN_BYTES;
    if (timeline->open_bytes > allowed && !timeline->in_order && close_all(timeline, true) != 0)
        return -1;
    if (!period->open) {
        period->open = allocate(1, sizeof *period->open);
        *period->open = (struct open_period){tally_new(timeline), period, 0, timeline->open};
        timeline->open = period->open;
    }
    timeline->current = period;
    return 0;
}

struct window_tally *timeline_open(struct timeline *timeline, int64_t start, int64_t end)
{
    if ((!timeline->current || timeline->current->start != start) &&
        move_to(timeline, period_at(timeline, start)) != 0)
        return NULL;
    if (end > timeline->current->end)
        timeline->current->end = end;
    return &timeline->current->open->tally;
}

struct handover {
    struct timeline *timeline;
    struct flow_racks *racks;
    window_receiver *receive;
    void *context;
    int status;
};

/* Completes `tally->rows` with what was set aside, and with the flows summed by rack. */
static int complete(struct handover *handover, const struct period *period,
                    struct window_tally *tally)
{
    flow_racks_begin(handover->racks, tally->rows);
    bool distinct = period->flow_sets == 1 && flow_set_bytes(&tally->flows) == 0;
    if (tally_take_back(tally, &handover->timeline->spool, period->set_aside,
                        distinct ? handover->racks : NULL) != 0)
        return -1;
    for (enum flow_family family = 0; family < FLOW_FAMILIES; family++)
        flow_racks_add(handover->racks, family, tally->flows.families[family].records,
                       tally->flows.families[family].count);
    flow_racks_end(handover->racks);
    window_mark(tally->rows, period->marks);
    tally->rows->start = period->start;
    tally->rows->end = period->end;
    tally->rows->hosts = tally->hosts.count;
    return 0;
}

static void give_period(const void *node, VISIT visit, void *context)
{
    struct handover *handover = context;
    if ((visit != postorder && visit != leaf) || handover->status != 0)
        return;
    const struct period *period = *(struct period *const *)node;
    struct window_tally tally;
    if (period->open) {
        tally = period->open->tally;
        period->open->tally = (struct window_tally){0};
    } else {
        tally = tally_new(handover->timeline);
    }
    handover->status = complete(handover, period, &tally);
    struct window *window = NULL;
    if (handover->status == 0 && tally.rows->cell_count > 0) {
        window = tally.rows;
        tally.rows = NULL;
    }
    tally_free(handover->timeline, &tally);
    if (window)
        handover->status = handover->receive(handover->context, window);
}

int timeline_finish(struct timeline *timeline, struct flow_racks *racks, window_receiver *receive,
                    void *context)
{
    /* The last window would otherwise hold its memory while each of the others needs as much. */
    if (timeline->spool.file && close_all(timeline, true) != 0)
        return -1;
    struct handover handover = {timeline, racks, receive, context, 0};
    twalk_r(timeline->periods, give_period, &handover);
    return handover.status;
}

int timeline_close(struct timeline *timeline, int64_t time, struct flow_racks *racks,
                   window_receiver *receive, void *context)
{
    assert(timeline->in_order || !timeline->periods);
    timeline->in_order = true;
    struct handover handover = {timeline, racks, receive, context, 0};
    while (handover.status == 0) {
        struct open_period **first = NULL;
        for (struct open_period **link = &timeline->open; *link; link = &(*link)->next) {
            const struct period *period = (*link)->period;
            if (period->start < period->end && period->end < time &&
                (!first || period->start < (*first)->period->start))
                first = link;
        }
        if (!first)
            break;
        struct open_period *open = *first;
        give_period(&open->period, leaf, &handover);
        *first = open->next;
        timeline->current = NULL;
        tdelete(open->period, &timeline->periods, compare_periods);
        free(open->period);
        free(open);
    }
    return handover.status;
}
