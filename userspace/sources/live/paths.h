// SPDX-License-Identifier: MIT
/* Works out how one packet could cross several watched interfaces. */
#pragma once

#include "common/hash_index.h"
#include "userspace/sources/live/links.h"
#include "userspace/sources/live/redirects.h"

struct statement {
    struct fact_key key;
    struct fact fact;
};

/* What the kernel program needs in order to count such a packet once. */
struct paths {
    enum overlap overlap;
    struct statement *items;
    size_t count, capacity;
    struct hash_index index;
};

/* `ways` are the captured directions. Gives each link its place. */
struct paths paths_trace(struct links *links, const struct redirects *redirects, uint8_t ways);
void paths_clear(struct paths *paths);

/* NULL if nothing is stated under `key`. */
const struct fact *paths_find(const struct paths *paths, const struct fact_key *key);

/* Warns if the packets of the watched `link` cannot all be counted once, and says whether it did.
 */
bool paths_warn(const struct paths *paths, const struct links *links, const struct link *link,
                uint8_t ways);
