// SPDX-License-Identifier: MIT
/* Topology files. */
#pragma once

#include "userspace/base/json.h"
#include "userspace/formats/tables/text.h"
#include "userspace/model/change.h"

/* Reads topology JSON, or a list of links. A listed rack has k + 1 ports, or as many as its links
 * take, which in a tree may not be more. With k = 0 a tree gets the least k that fits, and other
 * racks only the ports that they use. Rack r of the result has the identifier r + 1. */
int topology_read(const char *path, unsigned k, struct wiring *wiring);
int topology_stream_read(struct stream *stream, unsigned k, struct wiring *wiring);

/* Its two forms; clear the wiring even after a failure. The second closes `text`. */
int topology_json_read(struct text *text, struct wiring *wiring);
int link_list_read(struct text *text, unsigned k, struct wiring *wiring);

/* Reads a list of links as it stands. Clear it even after a failure. */
int link_list_load(const char *path, struct link_list *list);

/* Writes topology JSON, and in it the `change` that led to this wiring if there is one. */
void topology_write(FILE *out, const struct wiring *wiring, const struct change *change);

/* The members of that object, for a writer that has more to add. */
void topology_put_members(struct json *json, const struct wiring *wiring,
                          const struct change *change);

/* The members "add", "remove" and "renumber", and "retire" if racks leave. */
void topology_put_change(struct json *json, const struct change *change);

/* A pair of names. */
void topology_put_link(struct json *json, const char *key, const struct wiring *wiring,
                       struct rt_link link);
