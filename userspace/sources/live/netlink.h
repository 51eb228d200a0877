// SPDX-License-Identifier: MIT
/* Questions to the kernel's routing netlink, and its notices. */
#pragma once

#include <libmnl/libmnl.h>
#include <linux/rtnetlink.h>

typedef void netlink_reader(const struct nlmsghdr *message, void *context);

/* Hands each message of a dump to `read`. Returns 0, or an errno value and reports nothing: EINTR
 * if the list changed meanwhile. */
int netlink_dump(uint16_t type, const void *request, size_t size, netlink_reader *read,
                 void *context);

/* The same for one object. */
int netlink_get(uint16_t type, const void *request, size_t size, netlink_reader *read,
                void *context);

/* An attribute of a message whose fixed part has `fixed_size`, or of another attribute; or NULL. */
const struct nlattr *netlink_find(const struct nlmsghdr *message, size_t fixed_size, uint16_t type);
const struct nlattr *netlink_find_nested(const struct nlattr *nest, uint16_t type);

/* Empty and 0 for NULL. */
const char *netlink_text(const struct nlattr *attribute);
uint32_t netlink_number(const struct nlattr *attribute);

/* A socket that becomes readable on any notice of `groups`. NULL on a failure. */
struct mnl_socket *netlink_subscribe(unsigned groups);
void netlink_discard_notices(struct mnl_socket *socket);
