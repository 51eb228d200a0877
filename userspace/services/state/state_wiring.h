// SPDX-License-Identifier: MIT
/* Rack names and wirings in the state's JSON. A topology file would not do: it renumbers racks. */
#pragma once

#include "userspace/base/json.h"
#include "userspace/model/wiring.h"

#include <jansson.h>

void state_put_names(struct json *json, const char *key, const struct names *names);
bool state_names_from_json(json_t *json, struct names *names);

/* A wiring that is all zeros is null. Clear the wiring even after a failure. */
void state_put_wiring(struct json *json, const char *key, const struct wiring *wiring);
bool state_wiring_from_json(json_t *json, struct wiring *wiring);

/* The graph of an array with each rack's parent and identifier, and an array of links' ends, which
 * may be NULL. NULL if they make none. */
struct rt_wiring *state_graph_from_json(json_t *tree, unsigned k, json_t *shortcuts);
