// SPDX-License-Identifier: MIT
#include "userspace/sources/live/netlink.h"

#include "userspace/base/message.h"

#include <errno.h>
#include <stdalign.h>
#include <string.h>

/* The most that the kernel puts in one datagram of a dump. */
enum { DATAGRAM_BYTES = 32768 };

struct reading {
    netlink_reader *read;
    void *context;
};

static int read_message(const struct nlmsghdr *message, void *context)
{
    const struct reading *reading = context;
    reading->read(message, reading->context);
    return MNL_CB_OK;
}

static int exchange(uint16_t type, uint16_t flags, const void *request, size_t size,
                    netlink_reader *read, void *context)
{
    struct mnl_socket *socket = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC);
    if (!socket)
        return errno;
    alignas(struct nlmsghdr) char buffer[DATAGRAM_BYTES];
    struct nlmsghdr *message = mnl_nlmsg_put_header(buffer);
    message->nlmsg_type = type;
    message->nlmsg_flags = NLM_F_REQUEST | flags;
    memcpy(mnl_nlmsg_put_extra_header(message, size), request, size);

    struct reading reading = {read, context};
    ssize_t result = mnl_socket_sendto(socket, message, message->nlmsg_len);
    while (result > 0 && (result = mnl_socket_recvfrom(socket, buffer, sizeof buffer)) > 0)
        result = mnl_cb_run(buffer, (size_t)result, 0, 0, read_message, &reading);
    int error = result < 0 ? errno : 0;
    mnl_socket_close(socket);
    return error;
}

int netlink_dump(uint16_t type, const void *request, size_t size, netlink_reader *read,
                 void *context)
{
    return exchange(type, NLM_F_DUMP, request, size, read, context);
}

int netlink_get(uint16_t type, const void *request, size_t size, netlink_reader *read,
                void *context)
{
    return exchange(type, NLM_F_ACK, request, size, read, context);
}

static const struct nlattr *find(const struct nlattr *at, const char *end, uint16_t type)
{
    for (; mnl_attr_ok(at, (int)(end - (const char *)at)); at = mnl_attr_next(at))
        if (mnl_attr_get_type(at) == type)
            return at;
    return NULL;
}

const struct nlattr *netlink_find(const struct nlmsghdr *message, size_t fixed_size, uint16_t type)
{
    return find(mnl_nlmsg_get_payload_offset(message, fixed_size),
                mnl_nlmsg_get_payload_tail(message), type);
}

const struct nlattr *netlink_find_nested(const struct nlattr *nest, uint16_t type)
{
    return nest ? find(mnl_attr_get_payload(nest), (const char *)nest + nest->nla_len, type) : NULL;
}

const char *netlink_text(const struct nlattr *attribute)
{
    return attribute ? mnl_attr_get_str(attribute) : "";
}

uint32_t netlink_number(const struct nlattr *attribute)
{
    return attribute ? mnl_attr_get_u32(attribute) : 0;
}

struct mnl_socket *netlink_subscribe(unsigned groups)
{
    struct mnl_socket *socket = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC | SOCK_NONBLOCK);
    if (socket && mnl_socket_bind(socket, groups, MNL_SOCKET_AUTOPID) == 0)
        return socket;
    message_error("cannot follow the interfaces through netlink: %s", strerror(errno));
    if (socket)
        mnl_socket_close(socket);
    return NULL;
}

void netlink_discard_notices(struct mnl_socket *socket)
{
    char byte;
    while (recv(mnl_socket_get_fd(socket), &byte, 1, 0) >= 0 || errno == ENOBUFS)
        continue;
}
