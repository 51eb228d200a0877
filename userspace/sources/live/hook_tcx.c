// SPDX-License-Identifier: MIT
/* tcx links, which the kernel removes when their process ends. */
#include "userspace/sources/live/hook.h"
#include "userspace/sources/live/presence.h"
#include "userspace/sources/live/tcx_chain.h"

#include <bpf/bpf.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

/* Newer than the headers of Debian 12. */
enum { ATTACH_FIRST = 1 << 3 };

struct tcx_link_info {
    uint32_t type, id, program;
    _Alignas(8) uint32_t interface;
    uint32_t attach_type;
};

static int create_link(int program, uint32_t interface, bool egress)
{
    struct bpf_link_create_opts options = {.sz = sizeof options, .flags = ATTACH_FIRST};
    int type = egress ? ATTACH_TCX_EGRESS : ATTACH_TCX_INGRESS;
    return bpf_link_create(program, (int)interface, (enum bpf_attach_type)type, &options);
}

bool tcx_available(int program)
{
    /* No interface has index 0, and only a kernel that knows tcx gets as far as looking. */
    return create_link(program, 0, true) == -ENODEV;
}

static const char *attach(struct hook *hook)
{
    struct bpf_prog_info program = {0};
    uint32_t size = sizeof program;
    if (bpf_obj_get_info_by_fd(hook->program, &program, &size) == 0)
        presence_claim(PRESENCE_OF_PROGRAM, program.id);
    hook->link = create_link(hook->program, hook->interface, hook->egress);
    return hook->link < 0 ? strerror(-hook->link) : NULL;
}

bool tcx_stranger_ahead(const struct hook *hook, uint32_t program)
{
    struct tcx_chain chain = tcx_chain_read(hook->interface, hook->egress);
    for (uint32_t i = 0; i < chain.count && chain.programs[i] != program; i++)
        if (presence_ask(PRESENCE_OF_PROGRAM, chain.programs[i]) == ECONNREFUSED) {
            /* Unless it was a collector's that has ended since the chain was read. */
            struct tcx_chain again = tcx_chain_read(hook->interface, hook->egress);
            return again.count >= chain.count;
        }
    return false;
}

static enum hook_state state(const struct hook *hook)
{
    struct tcx_link_info info = {0};
    uint32_t size = sizeof info;
    if (bpf_obj_get_info_by_fd(hook->link, &info, &size) != 0)
        return HOOK_FIRST;
    /* A link outlives its interface, whose index may be in use again. */
    if (info.interface != hook->interface)
        return HOOK_GONE;
    return tcx_stranger_ahead(hook, info.program) ? HOOK_OVERTAKEN : HOOK_FIRST;
}

static void detach(struct hook *hook)
{
    /* Closing alone would leave it attached while a child process has a copy of the descriptor. */
    bpf_link_detach(hook->link);
    close(hook->link);
}

const struct hook_method tcx_method = {"tcx", attach, state, detach};
