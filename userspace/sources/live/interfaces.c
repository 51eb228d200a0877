// SPDX-License-Identifier: MIT
#include "userspace/sources/live/interfaces.h"

#include "userspace/base/clock.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/sources/live/hook.h"
#include "userspace/sources/live/netlink.h"
#include "userspace/sources/live/selection.h"
#include "userspace/sources/live/tcx_chain.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

/* Some programs put themselves first again whenever they are not. Moving ahead of one of those for
 * ever would disturb it and gain little. */
enum { MOST_MOVES = 3 };
#define MOVES_FORGOTTEN_AFTER (600 * SECOND)

struct watched {
    struct link link; /* as it was when first seen */
    struct hook hooks[2];
    size_t hook_count; /* 0 while it cannot be attached */
    enum hook_state state;
    unsigned moves; /* ahead of other programs, each soon after the last */
    int64_t moved;  /* when last */
    bool refused;   /* that has been reported */
    bool resting;   /* until the next window, since a failed attempt may itself cause notices */
    bool doubted;   /* a warning has said that its packets may not count once */
    bool fresh;     /* attached by the refresh under way */
};

struct interfaces {
    const struct capture_options *options;
    struct names selection;
    struct links links;
    struct kernel *kernel;
    const struct hook_method *method;
    struct mnl_socket *notices;

    struct watched *watched;
    size_t count, capacity;
    bool running, gap;
};

struct interfaces *interfaces_find(const struct capture_options *options)
{
    struct interfaces *interfaces = allocate(1, sizeof *interfaces);
    interfaces->options = options;
    selection_parse(&interfaces->selection, &options->interfaces);
    if (links_read(&interfaces->links) == 0 &&
        selection_check(&interfaces->selection, &interfaces->links) == 0)
        return interfaces;
    interfaces_free(interfaces);
    return NULL;
}

static void detach(struct interfaces *interfaces, struct watched *watched)
{
    while (watched->hook_count > 0)
        interfaces->method->detach(&watched->hooks[--watched->hook_count]);
}

void interfaces_detach(struct interfaces *interfaces)
{
    for (size_t i = 0; i < interfaces->count; i++)
        detach(interfaces, &interfaces->watched[i]);
}

void interfaces_free(struct interfaces *interfaces)
{
    if (!interfaces)
        return;
    interfaces_detach(interfaces);
    tcx_reader_stop();
    if (interfaces->notices)
        mnl_socket_close(interfaces->notices);
    names_clear(&interfaces->selection);
    free(interfaces->links.items);
    free(interfaces->watched);
    free(interfaces);
}

/* Returns NULL, or why not. */
static const char *attach(struct interfaces *interfaces, struct watched *watched)
{
    bool ethernet = link_framing(&watched->link) == FRAMING_ETHERNET;
    uint8_t ways =
        capture_ways(interfaces->options) | (watched->link.role == ROLE_SHAPER ? WAY_OUT : 0);
    for (int egress = 0; egress < 2; egress++) {
        if (!(ways & (egress ? WAY_OUT : WAY_IN)))
            continue;
        struct hook hook = {
            .interface = watched->link.index,
            .egress = egress,
            .program = kernel_program(interfaces->kernel, egress, ethernet),
        };
        const char *reason = interfaces->method->attach(&hook);
        if (reason) {
            detach(interfaces, watched);
            return reason;
        }
        watched->hooks[watched->hook_count++] = hook;
    }
    return NULL;
}

/* The worst of its hooks'. */
static enum hook_state state_of(const struct interfaces *interfaces, const struct watched *watched)
{
    enum hook_state worst = HOOK_FIRST;
    for (size_t i = 0; i < watched->hook_count; i++) {
        enum hook_state state = interfaces->method->state(&watched->hooks[i]);
        worst = state > worst ? state : worst;
    }
    return worst;
}

static bool may_move_ahead(struct watched *watched)
{
    if (clock_steady() - watched->moved > MOVES_FORGOTTEN_AFTER)
        watched->moves = 0;
    if (watched->moves == MOST_MOVES)
        return false;
    watched->moves++;
    watched->moved = clock_steady();
    return true;
}

static bool is_behind(enum hook_state state)
{
    return state == HOOK_HIDDEN || state == HOOK_OVERTAKEN;
}

/* Detaches an interface that should be attached again, and says what has changed. */
static void keep_ahead(struct interfaces *interfaces, struct watched *watched)
{
    enum hook_state was = watched->state, state = state_of(interfaces, watched);
    const char *name = watched->link.name;
    interfaces->gap |= is_behind(was) || is_behind(state);
    bool moving = state == HOOK_OVERTAKEN && may_move_ahead(watched);
    if (moving)
        message_warning("%s: another program was attached ahead of racktree's, so this window may "
                        "lack packets. Moving ahead of it again",
                        name);
    else if (state != was && state == HOOK_OVERTAKEN)
        message_warning("%s: another program keeps moving ahead of racktree's, which stays behind "
                        "it for 10 minutes. Packets that it accepts or drops go uncounted, so "
                        "windows are marked incomplete: attach it last",
                        name);
    else if (state != was && state == HOOK_HIDDEN)
        message_warning(
            "%s: a tcx program runs before every clsact filter. Packets that it accepts "
            "or drops go uncounted, so windows are marked incomplete: use --attach tcx",
            name);
    else if (state != was && state == HOOK_FIRST)
        message_note("%s: racktree's program runs first again", name);
    watched->state = moving || state == HOOK_GONE ? HOOK_FIRST : state;
    if (watched->state != state)
        detach(interfaces, watched);
}

/* Lets go of what is no longer wanted, and clears the flags of what stays. */
static void drop_departed(struct interfaces *interfaces, bool *wanted)
{
    size_t kept = 0;
    for (size_t i = 0; i < interfaces->count; i++) {
        struct watched *watched = &interfaces->watched[i];
        const struct link *link = links_find(&interfaces->links, watched->link.index);
        if (link && wanted[link - interfaces->links.items]) {
            wanted[link - interfaces->links.items] = false;
            memcpy(watched->link.name, link->name, sizeof link->name);
            keep_ahead(interfaces, watched);
            interfaces->watched[kept++] = *watched;
            continue;
        }
        detach(interfaces, watched);
        message_note("%s is gone", watched->link.name);
    }
    interfaces->count = kept;
}

static void add_arrived(struct interfaces *interfaces, const bool *wanted)
{
    for (size_t i = 0; i < interfaces->links.count; i++) {
        if (!wanted[i])
            continue;
        interfaces->watched = grow_array(interfaces->watched, &interfaces->capacity,
                                         interfaces->count + 1, sizeof *interfaces->watched);
        interfaces->watched[interfaces->count++] =
            (struct watched){.link = interfaces->links.items[i]};
    }
}

static int publish_paths(struct interfaces *interfaces)
{
    struct links *links = &interfaces->links;
    uint8_t ways = capture_ways(interfaces->options);
    struct redirects redirects = redirects_read();
    struct paths paths = paths_trace(links, &redirects, ways);
    for (size_t i = 0; i < interfaces->count; i++) {
        struct watched *watched = &interfaces->watched[i];
        if (!watched->doubted)
            watched->doubted =
                paths_warn(&paths, links, links_find(links, watched->link.index), ways);
    }
    int status = kernel_set_paths(interfaces->kernel, &paths);
    paths_clear(&paths);
    free(redirects.items);
    return status;
}

/* At the start a refusal is an error; later the others are still worth counting. */
static int attach_waiting(struct interfaces *interfaces)
{
    for (size_t i = 0; i < interfaces->count; i++) {
        struct watched *watched = &interfaces->watched[i];
        const char *name = watched->link.name, *method = interfaces->method->name;
        if (watched->hook_count > 0 || watched->resting)
            continue;
        const char *reason = attach(interfaces, watched);
        char still_there[IF_NAMESIZE];
        if (reason && !if_indextoname(watched->link.index, still_there))
            continue;
        if (reason && !interfaces->running)
            return failure("cannot attach to %s with %s: %s", name, method, reason);
        if (reason && !watched->refused)
            message_warning("cannot attach to %s with %s: %s", name, method, reason);
        watched->refused = watched->resting = reason != NULL;
        watched->fresh = !reason && interfaces->running;
    }
    return 0;
}

/* An interface that has carried nothing yet was attached in time. */
static int note_late_attachments(struct interfaces *interfaces)
{
    enum capture_direction direction = interfaces->options->direction;
    bool reread = false;
    for (size_t i = 0; i < interfaces->count; i++) {
        struct watched *watched = &interfaces->watched[i];
        if (!watched->fresh)
            continue;
        if (!reread && links_read(&interfaces->links) < 0)
            return -1;
        reread = true;
        const struct link *link = links_find(&interfaces->links, watched->link.index);
        interfaces->gap |= !link || (direction != CAPTURE_INGRESS && link->sent > 0) ||
                           (direction != CAPTURE_EGRESS && link->received > 0);
        watched->fresh = false;
        message_note("attached to %s", watched->link.name);
    }
    return 0;
}

/* Compares with a whole new list, so that a missed notice does no harm. */
static int reconcile(struct interfaces *interfaces)
{
    netlink_discard_notices(interfaces->notices);
    if (links_read(&interfaces->links) < 0)
        return -1;
    bool *wanted = selection_match(&interfaces->selection, &interfaces->links);
    for (size_t i = 0; i < interfaces->links.count; i++)
        interfaces->links.items[i].watched = wanted[i];
    drop_departed(interfaces, wanted);
    add_arrived(interfaces, wanted);
    free(wanted);
    if (publish_paths(interfaces) < 0 || attach_waiting(interfaces) < 0)
        return -1;
    return note_late_attachments(interfaces);
}

/* Each tcx link is a descriptor. */
static void allow_many_descriptors(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

int interfaces_attach(struct interfaces *interfaces, struct kernel *kernel)
{
    const struct capture_options *options = interfaces->options;
    bool tcx =
        options->attach != ATTACH_CLSACT && tcx_available(kernel_program(kernel, true, true));
    if (options->attach == ATTACH_TCX && !tcx)
        return failure("this kernel has no tcx, which came with Linux 6.6: use --attach clsact");
    if (tcx && tcx_reader_start() < 0)
        return -1;
    interfaces->kernel = kernel;
    interfaces->method = tcx ? &tcx_method : &clsact_method;
    interfaces->notices = netlink_subscribe(RTMGRP_LINK | RTMGRP_TC);
    if (!interfaces->notices)
        return -1;
    allow_many_descriptors();
    clsact_remove_stale_filters();
    if (reconcile(interfaces) < 0)
        return -1;
    interfaces->running = true;
    interfaces_check(interfaces);
    return 0;
}

void interfaces_refresh(struct interfaces *interfaces)
{
    if (reconcile(interfaces) < 0)
        interfaces->gap = true;
}

bool interfaces_check(struct interfaces *interfaces)
{
    bool detached = false;
    for (size_t i = 0; i < interfaces->count; i++) {
        struct watched *watched = &interfaces->watched[i];
        if (watched->hook_count == 0)
            continue;
        keep_ahead(interfaces, watched);
        detached |= watched->hook_count == 0;
    }
    if (detached)
        interfaces_refresh(interfaces);
    return detached;
}

bool interfaces_use_clsact(const struct interfaces *interfaces)
{
    return interfaces->method == &clsact_method;
}

uint32_t interfaces_attached(const struct interfaces *interfaces)
{
    uint32_t attached = 0;
    for (size_t i = 0; i < interfaces->count; i++)
        attached += interfaces->watched[i].hook_count > 0;
    return attached;
}

void interfaces_announce(const struct interfaces *interfaces)
{
    enum { MOST_SHOWN = 16 };
    selection_warn_unmatched(&interfaces->selection, &interfaces->links);
    char names[MOST_SHOWN * (IF_NAMESIZE + 2) + 32] = "no interface yet";
    size_t length = 0;
    for (size_t i = 0; i < interfaces->count && i < MOST_SHOWN; i++)
        length += (size_t)snprintf(names + length, sizeof names - length, "%s%s", i ? ", " : "",
                                   interfaces->watched[i].link.name);
    if (interfaces->count > MOST_SHOWN)
        snprintf(names + length, sizeof names - length, " and %zu more",
                 interfaces->count - MOST_SHOWN);
    static const char *const directions[] = {"egress", "ingress", "both directions"};
    message_note("capturing on %s (%s, %s)", names, directions[interfaces->options->direction],
                 interfaces->method->name);
}

int interfaces_descriptor(const struct interfaces *interfaces)
{
    return mnl_socket_get_fd(interfaces->notices);
}

bool interfaces_take_gap(struct interfaces *interfaces)
{
    bool moved = interfaces_check(interfaces), gap = interfaces->gap;
    interfaces->gap = moved; /* that took a moment of the next window */
    for (size_t i = 0; i < interfaces->count; i++)
        gap |= interfaces->watched[i].refused;
    return gap;
}

void interfaces_retry(struct interfaces *interfaces)
{
    bool any = false;
    for (size_t i = 0; i < interfaces->count; i++) {
        any |= interfaces->watched[i].resting;
        interfaces->watched[i].resting = false;
    }
    if (any)
        interfaces_refresh(interfaces);
}

uint64_t interfaces_received(struct interfaces *interfaces)
{
    if (links_read(&interfaces->links) < 0)
        return 0;
    uint64_t received = 0;
    for (size_t i = 0; i < interfaces->count; i++) {
        const struct link *then = &interfaces->watched[i].link;
        const struct link *now = links_find(&interfaces->links, then->index);
        if (now && now->role != ROLE_SHAPER && now->received > then->received)
            received += now->received - then->received;
    }
    return received;
}
