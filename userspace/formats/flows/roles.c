// SPDX-License-Identifier: MIT
#include "userspace/formats/flows/roles.h"

#include "userspace/base/memory.h"
#include "userspace/formats/tables/numeral.h"

#include <string.h>
#include <strings.h>

static const struct {
    const char *name, *meaning;
} roles[ROLES] = {
    [ROLE_SRC] = {"src", "the source"},
    [ROLE_DST] = {"dst", "the destination"},
    [ROLE_TIME] = {"time", "the time"},
    [ROLE_END] = {"end", "the end of the row's window"},
    [ROLE_WEIGHT] = {"weight", "the weight"},
    [ROLE_FLOWS] = {"flows", "flows"},
    [ROLE_PACKETS] = {"packets", "packets from source to destination"},
    [ROLE_BYTES] = {"bytes", "bytes from source to destination"},
    [ROLE_REPLY_PACKETS] = {"reply-packets", "packets from destination to source"},
    [ROLE_REPLY_BYTES] = {"reply-bytes", "bytes from destination to source"},
    [ROLE_LAST] = {"last", "when the flow ended"},
    [ROLE_DURATION] = {"duration", "how long the flow lasted"},
    [ROLE_SAMPLING] = {"sampling", "the sampling rate"},
    [ROLE_EXPORTER] = {"exporter", "who reported the flow"},
    [ROLE_ACTION] = {"action", "whether the flow was rejected"},
    [ROLE_BOTH_PACKETS] = {"packets", "packets in both directions"},
    [ROLE_BOTH_BYTES] = {"bytes", "bytes in both directions"},
    [ROLE_SRC_IPV6] = {"src", "the source, for IPv6"},
    [ROLE_DST_IPV6] = {"dst", "the destination, for IPv6"},
    [ROLE_IPV6_PAYLOAD] = {"ipv6.plen", "bytes after the IPv6 header"},
    [ROLE_DATE] = {"date", "the date"},
    [ROLE_SIDE] = {"side", "where the exporter saw the flow"},
    [ROLE_SRC_PORT] = {"source port", "the source's port, to tell flows apart"},
    [ROLE_DST_PORT] = {"destination port", "the destination's port, to tell flows apart"},
    [ROLE_PROTOCOL] = {"protocol", "the protocol, to tell flows apart"},
};

const char *role_name(enum role role)
{
    return roles[role].name;
}

const char *role_meaning(enum role role)
{
    return roles[role].meaning;
}

static const char *parse_choice(char *item, struct column_choice choices[ROLES])
{
    char *value = strchr(item, '=');
    if (!value || !value[1])
        return "a list such as src=3,dst=4,bytes=size";
    *value++ = '\0';
    enum role role = ROLE_SRC;
    while (role < CHOSEN_ROLES &&
           strcmp(heading_key(item).text, heading_key(roles[role].name).text) != 0)
        role++;
    if (role == CHOSEN_ROLES)
        return "roles among " CHOSEN_ROLE_NAMES;
    struct column_choice *choice = &choices[role];
    if (choice->kind != CHOICE_OPEN)
        return "each role once";

    value += strspn(value, " ");
    *choice = (struct column_choice){CHOICE_HEADING, 0, heading_key(value), excerpt_of(value)};
    uint64_t position;
    if (numeral_digits((struct field){value, strlen(value)}, &position)) {
        choice->kind = CHOICE_POSITION;
        choice->column = position - 1;
        return position ? NULL : "positions that count from 1";
    }
    if (strcasecmp(value, "none") == 0)
        choice->kind = CHOICE_NONE;
    return choice->kind == CHOICE_NONE && role <= ROLE_DST ? "a column for src and dst" : NULL;
}

const char *column_choices_parse(const char *text, struct column_choice choices[ROLES])
{
    memset(choices, 0, ROLES * sizeof *choices);
    if (!text)
        return NULL;
    char *copy = copy_text(text), *rest = copy;
    const char *expected = NULL;
    while (rest && !expected)
        expected = parse_choice(strsep(&rest, ","), choices);
    free(copy);
    return expected;
}
