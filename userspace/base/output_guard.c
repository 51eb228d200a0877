// SPDX-License-Identifier: MIT
#include "userspace/base/output_guard.h"

#include "userspace/base/memory.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static struct hash_index outputs;
static const char *exempt;

static uint64_t identity_of(const struct stat *status)
{
    return rt_mix(status->st_dev) + status->st_ino;
}

void output_guard_add(const char *path)
{
    struct stat status;
    bool standard = !path || strcmp(path, "-") == 0;
    if ((standard ? fstat(STDOUT_FILENO, &status) : stat(path, &status)) == 0 &&
        S_ISREG(status.st_mode))
        index_add(&outputs, identity_of(&status), NULL, NULL);
}

const char *output_guard_exempt(const char *path)
{
    const char *before = exempt;
    exempt = path;
    return before;
}

int output_guard_check(const char *path)
{
    struct stat status;
    bool standard = strcmp(path, "-") == 0;
    if (outputs.count == 0 || path == exempt ||
        (standard ? fstat(STDIN_FILENO, &status) : stat(path, &status)) != 0 ||
        hash_index_find(&outputs, identity_of(&status), NULL, NULL) == HASH_ABSENT)
        return 0;
    return failure(
        "%s is read by this command, and its output would overwrite it: write to another file",
        standard ? "standard input" : path);
}
