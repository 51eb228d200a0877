// SPDX-License-Identifier: MIT
/* What has been counted for a window, and how it goes to a spool and comes back. Flows keep their
 * identity there, so one that is seen again later still counts once. */
#pragma once

#include "userspace/base/spool.h"
#include "userspace/formats/captures/flow_racks.h"

struct window_tally {
    struct flow_set flows; /* from captures */
    struct window *rows;   /* from tables */
    struct names hosts;
};

/* Roughly the memory that its contents need. */
size_t tally_bytes(const struct window_tally *tally);

int tally_set_aside(const struct window_tally *tally, struct spool *spool,
                    struct spool_chain *chain);

/* Adds what `chain` holds. If `direct` is not NULL the flows go to it and not into the tally's set,
 * which is right only if no flow can come twice. */
int tally_take_back(struct window_tally *tally, struct spool *spool, struct spool_chain chain,
                    struct flow_racks *direct);
