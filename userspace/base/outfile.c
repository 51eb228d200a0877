// SPDX-License-Identifier: MIT
#include "userspace/base/outfile.h"

#include "userspace/base/clock.h"
#include "userspace/base/memory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <libgen.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A fixed array of atomics, because a signal handler walks it. */
static _Atomic(char *) unfinished[32];

static void replace_unfinished(char *old, char *new)
{
    for (size_t i = 0; i < COUNT_OF(unfinished); i++) {
        char *expected = old;
        if (atomic_compare_exchange_strong(&unfinished[i], &expected, new))
            return;
    }
}

void outfile_remove_unfinished(void)
{
    for (size_t i = 0; i < COUNT_OF(unfinished); i++) {
        char *path = atomic_exchange(&unfinished[i], NULL);
        if (path)
            unlink(path);
    }
}

static int cannot_write(struct outfile *file, int cause)
{
    message_error("%s: cannot write: %s", file->path, strerror(cause));
    outfile_discard(file);
    return -1;
}

static char *folder_of(const char *path)
{
    char *copy = copy_text(path);
    char *folder = copy_text(dirname(copy));
    free(copy);
    return folder;
}

static FILE *open_temporary(struct outfile *file, const struct stat *replaced)
{
    static atomic_uint serial;
    char *folder = folder_of(file->path);
    file->temporary = format_text("%s/.racktree-%d-%" PRIx64 "-%u.tmp", folder, getpid(),
                                  (uint64_t)clock_wall(), serial++);
    free(folder);
    replace_unfinished(NULL, file->temporary);
    FILE *stream = fopen(file->temporary, "wxe");
    if (stream && replaced)
        fchmod(fileno(stream), replaced->st_mode & 0777);
    return stream;
}

/* Such as /dev/stdout: the file behind it is the shell's, and must not be replaced. */
static bool names_a_descriptor(const char *path)
{
    return strncmp(path, "/dev/std", 8) == 0 || strncmp(path, "/dev/fd/", 8) == 0 ||
           strncmp(path, "/proc/", 6) == 0;
}

int outfile_open(struct outfile *file, const char *path)
{
    if (!path || strcmp(path, "-") == 0) {
        *file = (struct outfile){.stream = stdout, .path = copy_text("standard output")};
        return 0;
    }
    struct stat status, own;
    bool exists = stat(path, &status) == 0;
    bool direct = exists && (!S_ISREG(status.st_mode) || names_a_descriptor(path));
    /* Replace what a symbolic link points to, and keep the link. */
    bool linked = exists && !direct && lstat(path, &own) == 0 && S_ISLNK(own.st_mode);
    char *target = linked ? realpath(path, NULL) : NULL;
    *file = (struct outfile){.path = target ? target : copy_text(path)};
    file->stream = direct ? fopen(path, "ae") : open_temporary(file, exists ? &status : NULL);
    return file->stream ? 0 : cannot_write(file, errno);
}

static int flush_to_disk(struct outfile *file)
{
    /* stdio drops what it failed to write, and the cause with it; one more byte recovers that. */
    bool failed_before = ferror(file->stream);
    if (failed_before && file->temporary)
        fputc('\n', file->stream);
    if (fflush(file->stream) != 0 || (file->temporary && fsync(fileno(file->stream)) != 0))
        return cannot_write(file, errno);
    return failed_before ? cannot_write(file, errno ? errno : EIO) : 0;
}

/* A rename survives a power cut only once its folder is on disk too. */
static void sync_folder_of(const char *path)
{
    char *folder = folder_of(path);
    int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
    free(folder);
}

int outfile_commit(struct outfile *file)
{
    if (flush_to_disk(file) != 0)
        return -1;
    if (file->temporary) {
        if (rename(file->temporary, file->path) != 0)
            return cannot_write(file, errno);
        sync_folder_of(file->path);
    }
    outfile_discard(file);
    return 0;
}

int outfile_commit_new(struct outfile *file, const char *path)
{
    if (flush_to_disk(file) != 0)
        return -1;
    if (!file->temporary)
        return cannot_write(file, EEXIST);
    int result = renameat2(AT_FDCWD, file->temporary, AT_FDCWD, path, RENAME_NOREPLACE);
    /* NFS has no such rename. */
    if (result != 0 && errno == EINVAL)
        result = link(file->temporary, path);
    if (result != 0)
        return errno == EEXIST ? 1 : cannot_write(file, errno);
    sync_folder_of(path);
    outfile_discard(file);
    return 0;
}

void outfile_discard(struct outfile *file)
{
    if (file->stream && file->stream != stdout)
        fclose(file->stream);
    if (file->temporary) {
        unlink(file->temporary);
        replace_unfinished(file->temporary, NULL);
    }
    free(file->temporary);
    free(file->path);
    *file = (struct outfile){0};
}

bool is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

void remove_unfinished_files(const char *path)
{
    DIR *folder = opendir(path);
    if (!folder)
        return;
    for (struct dirent *entry; (entry = readdir(folder));)
        if (fnmatch(".racktree-*.tmp", entry->d_name, 0) == 0)
            unlinkat(dirfd(folder), entry->d_name, 0);
    closedir(folder);
}

int make_folder(const char *path)
{
    if (is_folder(path))
        return 0;
    char *parent = folder_of(path);
    int result = access(parent, F_OK) == 0 || errno != ENOENT ? 0 : make_folder(parent);
    free(parent);
    if (result != 0 || mkdir(path, 0777) == 0)
        return result;
    int cause = errno;
    if (is_folder(path))
        return 0;
    return failure("%s: cannot make the folder: %s", path,
                   cause == EEXIST ? "a file has that name" : strerror(cause));
}

bool is_same_file(const char *path, const char *other)
{
    struct stat a, b;
    return stat(path, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}
