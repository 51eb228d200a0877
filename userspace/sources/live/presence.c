// SPDX-License-Identifier: MIT
#include "userspace/sources/live/presence.h"

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

static int use_name(enum presence_kind kind, uint32_t number, bool claim)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    int length = snprintf(address.sun_path + 1, sizeof address.sun_path - 1, "racktree/%s%x",
                          kind == PRESENCE_OF_PROGRAM ? "program/" : "", number);
    socklen_t size = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + 1 + (size_t)length);
    int name = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (name < 0)
        return errno;
    int error = (claim ? bind(name, (struct sockaddr *)&address, size)
                       : connect(name, (struct sockaddr *)&address, size))
                    ? errno
                    : 0;
    if (error || !claim)
        close(name);
    return error;
}

int presence_claim(enum presence_kind kind, uint32_t number)
{
    return use_name(kind, number, true);
}

int presence_ask(enum presence_kind kind, uint32_t number)
{
    return use_name(kind, number, false);
}
