// SPDX-License-Identifier: MIT
/* xz, bzip2, lz4, tar and zip: listed as a folder, and as the one file in them. Each member must
 * give the same bytes in whatever order it is opened. */
#include "tests/fuzz/fuzz.h"
#include "userspace/sources/files/archive_folder.h"
#include "userspace/sources/interface/ledger.h"

#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

/* Of the first megabyte, since a few bytes can unpack to many gigabytes. 0 on a failure. */
static int64_t hash_and_close(struct stream *stream)
{
    enum { MOST = 1 << 20 };
    const uint8_t *bytes;
    ssize_t size = stream ? stream_peek(stream, MOST, &bytes) : -1;
    int64_t hash = size > 0 ? ledger_hash_bytes(0, bytes, size < MOST ? (size_t)size : MOST) : 0;
    stream_close(stream);
    return hash;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    message_mute(true);
    int descriptor = memfd_create("input", 0);
    char path[64];
    snprintf(path, sizeof path, "/dev/fd/%d", descriptor);
    struct stat status;
    bool saved = write(descriptor, data, size) == (ssize_t)size && fstat(descriptor, &status) == 0;
    assert(saved);

    hash_and_close(stream_open(path));
    struct archive_folder *folder = archive_folder_open(path, &status);
    assert(!folder || !folder->fault.text || folder->count == 0);
    for (size_t i = 0; folder && i < folder->count; i++) {
        struct archived_file unkept = folder->files[i];
        unkept.kept = NULL;
        int64_t hash = hash_and_close(archived_file_open(&unkept));
        int64_t again = hash_and_close(archived_file_open(&unkept));
        assert(hash == again);
    }
    if (folder)
        archive_folder_close(folder);
    close(descriptor);
    return 0;
}
