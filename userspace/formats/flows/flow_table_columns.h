// SPDX-License-Identifier: MIT
/* Which column of a flow table holds what: by --columns, by heading, or by position. */
#pragma once

#include "userspace/formats/flows/table_options.h"
#include "userspace/formats/tables/heading.h"
#include "userspace/formats/tables/table.h"

enum role {
    ROLE_SRC,
    ROLE_DST,
    ROLE_TIME,
    ROLE_END,
    ROLE_WEIGHT,
    /* In the order of enum weight_kind. */
    ROLE_FLOWS,
    ROLE_PACKETS,
    ROLE_BYTES,
    /* The rest are found by heading only. What dst sent back, in two-way flow records: */
    ROLE_REPLY_PACKETS,
    ROLE_REPLY_BYTES,
    /* tshark has columns of their own for IPv6. */
    ROLE_SRC_IPV6,
    ROLE_DST_IPV6,
    ROLE_IPV6_PAYLOAD,
    /* Where the time is only that of the day. */
    ROLE_DATE,
    ROLES,
};

/* As --columns and messages call it. */
const char *role_name(enum role role);

/* What --columns says of one role. */
struct column_choice {
    enum { CHOICE_OPEN, CHOICE_NONE, CHOICE_POSITION, CHOICE_HEADING } kind;
    size_t column;
    struct heading_key key;
    struct excerpt spelling;
};

/* `text` may be NULL. Returns NULL, or what was expected. */
const char *column_choices_parse(const char *text, struct column_choice choices[ROLES]);

/* A table_kind's is_header, with the choices as its context. */
bool flow_columns_is_header(const struct record *record, const void *choices);

struct flow_columns {
    size_t of[ROLES];         /* or NO_COLUMN */
    enum time_unit time_unit; /* if the heading names one */
};

/* With `by_address`, address columns win over rack columns. May take the table's header. */
int flow_columns_find(struct table *table, const struct table_options *options,
                      const struct column_choice choices[ROLES], bool by_address,
                      struct flow_columns *columns);
