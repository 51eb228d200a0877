// SPDX-License-Identifier: MIT
#include "userspace/sources/live/links.h"

#include "userspace/base/memory.h"
#include "userspace/sources/live/link_roles.h"
#include "userspace/sources/live/netlink.h"

#include <errno.h>
#include <linux/if_arp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The kernel nests interfaces at most 8 deep. */
enum { DEEPEST_NESTING = 16, MOST_ATTEMPTS = 100 };

static const struct nlattr *attribute(const struct nlmsghdr *message, uint16_t type)
{
    return netlink_find(message, sizeof(struct ifinfomsg), type);
}

static void read_link(const struct nlmsghdr *message, void *context)
{
    const struct ifinfomsg *info = mnl_nlmsg_get_payload(message);
    struct link link = {
        .index = (uint32_t)info->ifi_index,
        .type = info->ifi_type,
        .up = info->ifi_flags & IFF_UP,
        .master = netlink_number(attribute(message, IFLA_MASTER)),
        .lower = attribute(message, IFLA_LINK_NETNSID)
                     ? 0
                     : netlink_number(attribute(message, IFLA_LINK)),
    };
    snprintf(link.name, sizeof link.name, "%s", netlink_text(attribute(message, IFLA_IFNAME)));
    link_read_role(&link, attribute(message, IFLA_LINKINFO));

    const struct nlattr *statistics = attribute(message, IFLA_STATS64);
    if (statistics) {
        uint64_t packets[2];
        memcpy(packets, mnl_attr_get_payload(statistics), sizeof packets);
        link.received = packets[0];
        link.sent = packets[1];
    }

    struct links *links = context;
    links->items = grow_array(links->items, &links->capacity, links->count + 1, sizeof link);
    links->items[links->count++] = link;
}

static int by_index(const void *left, const void *right)
{
    const struct link *one = left, *other = right;
    return (one->index > other->index) - (one->index < other->index);
}

int links_read(struct links *links)
{
    int error = EINTR;
    for (int attempt = 0; attempt < MOST_ATTEMPTS && error == EINTR; attempt++) {
        links->count = 0;
        struct ifinfomsg request = {0};
        error = netlink_dump(RTM_GETLINK, &request, sizeof request, read_link, links);
    }
    if (error)
        return failure("cannot list the interfaces: %s", strerror(error));
    qsort(links->items, links->count, sizeof *links->items, by_index);
    return 0;
}

struct link *links_find(const struct links *links, uint32_t index)
{
    return bsearch(&(struct link){.index = index}, links->items, links->count, sizeof *links->items,
                   by_index);
}

static bool stacked_within(const struct links *links, const struct link *upper,
                           const struct link *lower, int steps)
{
    if (!upper || !lower || steps == 0)
        return false;
    return upper == lower ||
           stacked_within(links, upper, links_find(links, lower->master), steps - 1) ||
           stacked_within(links, links_find(links, upper->lower), lower, steps - 1);
}

bool links_stacked_on(const struct links *links, const struct link *upper, const struct link *lower)
{
    return upper->place.stack == lower->place.stack &&
           stacked_within(links, upper, lower, DEEPEST_NESTING);
}

/* Returns whether that changed a place. */
static bool stack_on(struct link *upper, struct link *lower)
{
    if (!upper || !lower || upper == lower)
        return false;
    struct place *above = &upper->place, *below = &lower->place;
    bool changed = above->stack != below->stack;
    above->stack = below->stack = above->stack < below->stack ? above->stack : below->stack;
    /* The bound ends a cycle, which a list that was read during a change could hold. */
    if (above->height <= below->height && (below->height + 1) % DEEPEST_NESTING != 0) {
        above->height = below->height + 1;
        changed = true;
    }
    return changed;
}

void links_place(struct links *links)
{
    struct link *end = links->items + links->count;
    /* Each relay has heights of its own, so that it is in series with every other interface. */
    uint32_t relays = 0;
    for (struct link *link = links->items; link < end; link++)
        link->place = link->role == ROLE_RELAY || link->role == ROLE_SHAPER || link->redirected_to
                          ? (struct place){STACK_ANY, DEEPEST_NESTING * ++relays}
                          : (struct place){link->index, 0};
    for (bool changed = true; changed;) {
        changed = false;
        for (struct link *link = links->items; link < end; link++) {
            changed |= stack_on(links_find(links, link->master), link);
            changed |= stack_on(link, links_find(links, link->lower));
        }
    }
}

enum framing link_framing(const struct link *link)
{
    switch (link->type) {
    case ARPHRD_ETHER:
    case ARPHRD_LOOPBACK:
        return FRAMING_ETHERNET;
    case ARPHRD_NONE:
    case ARPHRD_VOID:
    case ARPHRD_RAWIP:
    case ARPHRD_PPP:
    case ARPHRD_TUNNEL:
    case ARPHRD_TUNNEL6:
    case ARPHRD_SIT:
    case ARPHRD_IPGRE:
    case ARPHRD_IP6GRE:
        return FRAMING_IP;
    default:
        return FRAMING_UNKNOWN;
    }
}
