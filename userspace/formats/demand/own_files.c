// SPDX-License-Identifier: MIT
#include "userspace/formats/demand/own_files.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const char DIGITS[] = "0123456789";

static bool is_host_and_ending(const char *text, const char *host)
{
    if (text[0] != '.' || strncmp(text + 1, host, strlen(host)) != 0)
        return false;
    text += 1 + strlen(host);
    if (text[0] == '+' && strspn(text + 1, DIGITS) > 0)
        text += 1 + strspn(text + 1, DIGITS);
    return strcmp(text, ".csv") == 0;
}

static bool is_own(const char *name, const char *host, bool fractions, int64_t *start)
{
    size_t length = strspn(name, DIGITS);
    if (fractions && name[length] == '.' && !is_host_and_ending(name + length, host))
        length += 1 + strspn(name + length + 1, DIGITS);
    char *seconds = format_text("%.*s", (int)length, name);
    bool own = is_host_and_ending(name + length, host) && duration_parse(seconds, start);
    free(seconds);
    return own;
}

void own_files_visit(const char *folder, const char *host, bool fractions, own_file_visitor *visit,
                     void *context)
{
    DIR *entries = opendir(folder);
    if (!entries)
        return;
    for (const struct dirent *entry; (entry = readdir(entries));) {
        int64_t start;
        if (!is_own(entry->d_name, host, fractions, &start))
            continue;
        char *path = format_text("%s/%s", folder, entry->d_name);
        struct stat status;
        if (entry->d_type == DT_REG || (lstat(path, &status) == 0 && S_ISREG(status.st_mode)))
            visit(context, path, start);
        free(path);
    }
    closedir(entries);
}
