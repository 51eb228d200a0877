// SPDX-License-Identifier: MIT
#include "userspace/formats/captures/flow_set.h"

SUM_INLINE struct record_shape shape_of(enum flow_family family)
{
    return (struct record_shape){FLOW_TRANSPORT, flow_words(family)};
}

void flow_set_add(struct flow_set *set, enum flow_family family, const uint64_t *records,
                  size_t count)
{
    while (count > 0) {
        size_t batch = count < SUM_BATCH ? count : SUM_BATCH;
        if (family == FLOWS_IPV4)
            sum_table_add(&set->families[family], shape_of(FLOWS_IPV4), records, batch);
        else
            sum_table_add(&set->families[family], shape_of(FLOWS_IPV6), records, batch);
        records += batch * flow_words(family);
        count -= batch;
    }
}

size_t flow_set_bytes(const struct flow_set *set)
{
    size_t words = 0;
    for (enum flow_family family = 0; family < FLOW_FAMILIES; family++)
        words += set->families[family].count * flow_words(family);
    return words * sizeof(uint64_t);
}

void flow_set_empty(struct flow_set *set)
{
    for (enum flow_family family = 0; family < FLOW_FAMILIES; family++)
        sum_table_empty(&set->families[family]);
}

void flow_set_free(struct flow_set *set)
{
    for (enum flow_family family = 0; family < FLOW_FAMILIES; family++)
        sum_table_free(&set->families[family]);
}
