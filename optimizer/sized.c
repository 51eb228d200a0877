// SPDX-License-Identifier: MIT
#include "optimizer/sized.h"

#include <string.h>

static void copy_fields(void *to, size_t to_size, const void *from, size_t from_size)
{
    memset(to, 0, to_size);
    memcpy(to, from, to_size < from_size ? to_size : from_size);
    memcpy(to, &to_size, sizeof to_size);
}

bool rt_sized_read(void *ours, size_t size, const void *theirs)
{
    size_t their_size = *(const size_t *)theirs;
    for (size_t at = size; at < their_size; at++)
        if (((const unsigned char *)theirs)[at])
            return false;
    copy_fields(ours, size, theirs, their_size);
    return true;
}

void rt_sized_write(void *theirs, const void *ours, size_t size)
{
    size_t their_size = *(const size_t *)theirs;
    if (their_size > sizeof their_size)
        copy_fields(theirs, their_size, ours, size);
}
