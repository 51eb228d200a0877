// SPDX-License-Identifier: MIT
#include "userspace/sources/live/privileges.h"

#include "userspace/base/memory.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static uint64_t permitted(void)
{
    cap_t state = cap_get_proc();
    uint64_t held = 0;
    for (cap_value_t name = 0; state && name < cap_max_bits(); name++) {
        cap_flag_value_t flag = CAP_CLEAR;
        cap_get_flag(state, name, CAP_PERMITTED, &flag);
        held |= flag == CAP_SET ? CAPABILITY(name) : 0;
    }
    cap_free(state);
    return held;
}

static int set_capabilities(uint64_t held, uint64_t used)
{
    cap_t state = cap_init();
    if (!state)
        out_of_memory();
    for (cap_value_t name = 0; name < cap_max_bits(); name++) {
        if (held & CAPABILITY(name))
            cap_set_flag(state, CAP_PERMITTED, 1, &name, CAP_SET);
        if (held & used & CAPABILITY(name))
            cap_set_flag(state, CAP_EFFECTIVE, 1, &name, CAP_SET);
    }
    int error = cap_set_proc(state) == 0 ? 0 : errno;
    cap_free(state);
    return error ? failure("cannot change capabilities: %s", strerror(error)) : 0;
}

int privileges_acquire(void)
{
    static const struct {
        const char *name;
        uint64_t any_of;
    } needs[] = {
        {"CAP_BPF", CAPABILITY(CAP_BPF) | CAPABILITY(CAP_SYS_ADMIN)},
        {"CAP_PERFMON", CAPABILITY(CAP_PERFMON) | CAPABILITY(CAP_SYS_ADMIN)},
        {"CAP_NET_ADMIN", CAPABILITY(CAP_NET_ADMIN)},
    };
    uint64_t held = permitted();
    char missing[64] = "";
    size_t length = 0;
    for (size_t i = 0; i < COUNT_OF(needs); i++)
        if (!(held & needs[i].any_of))
            length += (size_t)snprintf(missing + length, sizeof missing - length, "%s%s",
                                       length ? ", " : "", needs[i].name);
    if (length)
        return failure("no permission to capture without %s: run as root, or grant what is missing "
                       "with setcap or systemd's AmbientCapabilities",
                       missing);
    return set_capabilities(held, held);
}

int privileges_suspend(uint64_t kept)
{
    return set_capabilities(permitted(), kept);
}

int privileges_drop(uint64_t kept)
{
    return set_capabilities(permitted() & kept, kept);
}
