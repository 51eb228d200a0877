// SPDX-License-Identifier: MIT
/* A set of rack names, numbered from 0 in the order added. All zeros is an empty set. */
#pragma once

#include "common/hash_index.h"
#include "optimizer/racktree.h"
#include "userspace/base/suggest.h"

/* Addresses that belong to no rack, and packets that could not be attributed. */
#define RACK_OTHER "(other)"
#define RACK_LOST "(lost)"

enum { MAX_NAME_BYTES = 255, MAX_RACKS = 4000000 };

struct names {
    char **text;
    uint32_t count;
    size_t capacity;
    struct hash_index index;
};

/* The number of a name, added if it is new. It must hold no NUL within `length`. */
uint32_t names_add_bytes(struct names *names, const char *name, size_t length);
uint32_t names_add(struct names *names, const char *name);

/* RT_NONE if it is not there. */
uint32_t names_find(const struct names *names, const char *name);

/* Adds all of `from`, in its order. */
void names_add_all(struct names *names, const struct names *from);

/* Leaves an empty set. */
void names_clear(struct names *names);

/* For the end of a message about a name that is not there: ". Did you mean r12?", or nothing. */
struct suggestion_text names_suggest(const struct names *names, const char *name);

/* False for (other) and (lost), which are no nodes of a tree. */
bool name_is_rack(const char *name);

/* The numbers of the names in natural order (r2 before r10, addresses by value), to be freed. */
uint32_t *names_natural_order(const struct names *names);
