// SPDX-License-Identifier: MIT
#include "userspace/formats/captures/link_type.h"

#include "userspace/base/memory.h"
#include "userspace/formats/captures/byte_order.h"
#include "userspace/formats/captures/wireless.h"

#include <net/if_arp.h>

/* Moves past a header that names its payload by address family. Each system has its own number for
 * IPv6: Linux, NetBSD and OpenBSD, Windows, Solaris, FreeBSD, macOS. */
static bool step_family(struct packet_cursor *at, uint32_t bytes, uint32_t family)
{
    bool ip = family == 2 || family == 10 || family == 24 || family == 23 || family == 26 ||
              family == 28 || family == 30;
    return step_to(at, bytes, ip ? HEADER_IP : HEADER_NONE);
}

/* A number below 65,536, in the byte order of a machine that need not have written the file. */
static uint32_t small_number(const uint8_t *bytes)
{
    return read32(bytes, bytes[0] == 0 && bytes[1] == 0);
}

/* PPP and Cisco's HDLC turn up under each other's link types. */
static bool step_serial(const struct packet_source *frame, struct packet_cursor *at)
{
    uint16_t start;
    if (!packet_load16(frame, at->offset, &start))
        return false;
    return start == 0x0f00 || start == 0x8f00 ? step_tag(frame, at, 4) : step_to(at, 0, HEADER_PPP);
}

static bool step_loopback(const struct packet_source *frame, struct packet_cursor *at)
{
    uint8_t word[4];
    if (!packet_load(frame, at->offset, word, sizeof word))
        return false;
    /* Some systems label serial lines as loopback, and some give an EtherType. */
    if ((word[0] & 0x0f) == 0x0f)
        return step_serial(frame, at);
    uint32_t family = small_number(word);
    if (family > HEADER_LONGEST_802_3 && family <= UINT16_MAX)
        return step_to(at, 4, (uint16_t)family);
    return step_family(at, 4, family);
}

static bool step_enc(const struct packet_source *frame, struct packet_cursor *at)
{
    uint8_t word[4];
    return packet_load(frame, at->offset, word, sizeof word) &&
           step_family(at, 12, small_number(word));
}

static bool step_pflog(const struct packet_source *frame, struct packet_cursor *at)
{
    uint8_t start[2];
    return packet_load(frame, at->offset, start, sizeof start) &&
           step_family(at, (start[0] + 3U) & ~3U, start[1]);
}

static bool step_ipnet(const struct packet_source *frame, struct packet_cursor *at)
{
    uint8_t start[2];
    return packet_load(frame, at->offset, start, sizeof start) && step_family(at, 24, start[1]);
}

/* Attributes follow, one of which is the packet. */
static bool step_nflog(const struct packet_source *frame, struct packet_cursor *at)
{
    enum { PAYLOAD = 9 };
    uint8_t word[4];
    if (!packet_load(frame, at->offset, word, sizeof word))
        return false;
    uint8_t family = word[0];
    for (at->offset += 4; packet_load(frame, at->offset, word, sizeof word);) {
        bool big_endian = word[3] != 0 && (word[2] & 0x3f) == 0; /* types are small */
        uint32_t length = read16(word, big_endian);
        if (read16(word + 2, big_endian) == PAYLOAD)
            return step_family(at, 4, family);
        if (length < sizeof word)
            return step_to(at, 0, HEADER_NONE);
        at->offset += (length + 3) & ~3U;
    }
    return false;
}

/* Linux's cooked headers give numbers of its own where an EtherType would be a length. */
static bool step_cooked(const struct packet_source *frame, struct packet_cursor *at, uint32_t bytes,
                        uint32_t device_offset, uint32_t protocol_offset)
{
    enum { ANY = 3, LLC = 4, PPP = 7 };
    uint16_t device, protocol;
    if (!packet_load16(frame, at->offset + device_offset, &device) ||
        !packet_load16(frame, at->offset + protocol_offset, &protocol))
        return false;
    step_to(at, bytes, HEADER_NONE);
    if (device == ARPHRD_IEEE80211_RADIOTAP)
        return step_radiotap(frame, at);
    if (protocol > HEADER_LONGEST_802_3)
        at->header = protocol;
    else if (protocol == ANY && device == ARPHRD_ETHER)
        at->header = HEADER_ETHERNET;
    else if (protocol == LLC)
        at->header = HEADER_LLC;
    else if (protocol == PPP && device == ARPHRD_PPP)
        at->header = HEADER_PPP;
    return true;
}

static bool step_sll(const struct packet_source *frame, struct packet_cursor *at)
{
    return step_cooked(frame, at, 16, 2, 14);
}

static bool step_sll2(const struct packet_source *frame, struct packet_cursor *at)
{
    return step_cooked(frame, at, 20, 8, 0);
}

static bool step_infiniband(const struct packet_source *frame, struct packet_cursor *at)
{
    return step_tag(frame, at, 42) && step_to(at, 2, at->header);
}

/* After the address comes RFC 2427's control byte and protocol, or Cisco's EtherType. */
static bool step_frame_relay(const struct packet_source *frame, struct packet_cursor *at)
{
    uint8_t bytes[3];
    if (!packet_load(frame, at->offset + 1, bytes, 2))
        return false;
    at->offset += bytes[0] & 1 ? 2 : bytes[1] & 1 ? 3 : 4; /* the low bit ends the address */
    if (!packet_load(frame, at->offset, bytes, sizeof bytes))
        return false;
    if (bytes[0] != 0x03)
        return step_tag(frame, at, 2);
    if (bytes[1] == 0xcc || bytes[1] == 0x8e)
        return step_to(at, 2, HEADER_IP);
    if (bytes[1] == 0xcf)
        return step_to(at, 2, HEADER_PPP);
    if (bytes[1] != 0 || bytes[2] != 0x80)
        return step_to(at, 0, HEADER_NONE);
    at->offset += 3;
    return step_snap(frame, at);
}

static bool step_token_ring(const struct packet_source *frame, struct packet_cursor *at)
{
    uint8_t bytes[15];
    if (!packet_load(frame, at->offset, bytes, sizeof bytes))
        return false;
    uint32_t route = bytes[8] & 0x80 ? bytes[14] & 0x1fU : 0;
    return step_to(at, 14 + route, bytes[1] >> 6 == 1 ? HEADER_LLC : HEADER_NONE);
}

static bool step_classical_atm(const struct packet_source *frame, struct packet_cursor *at)
{
    uint16_t start;
    return packet_load16(frame, at->offset, &start) &&
           step_to(at, 0, start == 0xaaaa ? HEADER_LLC : HEADER_IP);
}

static bool step_juniper_ethernet(const struct packet_source *frame, struct packet_cursor *at)
{
    enum { HAS_EXTENSIONS = 0x80, NO_LINK_HEADER = 0x02 };
    uint8_t bytes[6];
    if (!packet_load(frame, at->offset, bytes, sizeof bytes))
        return false;
    at->offset += bytes[3] & HAS_EXTENSIONS ? 6U + read16(bytes + 4, true) : 4;
    if (!(bytes[3] & NO_LINK_HEADER))
        return step_to(at, 0, HEADER_ETHERNET);
    if (!packet_load(frame, at->offset, bytes, 4))
        return false;
    uint32_t protocol = small_number(bytes);
    return step_to(at, 4, protocol == 2 || protocol == 6 ? HEADER_IP : HEADER_NONE);
}

static link_step step_ppi, step_pktap;

/* For headers that wrap a frame of another link type. */
static bool step_wrapper(const struct packet_source *frame, struct packet_cursor *at,
                         uint32_t bytes, uint32_t number)
{
    const struct link_type *inner = number <= UINT16_MAX ? link_type_find((uint16_t)number) : NULL;
    if (!inner || inner->step == step_ppi || inner->step == step_pktap || bytes > frame->size)
        return step_to(at, 0, HEADER_NONE);
    step_to(at, bytes + inner->start.offset, inner->start.header);
    return !inner->step || inner->step(frame, at);
}

static bool step_ppi(const struct packet_source *frame, struct packet_cursor *at)
{
    uint8_t bytes[8];
    return packet_load(frame, at->offset, bytes, sizeof bytes) &&
           step_wrapper(frame, at, read16(bytes + 2, false), read32(bytes + 4, false));
}

static bool step_pktap(const struct packet_source *frame, struct packet_cursor *at)
{
    uint8_t bytes[12];
    return packet_load(frame, at->offset, bytes, sizeof bytes) &&
           step_wrapper(frame, at, read32(bytes, false), read32(bytes + 8, false));
}

static const struct link_type link_types[] = {
    {1, {0, HEADER_ETHERNET}, NULL},    /* ETHERNET */
    {0, {0}, step_loopback},            /* NULL */
    {6, {0}, step_token_ring},          /* IEEE802_5 */
    {9, {0}, step_serial},              /* PPP */
    {10, {13, HEADER_LLC}, NULL},       /* FDDI */
    {11, {0, HEADER_LLC}, NULL},        /* ATM_RFC1483, as old files number it */
    {12, {0, HEADER_IP}, NULL},         /* RAW, likewise */
    {14, {0, HEADER_IP}, NULL},         /* RAW, from OpenBSD */
    {19, {0}, step_classical_atm},      /* ATM_CLIP, as old files number it */
    {50, {0}, step_serial},             /* PPP_HDLC */
    {51, {0, HEADER_PPPOE}, NULL},      /* PPP_ETHER */
    {100, {0, HEADER_LLC}, NULL},       /* ATM_RFC1483 */
    {101, {0, HEADER_IP}, NULL},        /* RAW */
    {104, {0}, step_serial},            /* C_HDLC */
    {105, {0}, step_802_11},            /* IEEE802_11 */
    {106, {0}, step_classical_atm},     /* ATM_CLIP */
    {107, {0}, step_frame_relay},       /* FRELAY */
    {108, {0}, step_loopback},          /* LOOP */
    {109, {0}, step_enc},               /* ENC */
    {113, {0}, step_sll},               /* LINUX_SLL */
    {117, {0}, step_pflog},             /* PFLOG */
    {119, {0}, step_prism},             /* IEEE802_11_PRISM */
    {127, {0}, step_radiotap},          /* IEEE802_11_RADIOTAP */
    {163, {0}, step_prism},             /* IEEE802_11_AVS */
    {178, {0}, step_juniper_ethernet},  /* JUNIPER_ETHER */
    {192, {0}, step_ppi},               /* PPI */
    {204, {1, HEADER_PPP}, NULL},       /* PPP_WITH_DIR */
    {226, {0}, step_ipnet},             /* IPNET */
    {228, {0, HEADER_IP}, NULL},        /* IPV4 */
    {229, {0, HEADER_IP}, NULL},        /* IPV6 */
    {239, {0}, step_nflog},             /* NFLOG */
    {240, {4, HEADER_ETHERNET}, NULL},  /* NETANALYZER */
    {241, {12, HEADER_ETHERNET}, NULL}, /* NETANALYZER_TRANSPARENT */
    {242, {0}, step_infiniband},        /* IPOIB */
    {258, {0}, step_pktap},             /* PKTAP */
    {276, {0}, step_sll2},              /* LINUX_SLL2 */
};

const struct link_type *link_type_find(uint16_t number)
{
    for (size_t i = 0; i < COUNT_OF(link_types); i++)
        if (link_types[i].number == number)
            return &link_types[i];
    return NULL;
}
