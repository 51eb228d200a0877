// SPDX-License-Identifier: MIT
/* A wiring in the forms that other tools take: each is one file, and one row of the table in
 * export.c. */
#pragma once

#include "userspace/formats/export/target_names.h"
#include "userspace/model/rack_map.h"
#include "userspace/model/wiring.h"

#include <stdio.h>

/* One end of a link, seen from its rack. */
struct export_port {
    uint32_t number, far_rack, far_number;
};

struct export_rack {
    char *name; /* as the target can hold it */
    /* Unique, below 2^24, and made from the name, so that it outlasts any rewiring. */
    uint32_t serial;
    struct export_port *ports; /* those that hold a link, lowest first */
    size_t port_count;
    struct prefix *prefixes;
    size_t prefix_count, prefix_capacity;
};

struct export
{
    const struct wiring *wiring;
    struct export_rack *racks;
    uint32_t *order; /* the racks in natural order */
    uint32_t count;
    const char *port_name; /* holds one %d */
};

typedef void export_writer(FILE *out, const struct export *export);
typedef void export_rack_writer(FILE *out, const struct export *export, uint32_t rack);

export_writer export_netbox, export_ptm, export_containerlab, export_routes;
export_rack_writer export_frr;

struct export_format {
    const char *name;
    const char *port_name;
    const struct name_rule *names; /* NULL if it can hold any */
    bool has_prefixes;
    /* It is either one file, or one for each rack. */
    export_writer *write;
    export_rack_writer *write_rack;
    const char *file_name; /* in a folder; a rack's name goes before it */
};

/* NULL past the last. */
const struct export_format *export_format_at(size_t position);

/* NULL, or what a --port-name must be like. */
const char *port_name_fault(const char *pattern);

/* Warns of names that had to change, and of racks without a prefix. A rack's prefixes are those in
 * `map`, or else its name if that is one. `port_name` may be NULL. Borrows all. */
struct export export_new(const struct export_format *format, const struct wiring *wiring,
                         const struct rack_map *map, const char *port_name);
void export_clear(struct export *export);

enum { MAX_PORT_NAME = 40 };

/* Needs no quoting in any of the formats. */
struct port_text {
    char text[MAX_PORT_NAME + 10];
};
struct port_text export_port_name(const struct export *export, uint32_t number);

/* With its length, even if it is one address. */
struct prefix_text export_prefix(const struct prefix *prefix);

/* For the formats that list links: writes each once, from the rack that comes first. */
typedef void export_link_writer(FILE *out, const char *a, const char *a_port, const char *b,
                                const char *b_port);
void export_each_link(FILE *out, const struct export *export, export_link_writer *write);
