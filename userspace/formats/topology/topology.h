// SPDX-License-Identifier: MIT
/* Topology files. */
#pragma once

#include "userspace/base/json.h"
#include "userspace/model/topology.h"

/* Reads topology JSON, or a two-column list of links, which may use k + 1 ports a rack; with k = 0
 * a list gets the least k that fits. Rack r of the result has the identifier r + 1. */
int topology_read(const char *path, unsigned k, struct topology *topology);

/* Writes topology JSON. With `current`, whose racks must be the first of `topology`'s, it also
 * lists the changes. */
void topology_write(FILE *out, const struct topology *topology, const struct rt_tree *current);

/* The members of that object, for a writer that has more to add. */
void topology_put_members(struct json *json, const struct topology *topology,
                          const struct rt_tree *current);

/* The members "add", "remove" and "renumber": what turns `from` into `to`. */
void topology_put_changes(struct json *json, const struct names *racks, const struct rt_tree *from,
                          const struct rt_tree *to);

/* A pair of names. */
void topology_put_link(struct json *json, const char *key, const struct names *racks, uint32_t a,
                       uint32_t b);
