// SPDX-License-Identifier: MIT
/* How much memory is left, by everything that can limit it. */
#include "userspace/base/memory.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

struct cgroup_files {
    const char *controllers; /* as /proc/self/cgroup lists them */
    const char *mount, *limit, *usage;
    const char *droppable; /* the line of memory.stat for page cache that gives way */
};

static const struct cgroup_files cgroup_versions[] = {
    {"::", "/sys/fs/cgroup", "memory.max", "memory.current", "inactive_file "},
    {":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes",
     "total_inactive_file "},
};

/* The number after `key` at the start of a line. */
static uint64_t read_figure(const char *folder, const char *name, const char *key, uint64_t absent)
{
    char *path = format_text("%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    free(path);
    if (!file)
        return absent;
    uint64_t figure = absent;
    char line[256];
    while (fgets(line, sizeof line, file)) {
        if (strncmp(line, key, strlen(key)) != 0)
            continue;
        char *end;
        uint64_t value = strtoull(line + strlen(key), &end, 10);
        if (end != line + strlen(key))
            figure = strstr(end, "kB") ? value * 1024 : value;
        break;
    }
    fclose(file);
    return figure;
}

static uint64_t tighter(uint64_t available, uint64_t limit, uint64_t used)
{
    uint64_t left = limit > used ? limit - used : 0;
    return left < available ? left : available;
}

/* Every ancestor's limit binds too. */
static uint64_t within_cgroup(uint64_t available, const struct cgroup_files *files,
                              const char *group)
{
    char *folder = format_text("%s%s", files->mount, group);
    while (strlen(folder) >= strlen(files->mount)) {
        uint64_t used = read_figure(folder, files->usage, "", 0);
        uint64_t droppable = read_figure(folder, "memory.stat", files->droppable, 0);
        available = tighter(available, read_figure(folder, files->limit, "", UINT64_MAX),
                            used > droppable ? used - droppable : 0);
        *strrchr(folder, '/') = '\0';
    }
    free(folder);
    return available;
}

static uint64_t within_cgroups(uint64_t available)
{
    FILE *groups = fopen("/proc/self/cgroup", "re");
    if (!groups)
        return available;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, groups)) {
        line[strcspn(line, "\n")] = '\0';
        const char *rest = line + strspn(line, "0123456789");
        for (size_t i = 0; i < COUNT_OF(cgroup_versions); i++) {
            size_t length = strlen(cgroup_versions[i].controllers);
            if (strncmp(rest, cgroup_versions[i].controllers, length) == 0)
                available = within_cgroup(available, &cgroup_versions[i], rest + length);
        }
    }
    fclose(groups);
    return available;
}

uint64_t memory_available(void)
{
    uint64_t available =
        within_cgroups(read_figure("/proc", "meminfo", "MemAvailable:", UINT64_MAX));
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0)
        available =
            tighter(available, limit.rlim_cur, read_figure("/proc/self", "status", "VmSize:", 0));
    if (getrlimit(RLIMIT_DATA, &limit) == 0)
        available =
            tighter(available, limit.rlim_cur, read_figure("/proc/self", "status", "VmData:", 0));
    return available;
}
