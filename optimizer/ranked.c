// SPDX-License-Identifier: MIT
#include "optimizer/ranked.h"

#include <stdlib.h>

static int compare_ranked(const void *first, const void *second)
{
    const struct rt_ranked *a = first, *b = second;
    if (a->key != b->key)
        return a->key > b->key ? -1 : 1;
    return (a->item > b->item) - (a->item < b->item);
}

void rt_rank(struct rt_ranked *list, size_t count)
{
    qsort(list, count, sizeof *list, compare_ranked);
}
