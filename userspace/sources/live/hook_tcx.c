// SPDX-License-Identifier: MIT
/* tcx links, which the kernel removes when their process ends. */
#include "userspace/sources/live/hook.h"

#include <bpf/bpf.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

/* Newer than the headers of Debian 12. */
enum { ATTACH_TCX_INGRESS = 46, ATTACH_TCX_EGRESS = 47, ATTACH_FIRST = 1 << 3 };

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
    hook->link = create_link(hook->program, hook->interface, hook->egress);
    return hook->link < 0 ? strerror(-hook->link) : NULL;
}

/* A link outlives its interface, whose index may be in use again. */
static bool holds(const struct hook *hook)
{
    struct tcx_link_info info = {0};
    uint32_t size = sizeof info;
    return bpf_obj_get_info_by_fd(hook->link, &info, &size) != 0 ||
           info.interface == hook->interface;
}

static void detach(struct hook *hook)
{
    /* Closing alone would leave it attached while a child process has a copy of the descriptor. */
    bpf_link_detach(hook->link);
    close(hook->link);
}

const struct hook_method tcx_method = {"tcx", attach, holds, detach};
