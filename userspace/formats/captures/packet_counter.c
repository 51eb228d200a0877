// SPDX-License-Identifier: MIT
#include "userspace/formats/captures/packet_counter.h"

#include "userspace/base/message.h"
#include "userspace/base/number.h"
#include "userspace/formats/captures/link_type.h"
#include "userspace/model/names.h"

#include <stdio.h>

/* The records of consecutive packets in one window. */
struct pending_flows {
    uint64_t records[FLOW_FAMILIES][FRAME_BATCH * LONGEST_FLOW_WORDS];
    size_t counts[FLOW_FAMILIES];
};

PACKET_INLINE enum packet_verdict parse_frame(const struct frame *frame, bool decap,
                                              struct packet *packet)
{
    static const struct tunnel_ports usual;
    const struct packet_source source = frame->captured;
    struct packet_cursor start = frame->link->start;
    if (frame->link->step) {
        struct packet_cursor moved = start;
        if (!frame->link->step(&frame->captured, &moved))
            return PACKET_CUT_SHORT;
        start = moved;
    }
    return packet_parse(&source, start, frame->length, decap ? &usual : NULL, packet);
}

/* Parses frames until one falls outside `first`..`last`, and returns that one. */
PACKET_INLINE const struct frame *parse_frames(const struct frame *frame, const struct frame *end,
                                               int64_t first, int64_t last, bool decap,
                                               struct packet_totals *totals,
                                               struct pending_flows *pending)
{
    size_t ipv4 = 0, ipv6 = 0;
    for (; frame < end && frame->time >= first && frame->time <= last; frame++) {
        struct packet packet;
        enum packet_verdict verdict = parse_frame(frame, decap, &packet);
        if (verdict != PACKET_IP) {
            totals->verdicts[verdict]++;
            continue;
        }
        if (packet.cut_short)
            totals->ports_cut_short++;
        if (packet.flow.version == 4)
            flow_record_of(&packet, FLOWS_IPV4,
                           pending->records[FLOWS_IPV4] + ipv4++ * flow_words(FLOWS_IPV4));
        else
            flow_record_of(&packet, FLOWS_IPV6,
                           pending->records[FLOWS_IPV6] + ipv6++ * flow_words(FLOWS_IPV6));
    }
    totals->verdicts[PACKET_IP] += ipv4 + ipv6;
    pending->counts[FLOWS_IPV4] = ipv4;
    pending->counts[FLOWS_IPV6] = ipv6;
    return frame;
}

int packet_counter_add(struct packet_counter *counter, const struct frame *frames, size_t count)
{
    for (const struct frame *frame = frames, *end = frames + count; frame < end;) {
        int64_t first, last;
        struct flow_set *flows = counter->find_flows(counter->context, frame->time, &first, &last);
        if (!flows)
            return -1;
        struct pending_flows pending;
        struct packet_totals *totals = &counter->totals;
        frame = counter->decap ? parse_frames(frame, end, first, last, true, totals, &pending)
                               : parse_frames(frame, end, first, last, false, totals, &pending);
        for (enum flow_family family = 0; family < FLOW_FAMILIES; family++)
            flow_set_add(flows, family, pending.records[family], pending.counts[family]);
    }
    return 0;
}

void packet_totals_report(const struct packet_totals *totals)
{
    const uint64_t *verdicts = totals->verdicts;
    if (verdicts[PACKET_MALFORMED])
        message_warning("frames left out because their IP header is malformed: %s",
                        number_grouped(verdicts[PACKET_MALFORMED]).text);
    if (verdicts[PACKET_CUT_SHORT])
        message_warning("frames left out because they end before any IP addresses: %s; capture "
                        "with a longer snap length (tcpdump -s 256)",
                        number_grouped(verdicts[PACKET_CUT_SHORT]).text);
    if (totals->ports_cut_short)
        message_warning("packets that end before their ports or inner header, so that flows may be "
                        "merged: %s; capture with a longer snap length (tcpdump -s 256)",
                        number_grouped(totals->ports_cut_short).text);

    char filtered[128] = "";
    if (totals->filtered_out)
        snprintf(filtered, sizeof filtered, "; %s did not match --filter",
                 number_grouped(totals->filtered_out).text);
    message_note("%s packet%s counted, %s of them in " RACK_OTHER "; %s had no IP%s",
                 number_grouped(verdicts[PACKET_IP]).text, plural(verdicts[PACKET_IP]),
                 number_grouped(totals->in_other).text,
                 number_grouped(verdicts[PACKET_NOT_IP]).text, filtered);
}
