// SPDX-License-Identifier: MIT
#include "userspace/sources/live/paths.h"

#include "userspace/base/memory.h"

#include <linux/if_arp.h>

#define EACH_LINK(each, list)                                                                      \
    for (const struct link *(each) = (list)->items; (each) < (list)->items + (list)->count;        \
         (each)++)

/* No index or network identifier reaches 2^31. */
static uint64_t packed(const struct fact_key *key)
{
    return (uint64_t)key->kind << 62 | (uint64_t)key->subject << 31 | key->detail;
}

const struct fact *paths_find(const struct paths *paths, const struct fact_key *key)
{
    uint32_t number = hash_index_find(&paths->index, packed(key), NULL, NULL);
    return number == HASH_ABSENT ? NULL : &paths->items[number].fact;
}

/* Zeroed if new. Valid until the next call. */
static struct fact *state(struct paths *paths, enum fact_kind kind, uint32_t subject,
                          uint32_t detail)
{
    struct fact_key key = {kind, subject, detail};
    uint32_t number = index_add(&paths->index, packed(&key), NULL, NULL);
    if (number == paths->count) {
        paths->items =
            grow_array(paths->items, &paths->capacity, ++paths->count, sizeof *paths->items);
        paths->items[number] = (struct statement){.key = key};
    }
    return &paths->items[number].fact;
}

void paths_clear(struct paths *paths)
{
    free(paths->items);
    hash_index_clear(&paths->index);
}

/* Returns whether a watched interface sends through an ifb device, and so sees packets again. */
static bool state_detours(struct paths *paths, struct links *links,
                          const struct redirects *redirects)
{
    bool repeats = false;
    for (size_t i = 0; i < redirects->count; i++) {
        const struct redirect *redirect = &redirects->items[i];
        struct link *from = links_find(links, redirect->from),
                    *to = links_find(links, redirect->to);
        if (!from || !to)
            continue;
        if (to->role != ROLE_SHAPER) {
            to->redirected_to = true;
            continue;
        }
        state(paths, FACT_DETOUR, from->index, to->index)->ways |= redirect->way;
        repeats |= from->watched && redirect->way == WAY_OUT;
    }
    return repeats;
}

/* Whether the link is watched, or an interface that is stacked on it. */
static bool is_covered(const struct links *links, const struct link *link)
{
    EACH_LINK(upper, links)
    if (upper->watched && links_stacked_on(links, upper, link))
        return true;
    return false;
}

/* Returns whether a watched interface sees the packets inside a tunnel. */
static bool state_tunnels(struct paths *paths, const struct links *links)
{
    bool any = false;
    EACH_LINK(link, links)
    {
        if (link->role != ROLE_TUNNEL || !link->up)
            continue;
        state(paths, FACT_TUNNEL, link->tunnel.outer, NETWORK_ANY)->tunnel = link->tunnel.kind;
        if (!is_covered(links, link))
            continue;
        struct fact *own = state(paths, FACT_TUNNEL, link->tunnel.outer, link->tunnel.network);
        own->tunnel = link->tunnel.kind;
        any = own->watched = true;
    }
    return any;
}

static bool is_fed(const struct link *link)
{
    return link->place.height > 0 || link->role == ROLE_TUNNEL;
}

/* Two places are in series only if one of them is raised. */
static bool any_in_series(const struct links *links)
{
    EACH_LINK(one, links)
    if (one->watched && one->place.height > 0)
        EACH_LINK(other, links)
    if (other->watched && places_in_series(&one->place, &other->place))
        return true;
    return false;
}

/* Whether a packet that a lone watched interface has received can leave by it again, under another
 * interface's name or in a tunnel. */
static bool can_return_disguised(const struct links *links, const struct link *lone)
{
    EACH_LINK(link, links)
    if (link != lone && link->up && link->role != ROLE_SHAPER && is_fed(link) &&
        (link->role == ROLE_TUNNEL || places_in_series(&link->place, &lone->place)))
        return true;
    return lone->type == ARPHRD_LOOPBACK;
}

struct paths paths_trace(struct links *links, const struct redirects *redirects, uint8_t ways)
{
    struct paths paths = {0};
    bool repeats = state_detours(&paths, links, redirects);
    links_place(links);
    bool tunnels = state_tunnels(&paths, links), both = ways == (WAY_IN | WAY_OUT);

    size_t watched = 0;
    const struct link *last = NULL;
    EACH_LINK(link, links)
    {
        if (link->watched || is_fed(link))
            *state(&paths, FACT_INTERFACE, link->index, 0) =
                (struct fact){.place = link->place,
                              .watched = link->watched,
                              .fed = is_fed(link),
                              .shaper = link->role == ROLE_SHAPER};
        watched += link->watched;
        last = link->watched ? link : last;
        repeats |= link->watched && link->role == ROLE_SHAPER;
    }

    if (watched > 1 ? both || tunnels || any_in_series(links)
                    : last && both && can_return_disguised(links, last))
        paths.overlap = OVERLAP_ANY;
    else if (both || repeats)
        paths.overlap = OVERLAP_ARRIVAL;
    return paths;
}

static bool warn_of_sealed_tunnel(const struct links *links, const struct link *tunnel)
{
    EACH_LINK(other, links)
    {
        if (!other->watched || other->type == ARPHRD_LOOPBACK || other->role == ROLE_SEALED ||
            other->place.stack == tunnel->place.stack)
            continue;
        message_warning("%s is a tunnel that racktree cannot see into. If its packets cross %s or "
                        "another watched interface, they count there again, under the tunnel's "
                        "outer addresses: watch only one of the two",
                        tunnel->name, other->name);
        return true;
    }
    return false;
}

static bool warn_of_unwatched_member(const struct links *links, const struct link *member)
{
    const struct link *bond = links_find(links, member->master);
    if (!bond || bond->role != ROLE_BOND || !bond->watched)
        return false;
    EACH_LINK(other, links)
    {
        if (other->master != bond->index || other->watched)
            continue;
        message_warning("%s is watched with its member %s but not %s, so a flow that arrives by "
                        "both loses packets: watch only the bond, or all its members",
                        bond->name, member->name, other->name);
        return true;
    }
    return false;
}

static bool warn_of_two_way_shaper(const struct paths *paths, const struct links *links,
                                   const struct link *shaper)
{
    EACH_LINK(from, links)
    {
        const struct fact *detour =
            paths_find(paths, &(struct fact_key){FACT_DETOUR, from->index, shaper->index});
        if (from->watched || !detour || detour->ways != (WAY_IN | WAY_OUT))
            continue;
        message_warning("%s shapes both directions of %s and cannot tell them apart, so both "
                        "count: watch %s too",
                        shaper->name, from->name, from->name);
        return true;
    }
    return false;
}

bool paths_warn(const struct paths *paths, const struct links *links, const struct link *link,
                uint8_t ways)
{
    if (link->role == ROLE_SEALED)
        return link->up && warn_of_sealed_tunnel(links, link);
    if (link->role == ROLE_SHAPER)
        return ways != (WAY_IN | WAY_OUT) && warn_of_two_way_shaper(paths, links, link);
    return ways & WAY_IN && warn_of_unwatched_member(links, link);
}
