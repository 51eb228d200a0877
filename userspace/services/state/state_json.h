// SPDX-License-Identifier: MIT
/* A watch_state as JSON, but for its controller. */
#pragma once

#include "userspace/services/state/state.h"

#include <jansson.h>

/* One line. */
void state_write_json(FILE *out, const struct watch_state *state);

/* Fills a zeroed state. False if the JSON is not what that function writes. */
bool state_from_json(json_t *json, struct watch_state *state);

/* The rest of it, once the controller has been loaded. */
bool state_wirings_from_json(json_t *json, unsigned long version, struct watch_state *state);
