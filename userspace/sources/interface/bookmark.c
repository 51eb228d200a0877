// SPDX-License-Identifier: MIT
#include "userspace/sources/interface/bookmark.h"

#include <string.h>

void bookmark_note(struct bookmark *bookmark, int64_t key, int64_t number)
{
    ledger_add(&bookmark->ledger, key, number);
    bookmark->unsaved = true;
}

bool bookmark_has_window(const struct bookmark *bookmark, int64_t start)
{
    return ledger_has(&bookmark->ledger, LEDGER_DECIDED, start);
}

void bookmark_add_part(struct bookmark *bookmark, struct counted_part part)
{
    if (bookmark->part_count == RECENT_PARTS)
        memmove(bookmark->parts, bookmark->parts + 1, --bookmark->part_count * sizeof part);
    bookmark->parts[bookmark->part_count++] = part;
}

uint32_t bookmark_expected_hosts(const struct bookmark *bookmark)
{
    int64_t most = 0;
    for (size_t i = 0; i < HOST_WINDOWS; i++)
        if (bookmark->recent_hosts[i] > most)
            most = bookmark->recent_hosts[i];
    return (uint32_t)most;
}

void bookmark_add_late_hosts(struct bookmark *bookmark, int64_t start, uint32_t hosts)
{
    for (int64_t i = 0; i < HOST_WINDOWS && i < bookmark->windows; i++)
        if (bookmark->recent_starts[i] == start)
            bookmark->recent_hosts[i] += hosts;
}
