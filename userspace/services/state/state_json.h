// SPDX-License-Identifier: MIT
/* A watch_state as JSON, but for its controller. */
#pragma once

#include "userspace/services/state/state.h"

#include <jansson.h>

json_t *state_to_json(const struct watch_state *state);

/* Fills a zeroed state. False if the JSON is not what state_to_json makes. */
bool state_from_json(json_t *json, struct watch_state *state);
