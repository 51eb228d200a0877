// SPDX-License-Identifier: MIT
/* The two forms in which a topology is read. Each leaves in `topology` what topology_clear frees,
 * even after a failure. */
#pragma once

#include "userspace/formats/tables/text.h"
#include "userspace/formats/topology/topology.h"

/* As topology_read. */
int topology_stream_read(struct stream *stream, unsigned k, struct topology *topology);

int topology_json_read(struct text *text, struct topology *topology);

/* Takes over `text`, and closes it. */
int link_list_read(struct text *text, unsigned k, struct topology *topology);
