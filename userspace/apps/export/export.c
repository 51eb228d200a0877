// SPDX-License-Identifier: MIT
#include "userspace/apps/export/export.h"

#include "userspace/base/memory.h"
#include "userspace/base/outfile.h"
#include "userspace/base/output_guard.h"
#include "userspace/formats/racks/racks_file.h"
#include "userspace/formats/topology/topology.h"

#include <string.h>

/* Of a format with a file for each rack, writes the racks `first` up to `end` in natural order. */
static int write_file(const struct export_format *format, const struct export *export,
                      const char *path, uint32_t first, uint32_t end)
{
    struct outfile file;
    if (outfile_open(&file, path) != 0)
        return -1;
    if (format->write)
        format->write(file.stream, export);
    for (uint32_t i = first; format->write_rack && i < end; i++) {
        fputs(i > first ? "\n" : "", file.stream);
        format->write_rack(file.stream, export, export->order[i]);
    }
    return outfile_commit(&file);
}

static int write_folder(const struct export_settings *settings, const struct export *export,
                        const char *topology_path)
{
    const struct export_format *format = settings->format;
    uint32_t count = format->write ? 1 : export->count;
    char **paths = allocate(count, sizeof *paths);
    for (uint32_t i = 0; i < count; i++) {
        const char *rack = format->write ? "" : export->racks[export->order[i]].name;
        paths[i] = format_text("%s/%s%s", settings->path, rack, format->file_name);
        output_guard_add(paths[i]);
    }
    const char *racks_path = settings->racks.racks_path;
    bool done = output_guard_check(topology_path) == 0 &&
                (!racks_path || output_guard_check(racks_path) == 0) &&
                make_folder(settings->path) == 0;
    for (uint32_t i = 0; i < count; i++) {
        done = done && write_file(format, export, paths[i], i, i + 1) == 0;
        free(paths[i]);
    }
    free(paths);
    return done ? 0 : -1;
}

static bool goes_to_folder(const struct export_settings *settings)
{
    const char *path = settings->path;
    return path && *path && strcmp(path, "-") != 0 &&
           (settings->format->write_rack || is_folder(path) || path[strlen(path) - 1] == '/');
}

int export_run(const struct export_settings *settings, const char *topology_path)
{
    struct wiring wiring = {0};
    struct rack_map *map = NULL;
    int result = -1;
    if (topology_read(topology_path, 0, &wiring) == 0 && (map = rack_map_open(&settings->racks))) {
        struct export export = export_new(settings->format, &wiring, map, settings->port_name);
        result = goes_to_folder(settings)
                     ? write_folder(settings, &export, topology_path)
                     : write_file(settings->format, &export, settings->path, 0, export.count);
        export_clear(&export);
    }
    rack_map_free(map);
    wiring_clear(&wiring);
    return result;
}
