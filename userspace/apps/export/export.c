// SPDX-License-Identifier: MIT
#include "userspace/apps/export/export.h"

#include "userspace/base/memory.h"
#include "userspace/base/outfile.h"
#include "userspace/formats/racks/racks_file.h"
#include "userspace/formats/topology/topology.h"

#include <string.h>

static int write_folder(const struct export_format *format, const struct export *export,
                        const char *folder)
{
    int result = make_folder(folder);
    for (uint32_t rack = 0; rack < export->count && result == 0; rack++) {
        char *path = format_text("%s/%s.%s", folder, export->racks[rack].name, format->extension);
        struct outfile file;
        if ((result = outfile_open(&file, path)) == 0) {
            format->write_rack(file.stream, export, rack);
            result = outfile_commit(&file);
        }
        free(path);
    }
    return result;
}

static int write_export(const struct export_format *format, const struct export *export,
                        const char *path)
{
    if (format->write_rack && path && strcmp(path, "-") != 0)
        return write_folder(format, export, path);
    struct outfile file;
    if (outfile_open(&file, path) != 0)
        return -1;
    if (format->write)
        format->write(file.stream, export);
    for (uint32_t i = 0; format->write_rack && i < export->count; i++) {
        fputs(i ? "\n" : "", file.stream);
        format->write_rack(file.stream, export, export->order[i]);
    }
    return outfile_commit(&file);
}

int export_run(const struct export_settings *settings, const char *topology_path)
{
    struct wiring wiring = {0};
    struct rack_map *map = NULL;
    int result = -1;
    if (topology_read(topology_path, 0, &wiring) == 0 && (map = rack_map_open(&settings->racks))) {
        struct export export = export_new(settings->format, &wiring, map, settings->port_name);
        result = write_export(settings->format, &export, settings->path);
        export_clear(&export);
    }
    rack_map_free(map);
    wiring_clear(&wiring);
    return result;
}
