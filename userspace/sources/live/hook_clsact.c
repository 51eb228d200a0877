// SPDX-License-Identifier: MIT
/* Filters on the clsact qdisc, for kernels without tcx. The qdisc is shared, so it always stays.
 *
 * A filter outlives a killed collector. Its handle tells whether that collector still runs. */
#include "userspace/base/memory.h"
#include "userspace/sources/live/hook.h"
#include "userspace/sources/live/netlink.h"
#include "userspace/sources/live/presence.h"

#include <bpf/libbpf.h>
#include <errno.h>
#include <linux/pkt_cls.h>
#include <linux/pkt_sched.h>
#include <net/if.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#define PROGRAM_PREFIX "racktree_"

enum { HANDLE_MARK = 0x72000000, HANDLE_MARK_MASK = 0x7f000000, LAST_PRIORITY = 64 };

struct filter {
    uint32_t handle, priority;
    bool ours; /* any collector's */
};

/* In the order in which they run. */
struct filters {
    struct filter *items;
    size_t count, capacity;
};

/* Claimed once and held until the process ends. 0 on a failure, with errno set. */
static uint32_t own_handle(void)
{
    static uint32_t handle;
    while (!handle) {
        uint32_t candidate;
        if (getrandom(&candidate, sizeof candidate, 0) < 0)
            return 0;
        candidate = HANDLE_MARK | candidate >> 8;
        errno = presence_claim(PRESENCE_OF_HANDLE, candidate);
        if (!errno)
            handle = candidate;
        else if (errno != EADDRINUSE)
            return 0;
    }
    return handle;
}

static const char *kind_of(const struct nlmsghdr *message)
{
    return netlink_text(netlink_find(message, sizeof(struct tcmsg), TCA_KIND));
}

static void read_filter(const struct nlmsghdr *message, void *context)
{
    const struct tcmsg *info = mnl_nlmsg_get_payload(message);
    const struct nlattr *chain = netlink_find(message, sizeof *info, TCA_CHAIN);
    if (info->tcm_handle == 0 || (chain && mnl_attr_get_u32(chain) != 0))
        return;
    struct filter filter = {.handle = info->tcm_handle, .priority = info->tcm_info >> 16};
    if (strcmp(kind_of(message), "bpf") == 0 && (filter.handle & HANDLE_MARK_MASK) == HANDLE_MARK) {
        const struct nlattr *options = netlink_find(message, sizeof *info, TCA_OPTIONS);
        const char *name = netlink_text(netlink_find_nested(options, TCA_BPF_NAME));
        filter.ours = strncmp(name, PROGRAM_PREFIX, strlen(PROGRAM_PREFIX)) == 0;
    }
    struct filters *filters = context;
    filters->items =
        grow_array(filters->items, &filters->capacity, filters->count + 1, sizeof filter);
    filters->items[filters->count++] = filter;
}

static struct filters filters_of(const struct hook *hook)
{
    struct tcmsg request = {
        .tcm_ifindex = (int)hook->interface,
        .tcm_parent = TC_H_MAKE(TC_H_CLSACT, hook->egress ? TC_H_MIN_EGRESS : TC_H_MIN_INGRESS),
    };
    struct filters filters = {0};
    netlink_dump(RTM_GETTFILTER, &request, sizeof request, read_filter, &filters);
    return filters;
}

static struct bpf_tc_hook libbpf_hook(const struct hook *hook)
{
    return (struct bpf_tc_hook){
        .sz = sizeof(struct bpf_tc_hook),
        .ifindex = (int)hook->interface,
        .attach_point = hook->egress ? BPF_TC_EGRESS : BPF_TC_INGRESS,
    };
}

static void detach(struct hook *hook)
{
    struct bpf_tc_hook where = libbpf_hook(hook);
    LIBBPF_OPTS(bpf_tc_opts, filter, .handle = hook->handle, .priority = hook->priority);
    bpf_tc_detach(&where, &filter);
}

static void sweep_qdisc(const struct nlmsghdr *message, void *context)
{
    (void)context;
    const struct tcmsg *info = mnl_nlmsg_get_payload(message);
    for (int egress = 0; egress < 2 && info->tcm_parent == TC_H_CLSACT; egress++) {
        struct hook hook = {.interface = (uint32_t)info->tcm_ifindex, .egress = egress};
        struct filters filters = filters_of(&hook);
        for (size_t i = 0; i < filters.count; i++) {
            hook.handle = filters.items[i].handle;
            hook.priority = filters.items[i].priority;
            if (filters.items[i].ours &&
                presence_ask(PRESENCE_OF_HANDLE, hook.handle) == ECONNREFUSED) {
                detach(&hook);
                message_note("removed a filter that a killed collector left behind");
            }
        }
        free(filters.items);
    }
}

void clsact_remove_stale_filters(void)
{
    struct tcmsg request = {0};
    netlink_dump(RTM_GETQDISC, &request, sizeof request, sweep_qdisc, NULL);
}

struct qdisc_search {
    uint32_t interface;
    bool ingress_only;
};

static void find_ingress_qdisc(const struct nlmsghdr *message, void *context)
{
    const struct tcmsg *info = mnl_nlmsg_get_payload(message);
    struct qdisc_search *search = context;
    if ((uint32_t)info->tcm_ifindex == search->interface &&
        strcmp(kind_of(message), "ingress") == 0)
        search->ingress_only = true;
}

/* The older ingress qdisc takes an egress filter without complaint, and runs it on ingress. */
static bool has_ingress_qdisc(uint32_t interface)
{
    struct tcmsg request = {0};
    struct qdisc_search search = {.interface = interface};
    netlink_dump(RTM_GETQDISC, &request, sizeof request, find_ingress_qdisc, &search);
    return search.ingress_only;
}

static const char *attach(struct hook *hook)
{
    hook->handle = own_handle();
    if (!hook->handle)
        return strerror(errno);
    struct bpf_tc_hook where = libbpf_hook(hook);
    int error = bpf_tc_hook_create(&where);
    if (error && error != -EEXIST)
        return strerror(-error);
    if (error && hook->egress && has_ingress_qdisc(hook->interface))
        return "its ingress qdisc has no egress hook: replace that with clsact, or use tcx";

    /* A priority that filters of another kind or protocol hold is refused as invalid. */
    error = -EINVAL;
    for (uint32_t priority = 1; priority <= LAST_PRIORITY && error == -EINVAL; priority++) {
        LIBBPF_OPTS(bpf_tc_opts, filter, .prog_fd = hook->program, .handle = hook->handle,
                    .priority = priority);
        error = bpf_tc_attach(&where, &filter);
        hook->priority = priority;
    }
    if (error)
        return strerror(-error);
    char name[IF_NAMESIZE];
    if (hook->priority > 1 && if_indextoname(hook->interface, name))
        message_warning("%s: another filter holds priority 1, and packets that it accepts or drops "
                        "go uncounted: give it a later priority, or use tcx",
                        name);
    return NULL;
}

/* Within one priority the newest filter runs first. All of them run after the tcx programs. */
static enum hook_state state(const struct hook *hook)
{
    struct filters filters = filters_of(hook);
    bool found = false, overtaken = false;
    for (size_t i = 0; i < filters.count && !found; i++) {
        const struct filter *filter = &filters.items[i];
        found = filter->ours && filter->handle == hook->handle;
        overtaken |= !filter->ours && filter->priority == hook->priority;
    }
    free(filters.items);
    if (!found || overtaken)
        return found ? HOOK_OVERTAKEN : HOOK_GONE;
    return tcx_stranger_ahead(hook, 0) ? HOOK_HIDDEN : HOOK_FIRST;
}

const struct hook_method clsact_method = {"clsact", attach, state, detach};
