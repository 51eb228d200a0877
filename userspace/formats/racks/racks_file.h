// SPDX-License-Identifier: MIT
/* The racks file: rows of a prefix and a rack name, or a NetBox device export. */
#pragma once

#include "userspace/formats/stream/stream.h"
#include "userspace/model/rack_map.h"

/* Reads the racks file if there is one. NULL on a failure. */
struct rack_map *rack_map_open(const struct rack_options *options);
int racks_stream_read(struct stream *stream, struct rack_map *map);
