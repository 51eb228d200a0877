// SPDX-License-Identifier: MIT
/* The ports file: rows of a rack and how many ports it has. */
#pragma once

#include "userspace/formats/stream/stream.h"
#include "userspace/model/names.h"

/* All zeros is an empty list. */
struct port_list {
    struct names racks;
    uint32_t *ports;
};

/* Clear the list even after a failure. */
int ports_file_read(const char *path, struct port_list *list);
int ports_stream_read(struct stream *stream, struct port_list *list);
void port_list_clear(struct port_list *list);
