// SPDX-License-Identifier: MIT
/* Adds records to flow sets on a second thread, since that mostly waits for memory. The records
 * keep their order, and a small input never starts the thread. */
#pragma once

#include "userspace/formats/captures/flow_set.h"

/* Where OpenMP may use only one thread, the caller's does all the work. */
struct flow_adder *flow_adder_new(void);

/* As flow_set_add, for at most FRAME_BATCH records. Until flow_adder_wait, nothing else may touch
 * the set, and no other may be given. */
void flow_adder_add(struct flow_adder *adder, struct flow_set *set, enum flow_family family,
                    const uint64_t *records, size_t count);

/* Returns when all records are in their set. */
void flow_adder_wait(struct flow_adder *adder);

/* After flow_adder_wait. Takes NULL. */
void flow_adder_free(struct flow_adder *adder);
