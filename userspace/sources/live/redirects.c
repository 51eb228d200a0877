// SPDX-License-Identifier: MIT
#include "userspace/sources/live/redirects.h"

#include "bpf/facts.h"
#include "userspace/base/memory.h"
#include "userspace/sources/live/netlink.h"

#include <linux/pkt_sched.h>
#include <linux/tc_act/tc_mirred.h>
#include <string.h>

/* Where each kind of filter keeps its actions. */
static const struct {
    const char *kind;
    uint16_t actions;
} filters[] = {
    {"u32", TCA_U32_ACT},       {"flower", TCA_FLOWER_ACT}, {"matchall", TCA_MATCHALL_ACT},
    {"basic", TCA_BASIC_ACT},   {"bpf", TCA_BPF_ACT},       {"fw", TCA_FW_ACT},
    {"cgroup", TCA_CGROUP_ACT}, {"flow", TCA_FLOW_ACT},     {"route", TCA_ROUTE4_ACT},
};

struct search {
    struct redirects found;
    struct redirect next;
    uint32_t other_side; /* the parent of the other direction under clsact, or else 0 */
};

static void read_action(struct search *search, const struct nlattr *action)
{
    if (strcmp(netlink_text(netlink_find_nested(action, TCA_ACT_KIND)), "mirred") != 0)
        return;
    const struct nlattr *settings =
        netlink_find_nested(netlink_find_nested(action, TCA_ACT_OPTIONS), TCA_MIRRED_PARMS);
    if (!settings)
        return;
    search->next.to = ((const struct tc_mirred *)mnl_attr_get_payload(settings))->ifindex;
    struct redirects *found = &search->found;
    found->items =
        grow_array(found->items, &found->capacity, found->count + 1, sizeof search->next);
    found->items[found->count++] = search->next;
}

static void read_handle(const struct nlmsghdr *message, void *handle)
{
    *(uint32_t *)handle = ((const struct tcmsg *)mnl_nlmsg_get_payload(message))->tcm_handle;
}

/* The kernel lists clsact's u32 filters of one priority under both directions. Only asking for a
 * direction's first table shows whose they are. */
static bool is_of_other_side(const struct search *search, const struct tcmsg *filter)
{
    struct tcmsg request = {
        .tcm_ifindex = (int)search->next.from,
        .tcm_parent = search->other_side,
        .tcm_handle = TC_U32_ROOT,
        .tcm_info = TC_H_MAJ(filter->tcm_info),
    };
    uint32_t table = 0;
    return search->other_side &&
           netlink_get(RTM_GETTFILTER, &request, sizeof request, read_handle, &table) == 0 &&
           table == TC_U32_HTID(filter->tcm_handle);
}

static void read_filter(const struct nlmsghdr *message, void *context)
{
    const char *kind = netlink_text(netlink_find(message, sizeof(struct tcmsg), TCA_KIND));
    const struct nlattr *options = netlink_find(message, sizeof(struct tcmsg), TCA_OPTIONS);
    for (size_t i = 0; i < COUNT_OF(filters); i++) {
        if (strcmp(kind, filters[i].kind) != 0)
            continue;
        const struct nlattr *actions = netlink_find_nested(options, filters[i].actions), *action;
        if (actions && strcmp(kind, "u32") == 0 &&
            is_of_other_side(context, mnl_nlmsg_get_payload(message)))
            return;
        for (uint16_t order = 1; (action = netlink_find_nested(actions, order)); order++)
            read_action(context, action);
    }
}

static void read_filters(struct search *search, int interface, uint32_t parent, uint32_t other_side,
                         uint8_t way)
{
    search->other_side = other_side;
    struct tcmsg request = {.tcm_ifindex = interface, .tcm_parent = parent};
    search->next = (struct redirect){.from = (uint32_t)interface, .way = way};
    netlink_dump(RTM_GETTFILTER, &request, sizeof request, read_filter, search);
}

/* The qdiscs that the kernel sets up by itself have no handle, and no filters. */
static void read_qdisc(const struct nlmsghdr *message, void *context)
{
    const uint32_t in = TC_H_MAKE(TC_H_CLSACT, TC_H_MIN_INGRESS);
    const uint32_t out = TC_H_MAKE(TC_H_CLSACT, TC_H_MIN_EGRESS);
    const struct tcmsg *qdisc = mnl_nlmsg_get_payload(message);
    int interface = qdisc->tcm_ifindex;
    if (strcmp(netlink_text(netlink_find(message, sizeof *qdisc, TCA_KIND)), "clsact") == 0) {
        read_filters(context, interface, in, out, WAY_IN);
        read_filters(context, interface, out, in, WAY_OUT);
    } else if (qdisc->tcm_handle) {
        read_filters(context, interface, qdisc->tcm_handle, 0,
                     qdisc->tcm_parent == TC_H_INGRESS ? WAY_IN : WAY_OUT);
    }
}

struct redirects redirects_read(void)
{
    struct search search = {0};
    struct tcmsg request = {0};
    netlink_dump(RTM_GETQDISC, &request, sizeof request, read_qdisc, &search);
    return search.found;
}
