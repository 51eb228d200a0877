// SPDX-License-Identifier: MIT
/* The options that say how to count packets and read an INPUT. */
#include "userspace/cli/command.h"
#include "userspace/cli/shared_options.h"
#include "userspace/formats/captures/libpcap_link.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool read_bits(const char **text, unsigned most, uint8_t *bits)
{
    *text += **text == '/';
    if (!isdigit((unsigned char)**text))
        return false;
    char *end;
    unsigned long value = strtoul(*text, &end, 10);
    *text = end;
    *bits = (uint8_t)value;
    return value <= most;
}

static const char *parse_group(const struct option_spec *spec, const char *text, void *field)
{
    (void)spec;
    struct address_group *group = field;
    bool valid = read_bits(&text, 32, &group->v4_bits);
    if (valid && *text == ',') {
        text++;
        valid = read_bits(&text, 128, &group->v6_bits);
    }
    return valid && *text == '\0' ? NULL : "V4BITS,V6BITS such as 24,64: at most 32 and 128";
}

static const char *parse_tunnel_port(const struct option_spec *spec, const char *text, void *field)
{
    static const char *const kinds[] = {
        [TUNNEL_VXLAN] = "vxlan:", [TUNNEL_VXLAN_GPE] = "vxlan-gpe:", [TUNNEL_GENEVE] = "geneve:",
        [TUNNEL_GUE] = "gue:",     [TUNNEL_GTP_U] = "gtp-u:",         [TUNNEL_TZSP] = "tzsp:",
    };
    (void)spec;
    struct tunnel_port added = {.tunnel = TUNNEL_VXLAN};
    for (enum udp_tunnel kind = TUNNEL_VXLAN; kind <= TUNNEL_TZSP; kind++)
        if (strncasecmp(text, kinds[kind], strlen(kinds[kind])) == 0)
            added.tunnel = (uint16_t)kind;
    size_t length = strlen(kinds[added.tunnel]);
    text += strncasecmp(text, kinds[added.tunnel], length) == 0 ? length : 0;
    unsigned port;
    if (option_unsigned(&(struct option_spec){.least = 1, .most = UINT16_MAX}, text, &port))
        return "a UDP port such as 14789, or geneve:6082 with one of vxlan, vxlan-gpe, geneve, "
               "gue, gtp-u and tzsp";
    added.port = (uint16_t)port;

    struct tunnel_port *named = ((struct tunnel_ports *)field)->named;
    for (size_t i = 0; i < MAX_TUNNEL_PORTS; i++) {
        if (named[i].port == 0 || named[i].port == port) {
            named[i] = added;
            return NULL;
        }
    }
    return "at most 8 ports";
}

/* For a struct rack_options at `base`. */
#define RACK_SPECS(base)                                                                           \
    {"racks",                                                                                      \
     "FILE",                                                                                       \
     "rows of a prefix and a rack name, or a NetBox device export",                                \
     option_text,                                                                                  \
     .offset = (base) + offsetof(struct rack_options, racks_path),                                 \
     .heading = COUNTING_HEADING},                                                                 \
    {                                                                                              \
        "group", "V4,V6", "without --racks, a rack is this many leading bits of an address",       \
            parse_group, (base) + offsetof(struct rack_options, group),                            \
            .fallback = "24,64",                                                                   \
            .given_offset = (base) + offsetof(struct rack_options, group.given)                    \
    }

const struct option_spec rack_option_specs[] = {RACK_SPECS(0), {0}};

#define COUNTING(field) offsetof(struct counting_options, field)

const struct option_spec counting_option_specs[] = {
    RACK_SPECS(COUNTING(racks)),
    {"window", "T", "the length of a window, in which a flow counts once; 0 is the whole input",
     option_duration, COUNTING(window.nanoseconds), .fallback = "60s",
     .given_offset = COUNTING(window.given)},
    {"decap", NULL, "count what is inside tunnels, such as VXLAN, Geneve, GRE, GTP-U and IP-in-IP",
     option_flag, .offset = COUNTING(decap)},
    {"decap-port", "[KIND:]PORT",
     "like --decap, with a tunnel on this UDP port too; may be repeated. KIND is vxlan (the "
     "default), vxlan-gpe, geneve, gue, gtp-u or tzsp",
     parse_tunnel_port, COUNTING(tunnel_ports), .given_offset = COUNTING(decap)},
    {0},
};

static const char *parse_filter(const struct option_spec *spec, const char *text, void *field)
{
    static char expected[sizeof(struct link_text) + 32];
    struct link_text reason;
    if (frame_filter_valid(text, &reason))
        return option_text(spec, text, field);
    snprintf(expected, sizeof expected, "a pcap expression (%s)", reason.text);
    return expected;
}

const struct option_spec filter_option_specs[] = {
    {"filter", "EXPR", "count only the packets of a capture that match this pcap expression",
     parse_filter, .offset = offsetof(struct input_options, filter), .heading = COUNTING_HEADING},
    {"dedup", NULL, "count a packet or flow once where several interfaces or hosts recorded it",
     option_flag, .offset = offsetof(struct input_options, dedup)},
    {0},
};

const struct option_spec weight_option_specs[] = {
    {"weight", "WHAT", "measure the traffic between racks in flows, packets or bytes",
     option_choice, offsetof(struct input_options, weight), .fallback = "flows",
     .choices = weight_names, .given_offset = offsetof(struct input_options, weight_given),
     .heading = COUNTING_HEADING},
    {0},
};

int counting_options_check(const struct counting_options *options)
{
    if (options->racks.racks_path && options->racks.group.given)
        return usage_error("--racks and --group both say what a rack is: give one of them");
    return 0;
}
