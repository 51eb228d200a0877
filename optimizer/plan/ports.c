// SPDX-License-Identifier: MIT
/* Port numbers for the links that have none. */
#include "optimizer/racktree.h"

#include <stdlib.h>

struct end {
    uint32_t rack;
    uint32_t *port;
};

/* By rack; then the numbered ends, rising; then the others in the order of their links. */
static int compare_ends(const void *left, const void *right)
{
    const struct end *x = left, *y = right;
    if (x->rack != y->rack)
        return x->rack < y->rack ? -1 : 1;
    if (*x->port != *y->port)
        return *x->port - 1 < *y->port - 1 ? -1 : 1;
    return (x->port > y->port) - (x->port < y->port);
}

static void number_rack(const struct end *ends, size_t count)
{
    size_t numbered = 0;
    while (numbered < count && *ends[numbered].port)
        numbered++;
    uint32_t next = 1;
    for (size_t at = numbered, passed = 0; at < count; at++) {
        for (; passed < numbered && *ends[passed].port == next; passed++)
            next++;
        *ends[at].port = next++;
    }
}

rt_status rt_wiring_number_ports(const struct rt_wiring *wiring, struct rt_link_ports *ports)
{
    size_t count;
    const struct rt_link *links = rt_wiring_links(wiring, &count);
    struct end *ends = calloc(2 * count + 1, sizeof *ends);
    if (!ends)
        return RT_NO_MEMORY;
    for (size_t i = 0; i < count; i++) {
        ends[2 * i] = (struct end){links[i].a, &ports[i].a};
        ends[2 * i + 1] = (struct end){links[i].b, &ports[i].b};
    }
    qsort(ends, 2 * count, sizeof *ends, compare_ends);
    rt_status status = RT_OK;
    for (size_t i = 1; i < 2 * count; i++)
        if (ends[i].rack == ends[i - 1].rack && *ends[i].port && *ends[i].port == *ends[i - 1].port)
            status = RT_INVALID;
    for (size_t first = 0, last = 0; status == RT_OK && first < 2 * count; first = last) {
        while (last < 2 * count && ends[last].rack == ends[first].rack)
            last++;
        number_rack(ends + first, last - first);
    }
    free(ends);
    return status;
}
