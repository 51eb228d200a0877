// SPDX-License-Identifier: MIT
/* The two forms in which a topology is read. Each leaves in `wiring` what wiring_clear frees,
 * even after a failure. */
#pragma once

#include "userspace/formats/tables/text.h"
#include "userspace/formats/topology/topology.h"

/* As topology_read. */
int topology_stream_read(struct stream *stream, unsigned k, struct wiring *wiring);

int topology_json_read(struct text *text, struct wiring *wiring);

/* Takes over `text`, and closes it. */
int link_list_read(struct text *text, unsigned k, struct wiring *wiring);
