// SPDX-License-Identifier: MIT
/* The racks file: rows of a prefix and a rack name, or a NetBox device export. */
#pragma once

#include "userspace/formats/stream/stream.h"
#include "userspace/model/rack_map.h"

int racks_file_read(const char *path, struct rack_map *map);
int racks_stream_read(struct stream *stream, struct rack_map *map);
