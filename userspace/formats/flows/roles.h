// SPDX-License-Identifier: MIT
/* What a column of a flow table can hold, and what --columns says of that. */
#pragma once

#include "userspace/formats/tables/heading.h"
#include "userspace/formats/tables/table.h"
#include "userspace/model/window.h"

enum role {
    ROLE_SRC,
    ROLE_DST,
    ROLE_TIME,
    ROLE_END, /* of the window that the row sums, as in a demand file */
    ROLE_WEIGHT,
    /* In the order of enum weight_kind. What src sent to dst: */
    ROLE_FLOWS,
    ROLE_PACKETS,
    ROLE_BYTES,
    /* What dst sent back: */
    ROLE_REPLY_PACKETS,
    ROLE_REPLY_BYTES,
    ROLE_LAST, /* when the flow was last seen */
    ROLE_DURATION,
    ROLE_SAMPLING,
    ROLE_EXPORTER,
    ROLE_ACTION,
    CHOSEN_ROLES,

    /* The rest are found by heading only. The sum of the two directions: */
    ROLE_BOTH_PACKETS = CHOSEN_ROLES,
    ROLE_BOTH_BYTES,
    /* Where IPv6 has columns of its own. */
    ROLE_SRC_IPV6,
    ROLE_DST_IPV6,
    ROLE_IPV6_PAYLOAD,
    /* Where the time is only that of the day. */
    ROLE_DATE,
    /* These tell a flow that was reported twice. The side is where one exporter saw it. */
    ROLE_SIDE,
    ROLE_SRC_PORT,
    ROLE_DST_PORT,
    ROLE_PROTOCOL,
    ROLES,
};

#define CHOSEN_ROLE_NAMES                                                                          \
    "src, dst, time, end, weight, flows, packets, bytes, reply-packets, reply-bytes, last, "       \
    "duration, sampling, exporter and action"

/* As --columns and messages call it. */
const char *role_name(enum role role);
/* As --verbose explains it. */
const char *role_meaning(enum role role);

static inline enum role role_sent(enum weight_kind kind)
{
    return (enum role)(ROLE_FLOWS + kind);
}

/* These two are for packets and bytes. */
static inline enum role role_reply(enum weight_kind kind)
{
    return kind == WEIGHT_BYTES ? ROLE_REPLY_BYTES : ROLE_REPLY_PACKETS;
}

static inline enum role role_both(enum weight_kind kind)
{
    return kind == WEIGHT_BYTES ? ROLE_BOTH_BYTES : ROLE_BOTH_PACKETS;
}

/* What --columns says of one role. */
struct column_choice {
    enum { CHOICE_OPEN, CHOICE_NONE, CHOICE_POSITION, CHOICE_HEADING } kind;
    size_t column;
    struct heading_key key;
    struct excerpt spelling;
};

/* `text` may be NULL. Returns NULL, or what was expected. */
const char *column_choices_parse(const char *text, struct column_choice choices[ROLES]);
