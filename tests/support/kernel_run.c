// SPDX-License-Identifier: MIT
#include "tests/support/kernel_run.h"

#include "userspace/cli/shared_options.h"

#include <arpa/inet.h>
#include <bpf/bpf.h>
#include <linux/pkt_cls.h>
#include <net/ethernet.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/udp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void append(struct frame *frame, const void *header, uint32_t size)
{
    memcpy(frame->bytes + frame->length, header, size);
    frame->length += size;
}

static void build(struct frame *frame, uint16_t type, const void *ip, uint32_t ip_size,
                  uint16_t src_port, uint16_t payload)
{
    struct ether_header ethernet = {.ether_type = htons(type)};
    struct udphdr udp = {.source = htons(src_port), .dest = htons(9), .len = htons(8 + payload)};
    frame->length = 0;
    append(frame, &ethernet, sizeof ethernet);
    append(frame, ip, ip_size);
    append(frame, &udp, sizeof udp);
    memset(frame->bytes + frame->length, 0, payload);
    frame->length += payload;
}

void frame_udp(struct frame *frame, uint32_t src, uint32_t dst, uint16_t src_port, uint16_t payload)
{
    struct iphdr ip = {
        .version = 4,
        .ihl = 5,
        .tot_len = htons(28 + payload),
        .protocol = IPPROTO_UDP,
        .saddr = htonl(src),
        .daddr = htonl(dst),
    };
    build(frame, ETHERTYPE_IP, &ip, sizeof ip, src_port, payload);
}

void frame_udp6(struct frame *frame, uint16_t src_port, uint16_t payload)
{
    struct ip6_hdr ip = {0};
    ip.ip6_vfc = 6 << 4;
    ip.ip6_plen = htons(8 + payload);
    ip.ip6_nxt = IPPROTO_UDP;
    inet_pton(AF_INET6, "2001:db8:1::1", &ip.ip6_src);
    inet_pton(AF_INET6, "2001:db8:2::1", &ip.ip6_dst);
    build(frame, ETHERTYPE_IPV6, &ip, sizeof ip, src_port, payload);
}

struct capture_options default_capture_options(void)
{
    struct capture_options options = {0};
    for (const struct option_spec *spec = capture_option_specs; spec->name; spec++)
        if (spec->fallback)
            spec->parse(spec, spec->fallback, (char *)&options + spec->offset);
    return options;
}

int run_frame(int program, const struct frame *frame, const struct __sk_buff *context, int repeat)
{
    uint8_t after[LONGEST_FRAME];
    struct bpf_test_run_opts run = {
        .sz = sizeof run,
        .data_in = frame->bytes,
        .data_size_in = frame->length,
        .data_out = after,
        .data_size_out = sizeof after,
        .ctx_in = context,
        .ctx_size_in = context ? sizeof *context : 0,
        .repeat = repeat,
    };
    int error = bpf_prog_test_run_opts(program, &run);
    if (error)
        return error;
    if ((int)run.retval != TC_ACT_UNSPEC || run.data_size_out != frame->length ||
        memcmp(after, frame->bytes, frame->length) != 0) {
        fprintf(stderr, "the program disturbed a packet, with verdict %d\n", (int)run.retval);
        abort();
    }
    return (int)run.duration;
}
