// SPDX-License-Identifier: MIT
/* What each kind of interface does with its packets. */
#pragma once

#include "userspace/sources/live/links.h"
#include "userspace/sources/live/netlink.h"

/* Sets `role` and `tunnel` from the attribute IFLA_LINKINFO, which may be NULL. Clears a `lower`
 * that is no interface below this one. */
void link_read_role(struct link *link, const struct nlattr *info);
