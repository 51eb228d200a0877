// SPDX-License-Identifier: MIT
/* Where a flow table's flows, packets and bytes come from. */
#pragma once

#include "userspace/formats/flows/flow_table_columns.h"
#include "userspace/model/window.h"

struct weight_plan {
    enum role role[WEIGHT_KINDS]; /* ROLES where there is no column */
    struct counts fixed;          /* what a row counts for there */
    bool two_way;                 /* a row also has what its destination sent back */
};

/* Refuses a table that cannot give the weight `asked`, which may be WEIGHT_KINDS. */
int weight_plan_make(const struct table *table, const struct flow_columns *columns,
                     enum weight_kind asked, struct weight_plan *plan);

/* Warns where rows were counted, though a column looks like the weight. */
void weight_plan_warn(const struct table *table, const struct flow_columns *columns,
                      enum weight_kind asked);
