// SPDX-License-Identifier: MIT
#include "userspace/formats/export/export.h"

#include "userspace/base/memory.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const struct export_format formats[] = {
    {"netbox", "swp%d", &NETBOX_NAMES, .write = export_netbox, .file_name = "cables.csv"},
    {"ptm", "swp%d", &HOST_NAMES, .write = export_ptm, .file_name = "topology.dot"},
    {"containerlab", "eth%d", &CONTAINERLAB_NAMES, .write = export_containerlab,
     .file_name = "racktree.clab.yml"},
    {"frr", "swp%d", &HOST_NAMES, .has_prefixes = true, .write_rack = export_frr,
     .file_name = ".conf"},
    {"routes", "swp%d", .has_prefixes = true, .write = export_routes, .file_name = "routes.csv"},
};

const struct export_format *export_format_at(size_t position)
{
    return position < COUNT_OF(formats) ? &formats[position] : NULL;
}

const char *port_name_fault(const char *pattern)
{
    const char *number = strstr(pattern, "%d");
    bool plain = number && (number == pattern || isalnum((unsigned char)*pattern));
    for (const char *at = pattern; plain && *at; at++)
        plain = at == number || isalnum((unsigned char)*at) || strchr("/._-", *at);
    return plain && strlen(pattern) <= MAX_PORT_NAME
               ? NULL
               : "a short name with one %d, such as swp%d or Ethernet1/%d, of letters, digits and "
                 "/._-";
}

struct port_text export_port_name(const struct export *export, uint32_t number)
{
    struct port_text name;
    const char *mark = strstr(export->port_name, "%d");
    snprintf(name.text, sizeof name.text, "%.*s%u%s", (int)(mark - export->port_name),
             export->port_name, number, mark + 2);
    return name;
}

struct prefix_text export_prefix(const struct prefix *prefix)
{
    struct prefix_text result = prefix_format(prefix);
    size_t end = strcspn(result.text, "/");
    snprintf(result.text + end, sizeof result.text - end, "/%u", prefix->length);
    return result;
}

static int by_number(const void *left, const void *right)
{
    const struct export_port *a = left, *b = right;
    return (a->number > b->number) - (a->number < b->number);
}

static void list_ports(struct export *export)
{
    size_t count;
    const struct rt_link *links = rt_wiring_links(export->wiring->graph, &count);
    struct rt_link_ports *ports = wiring_numbered_ports(export->wiring);
    for (uint32_t rack = 0; rack < export->count; rack++)
        export->racks[rack].ports =
            allocate(wiring_ports_used(export->wiring, rack), sizeof(struct export_port));
    for (size_t i = 0; i < count; i++) {
        struct export_rack *a = &export->racks[links[i].a], *b = &export->racks[links[i].b];
        a->ports[a->port_count++] = (struct export_port){ports[i].a, links[i].b, ports[i].b};
        b->ports[b->port_count++] = (struct export_port){ports[i].b, links[i].a, ports[i].a};
    }
    for (struct export_rack *rack = export->racks; rack < export->racks + export->count; rack++)
        qsort(rack->ports, rack->port_count, sizeof *rack->ports, by_number);
    free(ports);
}

static void add_prefix(struct export_rack *rack, struct prefix prefix)
{
    rack->prefixes =
        grow_array(rack->prefixes, &rack->prefix_capacity, rack->prefix_count + 1, sizeof prefix);
    rack->prefixes[rack->prefix_count++] = prefix;
}

static void list_prefixes(struct export *export, const struct rack_map *map)
{
    const struct names *names = &export->wiring->racks;
    size_t count;
    const struct rack_prefix *listed = rack_map_prefixes(map, &count);
    for (size_t i = 0; i < count; i++) {
        uint32_t rack = names_find(names, rack_map_racks(map)->text[listed[i].rack]);
        if (rack != RT_NONE)
            add_prefix(&export->racks[rack], listed[i].prefix);
    }
    uint32_t without = 0;
    const char *first = NULL;
    for (uint32_t i = 0; i < export->count; i++) {
        struct export_rack *rack = &export->racks[export->order[i]];
        const char *name = names->text[export->order[i]];
        struct prefix named;
        if (rack->prefix_count == 0 && !prefix_parse(name, &named))
            add_prefix(rack, prefix_truncate(&named, named.length));
        if (rack->prefix_count == 0 && without++ == 0)
            first = name;
    }
    if (without == 1)
        message_warning("%s has no prefix, so no route leads to it: --racks FILE gives prefixes",
                        first);
    else if (without)
        message_warning("%u racks have no prefix, such as %s, so no route leads to them: --racks "
                        "FILE gives prefixes",
                        without, first);
}

struct export export_new(const struct export_format *format, const struct wiring *wiring,
                         const struct rack_map *map, const char *port_name)
{
    struct export export = {
        .wiring = wiring,
        .racks = allocate(wiring->racks.count, sizeof *export.racks),
        .order = names_natural_order(&wiring->racks),
        .count = wiring->racks.count,
        .port_name = port_name ? port_name : format->port_name,
    };
    uint32_t *serials = target_serials(&wiring->racks, export.order);
    char **names = target_names(&wiring->racks, export.order, format->names, format->name);
    for (uint32_t rack = 0; rack < export.count; rack++)
        export.racks[rack] = (struct export_rack){names[rack], .serial = serials[rack]};
    free(names);
    free(serials);
    list_ports(&export);
    if (format->has_prefixes)
        list_prefixes(&export, map);
    return export;
}

void export_clear(struct export *export)
{
    for (uint32_t rack = 0; rack < export->count; rack++) {
        free(export->racks[rack].name);
        free(export->racks[rack].ports);
        free(export->racks[rack].prefixes);
    }
    free(export->racks);
    free(export->order);
}

void export_each_link(FILE *out, const struct export *export, export_link_writer *write)
{
    bool *written = allocate(export->count, sizeof *written);
    for (uint32_t i = 0; i < export->count; i++) {
        const struct export_rack *rack = &export->racks[export->order[i]];
        for (const struct export_port *port = rack->ports; port < rack->ports + rack->port_count;
             port++)
            if (!written[port->far_rack])
                write(out, rack->name, export_port_name(export, port->number).text,
                      export->racks[port->far_rack].name,
                      export_port_name(export, port->far_number).text);
        written[export->order[i]] = true;
    }
    free(written);
}
