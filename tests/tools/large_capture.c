// SPDX-License-Identifier: MIT
/* Writes a large pcap to stdout: large_capture PACKETS FLOWS RACKS SECONDS [COPIES].
 *
 * The packets are 60-byte TCP and UDP frames, evenly spread over the time, between hosts 10.R.R.H.
 * Each belongs to a flow drawn at random, which is the hardest order for a flow table. No two are
 * equal, but each is written COPIES times. */
#include "common/random.h"

#include <arpa/inet.h>
#include <net/ethernet.h>
#include <netinet/ip.h>
#include <netinet/tcp.h>
#include <netinet/udp.h>
#include <pcap/pcap.h>
#include <stdio.h>
#include <stdlib.h>

enum { START = 1700000040, HOSTS_PER_RACK = 40, IP_BYTES = 46 };

struct __attribute__((packed)) frame {
    struct ether_header ethernet;
    struct iphdr ip;
    union {
        struct tcphdr tcp;
        struct udphdr udp;
    };
    uint8_t payload[IP_BYTES - sizeof(struct iphdr) - sizeof(struct tcphdr)];
};

static uint32_t host_of(uint64_t bits, uint64_t racks)
{
    return htonl((uint32_t)(10 << 24 | bits % racks << 8 | (1 + (bits >> 32) % HOSTS_PER_RACK)));
}

static struct frame frame_of(uint64_t flow, uint64_t racks)
{
    struct frame frame = {
        .ethernet = {{2, 0, 0, 0, 0, 2}, {2, 0, 0, 0, 0, 1}, htons(ETHERTYPE_IP)},
        .ip = {.version = 4, .ihl = 5, .ttl = 64, .tot_len = htons(IP_BYTES)},
    };
    frame.ip.protocol = flow % 4 ? IPPROTO_TCP : IPPROTO_UDP;
    frame.ip.saddr = host_of(rt_mix(2 * flow + 1), racks);
    frame.ip.daddr = host_of(rt_mix(2 * flow + 2), racks);
    /* The ports alone tell flows apart. */
    frame.tcp.source = htons((uint16_t)(32768 + flow % 32768));
    frame.tcp.dest = htons((uint16_t)(10000 + flow / 32768));
    if (frame.ip.protocol == IPPROTO_UDP) {
        frame.udp.len = htons(IP_BYTES - sizeof frame.ip);
    } else {
        frame.tcp.doff = 5;
        frame.tcp.ack = 1;
    }
    return frame;
}

int main(int argc, char **argv)
{
    uint64_t numbers[5] = {[4] = 1};
    for (int i = 1; argc <= 6 && i < argc; i++)
        numbers[i - 1] = strtoull(argv[i], NULL, 10);
    uint64_t packets = numbers[0], flows = numbers[1], racks = numbers[2], seconds = numbers[3];
    if (packets == 0 || flows == 0 || racks == 0 || racks > 65536 || numbers[4] == 0) {
        fputs("usage: large_capture PACKETS FLOWS RACKS SECONDS [COPIES]\n", stderr);
        return 2;
    }
    static char buffer[1 << 20];
    setvbuf(stdout, buffer, _IOFBF, sizeof buffer);
    pcap_t *pcap = pcap_open_dead(DLT_EN10MB, 65535);
    pcap_dumper_t *dumper = pcap_dump_fopen(pcap, stdout);
    for (uint64_t i = 0; dumper && i < packets; i++) {
        uint64_t time = i * seconds * 1000000 / packets;
        struct frame frame = frame_of(i < flows ? i : rt_mix(~i) % flows, racks);
        frame.ip.id = htons((uint16_t)i);
        frame.payload[0] = (uint8_t)(i >> 16);
        struct pcap_pkthdr record = {
            {(time_t)(START + time / 1000000), (suseconds_t)(time % 1000000)},
            sizeof frame,
            sizeof frame,
        };
        for (uint64_t copy = 0; copy < numbers[4]; copy++)
            pcap_dump((u_char *)dumper, &record, (const u_char *)&frame);
    }
    pcap_close(pcap);
    return dumper && pcap_dump_flush(dumper) == 0 ? 0 : 1;
}
