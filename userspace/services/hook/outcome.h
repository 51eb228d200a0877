// SPDX-License-Identifier: MIT
/* What came of one window, as a sentence and as a line of decisions.jsonl. */
#pragma once

#include "optimizer/racktree.h"
#include "userspace/base/json.h"
#include "userspace/model/change.h"
#include "userspace/model/demand.h"
#include "userspace/model/rewiring.h"

#include <stdio.h>

enum hook_result { HOOK_NOT_RUN, HOOK_SUCCEEDED, HOOK_FAILED, HOOK_TIMED_OUT };

struct outcome {
    const struct window *window;
    const struct names *racks;
    struct change change; /* that is offered, if any */
    struct rewiring rewiring;
    struct traffic_split split;
    struct rt_decision decision;
    enum rt_policy policy;
    bool shortcuts;

    bool too_few_hosts;
    int64_t gap;        /* the time since that window ended, for which there was none */
    double late_weight; /* taken since that window, for others that were decided already */
    enum hook_result hook;
};

/* Whether the offer came into force. */
bool outcome_changed(const struct outcome *outcome);

double outcome_mean_hops(const struct outcome *outcome);

/* The credit as a share of the price. */
double outcome_credit_share(const struct outcome *outcome);

/* Why the wiring was kept or changed, in one line; to be freed. */
char *outcome_reason(const struct outcome *outcome);

/* The members of topology_put_change, and "steps". */
void outcome_put_change(struct json *json, const struct outcome *outcome);

void outcome_write_json(FILE *out, const struct outcome *outcome, const char *reason);
void outcome_write_text(FILE *out, const struct outcome *outcome, const char *reason);
