// SPDX-License-Identifier: MIT
#include "userspace/formats/captures/packet_counter.h"

#include "userspace/base/message.h"
#include "userspace/base/number.h"
#include "userspace/formats/captures/link_type.h"
#include "userspace/model/names.h"

#include <stdio.h>

/* Ordinary captures repeat a few packets too, such as duplicate acknowledgements. */
enum { FEWEST_COPIES_TO_WARN_OF = 5, LEAST_PERCENT_TO_WARN_OF = 5 };

PACKET_INLINE enum packet_verdict
parse_frame(const struct frame *frame, const struct tunnel_ports *decap, struct packet *packet)
{
    const struct packet_source source = frame->captured;
    struct packet_cursor start = frame->link->start;
    if (frame->link->step) {
        struct packet_cursor moved = start;
        if (!frame->link->step(&frame->captured, &moved))
            return PACKET_CUT_SHORT;
        start = moved;
    }
    return packet_parse(&source, start, frame->length, decap, packet);
}

/* Parses the frame again, so that the loop below can keep its packet in registers. */
static __attribute__((noinline)) void add_to_sample(struct packet_counter *counter,
                                                    const struct frame *frame)
{
    struct packet packet;
    if (parse_frame(frame, counter->decap ? counter->sighter.ports : NULL, &packet) != PACKET_IP)
        return;
    enum flow_family family = packet.flow.version == 4 ? FLOWS_IPV4 : FLOWS_IPV6;
    uint64_t record[LONGEST_FLOW_WORDS];
    flow_record_of(&packet, family, record);
    struct sighting sighting = sighting_of(&counter->sighter, frame, &packet);
    copy_sample_add(&counter->sample, copy_sample_lot(&frame->captured, &packet), &sighting,
                    packet_identity(record, family, sighting.head));
}

/* Parses frames until one falls outside `first`..`last`, and returns that one. Inlined, so that
 * the usual settings get a loop of their own. */
PACKET_INLINE const struct frame *parse_frames(struct packet_counter *counter,
                                               const struct frame *frame, const struct frame *end,
                                               int64_t first, int64_t last, bool decap, bool dedup,
                                               struct packet_batch batches[FLOW_FAMILIES])
{
    struct packet_totals *totals = &counter->totals;
    size_t ipv4 = 0, ipv6 = 0;
    for (; frame < end && frame->time >= first && frame->time <= last; frame++) {
        struct packet packet;
        enum packet_verdict verdict =
            parse_frame(frame, decap ? counter->sighter.ports : NULL, &packet);
        if (verdict != PACKET_IP) {
            totals->verdicts[verdict]++;
            continue;
        }
        if (packet.cut_short)
            totals->ports_cut_short++;
        if (decap)
            totals->opened += packet.opened;
        bool is_ipv4 = packet.flow.version == 4;
        if (dedup)
            *(is_ipv4 ? &batches[FLOWS_IPV4].sightings[ipv4]
                      : &batches[FLOWS_IPV6].sightings[ipv6]) =
                sighting_of(&counter->sighter, frame, &packet);
        if (is_ipv4)
            flow_record_of(&packet, FLOWS_IPV4,
                           batches[FLOWS_IPV4].records + ipv4++ * flow_words(FLOWS_IPV4));
        else
            flow_record_of(&packet, FLOWS_IPV6,
                           batches[FLOWS_IPV6].records + ipv6++ * flow_words(FLOWS_IPV6));
        if (!dedup && copy_sample_lot(&frame->captured, &packet) >= counter->sample.least_lot)
            add_to_sample(counter, frame);
    }
    totals->verdicts[PACKET_IP] += ipv4 + ipv6;
    batches[FLOWS_IPV4].count = ipv4;
    batches[FLOWS_IPV6].count = ipv6;
    return frame;
}

static const struct frame *parse_within_second(struct packet_counter *counter,
                                               const struct frame *frame, const struct frame *end,
                                               int64_t first, int64_t last,
                                               struct packet_batch batches[FLOW_FAMILIES])
{
    int64_t from = frame->time == NO_TIME ? NO_TIME : second_of(frame->time) * SECOND;
    int64_t until = frame->time == NO_TIME ? NO_TIME : from + SECOND - 1;
    first = from > first ? from : first;
    last = until < last ? until : last;
    return counter->decap ? parse_frames(counter, frame, end, first, last, true, true, batches)
                          : parse_frames(counter, frame, end, first, last, false, true, batches);
}

void packet_counter_settle(struct packet_counter *counter)
{
    if (counter->flows)
        flow_adder_wait(counter->adder);
    counter->flows = NULL;
}

/* Makes `counter->flows` those of the window that holds `time`. */
static bool move_to(struct packet_counter *counter, int64_t time)
{
    if (counter->flows && time >= counter->first && time <= counter->last)
        return true;
    packet_counter_settle(counter);
    if (!counter->adder)
        counter->adder = flow_adder_new();
    counter->flows = counter->find_flows(counter->context, time, &counter->first, &counter->last);
    return counter->flows != NULL;
}

int packet_counter_add(struct packet_counter *counter, const struct frame *frames, size_t count)
{
    for (const struct frame *frame = frames, *end = frames + count; frame < end;) {
        if (!move_to(counter, frame->time))
            return -1;
        int64_t first = counter->first, last = counter->last;
        struct packet_batch batches[FLOW_FAMILIES];
        if (counter->dedup)
            frame = parse_within_second(counter, frame, end, first, last, batches);
        else if (counter->decap)
            frame = parse_frames(counter, frame, end, first, last, true, false, batches);
        else
            frame = parse_frames(counter, frame, end, first, last, false, false, batches);
        for (enum flow_family family = 0; family < FLOW_FAMILIES; family++) {
            batches[family].family = family;
            if (!counter->dedup)
                flow_adder_add(counter->adder, counter->flows, family, batches[family].records,
                               batches[family].count);
            else if (packet_log_add(&counter->log, &batches[family], first) != 0)
                return -1;
        }
    }
    return 0;
}

struct replay {
    struct packet_counter *counter;
    struct copy_finder finder;
};

static int count_originals(void *context, struct packet_batch *batch)
{
    struct replay *replay = context;
    struct packet_counter *counter = replay->counter;
    size_t words = flow_words(batch->family), kept = 0;
    bool copies[FRAME_BATCH];
    size_t found = copy_finder_judge(&replay->finder, batch->sightings, batch->identities,
                                     batch->count, copies);
    counter->totals.copies += found;
    counter->totals.verdicts[PACKET_IP] -= found;
    for (size_t i = 0; found > 0 && i < batch->count; i++) {
        for (size_t word = 0; word < words; word++)
            batch->records[kept * words + word] = batch->records[i * words + word];
        kept += !copies[i];
    }
    if (!move_to(counter, batch->sightings[0].time))
        return -1;
    flow_adder_add(counter->adder, counter->flows, batch->family, batch->records,
                   batch->count - found);
    return 0;
}

int packet_counter_finish(struct packet_counter *counter)
{
    bool rests_differ = sighter_rests_differ(&counter->sighter);
    size_t copies = copy_sample_judge(&counter->sample, rests_differ);
    if (copies >= FEWEST_COPIES_TO_WARN_OF &&
        100 * copies >= LEAST_PERCENT_TO_WARN_OF * counter->sample.count)
        counter->totals.share_doubled = (double)copies / (double)counter->sample.count;

    struct replay replay = {counter, {.rests_differ = rests_differ}};
    int status = packet_log_replay(&counter->log, count_originals, &replay);
    packet_counter_settle(counter);
    copy_finder_free(&replay.finder);
    packet_log_free(&counter->log);
    counter->log = (struct packet_log){0};
    return status;
}

void packet_counter_free(struct packet_counter *counter)
{
    flow_adder_free(counter->adder);
    packet_log_free(&counter->log);
    copy_sample_free(&counter->sample);
}

void warn_of_no_tunnel(void)
{
    message_warning("--decap found no tunnel to open: if yours uses another UDP port, name it with "
                    "--decap-port");
}

static struct summary_part {
    char text[128];
} summary_part(bool shown, uint64_t count, const char *what)
{
    struct summary_part part = {""};
    if (shown)
        snprintf(part.text, sizeof part.text, "; %s %s", number_grouped(count).text, what);
    return part;
}

void packet_counter_report(const struct packet_counter *counter)
{
    const struct packet_totals *totals = &counter->totals;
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
    if (totals->share_doubled > 0)
        message_warning("about %.0f%% of the packets look like copies of others, as from `tcpdump "
                        "-i any`, a mirror port or both ends of a link: --dedup counts each once",
                        100 * totals->share_doubled);
    if (counter->decap && totals->opened == 0)
        warn_of_no_tunnel();

    message_note(
        "%s packet%s counted, %s of them in " RACK_OTHER "; %s had no IP%s%s%s",
        number_grouped(verdicts[PACKET_IP]).text, plural(verdicts[PACKET_IP]),
        number_grouped(totals->in_other).text, number_grouped(verdicts[PACKET_NOT_IP]).text,
        summary_part(totals->filtered_out, totals->filtered_out, "did not match --filter").text,
        summary_part(counter->decap, totals->opened, "opened by --decap").text,
        summary_part(counter->dedup, totals->copies, "left out as copies").text);
}
