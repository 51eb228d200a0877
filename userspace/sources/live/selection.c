// SPDX-License-Identifier: MIT
#include "userspace/sources/live/selection.h"

#include "userspace/base/memory.h"

#include <fnmatch.h>
#include <stdio.h>
#include <string.h>

enum { MOST_NAMES_SHOWN = 8 };

static bool is_pattern(const char *text)
{
    return strpbrk(text, "*?[") != NULL;
}

static bool matches(const char *pattern, const struct link *link)
{
    return link_framing(link) != FRAMING_UNKNOWN && fnmatch(pattern, link->name, 0) == 0;
}

/* The kernel resolves it, so that an interface's alternative names work too. */
static const struct link *named(const char *name, const struct links *links)
{
    return links_find(links, if_nametoindex(name));
}

void selection_parse(struct names *selection, const struct text_list *lists)
{
    for (size_t i = 0; i < lists->count; i++) {
        for (const char *at = lists->items[i]; *(at += strspn(at, ", "));) {
            size_t length = strcspn(at, ", ");
            names_add_bytes(selection, at, length);
            at += length;
        }
    }
}

static int unknown_name(const char *name, const struct links *links)
{
    if (strcmp(name, "any") == 0)
        return failure("there is no interface any: for all of them, use -i '*'");
    char known[MOST_NAMES_SHOWN * (IF_NAMESIZE + 2)] = "";
    size_t length = 0;
    for (size_t i = 0; i < links->count && i < MOST_NAMES_SHOWN; i++)
        length += (size_t)snprintf(known + length, sizeof known - length, "%s%s", i ? ", " : "",
                                   links->items[i].name);
    return failure("there is no interface %s: this host has %s%s", name, known,
                   links->count > MOST_NAMES_SHOWN ? " and more" : "");
}

int selection_check(const struct names *selection, const struct links *links)
{
    for (uint32_t i = 0; i < selection->count; i++) {
        const char *name = selection->text[i];
        if (is_pattern(name))
            continue;
        const struct link *link = named(name, links);
        if (!link)
            return unknown_name(name, links);
        if (link_framing(link) == FRAMING_UNKNOWN)
            return failure("%s has link type %u, and racktree captures only on Ethernet and on "
                           "interfaces that carry bare IP",
                           name, link->type);
    }
    return 0;
}

void selection_warn_unmatched(const struct names *selection, const struct links *links)
{
    for (uint32_t i = 0; i < selection->count; i++) {
        bool found = !is_pattern(selection->text[i]);
        for (size_t j = 0; j < links->count && !found; j++)
            found = matches(selection->text[i], &links->items[j]);
        if (!found)
            message_warning("no interface matches '%s' yet", selection->text[i]);
    }
}

bool *selection_match(const struct names *selection, const struct links *links)
{
    bool *wanted = allocate(links->count, sizeof *wanted);
    for (uint32_t i = 0; i < selection->count; i++) {
        const char *text = selection->text[i];
        if (is_pattern(text)) {
            for (size_t j = 0; j < links->count; j++)
                wanted[j] |= matches(text, &links->items[j]);
            continue;
        }
        const struct link *link = named(text, links);
        if (link && link_framing(link) != FRAMING_UNKNOWN)
            wanted[link - links->items] = true;
    }
    return wanted;
}
