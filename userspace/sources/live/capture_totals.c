// SPDX-License-Identifier: MIT
#include "userspace/sources/live/capture_totals.h"

#include "userspace/base/message.h"
#include "userspace/base/number.h"
#include "userspace/formats/captures/packet_counter.h"
#include "userspace/model/window.h"

#include <stdio.h>

const char *const loss_cause_names[LOSS_CAUSES] = {"pairs_full", "no_memory", "map_error"};

void capture_totals_add(struct capture_totals *totals, const struct window *window,
                        const struct tally *tally)
{
    uint32_t other = names_find(&window->racks, RACK_OTHER);
    for (size_t i = 0; i < window->cell_count; i++) {
        const struct cell *cell = &window->cells[i];
        uint64_t packets = (uint64_t)cell->counts.of[WEIGHT_PACKETS];
        totals->packets += packets;
        totals->bytes += (uint64_t)cell->counts.of[WEIGHT_BYTES];
        if (cell->src == other || cell->dst == other)
            totals->other_packets += packets;
    }
    for (int cause = 0; cause < LOSS_CAUSES; cause++) {
        totals->lost_packets[cause] += tally->lost[cause].packets;
        totals->lost_bytes[cause] += tally->lost[cause].bytes;
        totals->untracked_flows += tally->untracked_flows[cause];
    }
    totals->frames_without_ip += tally->frames_without_ip;
    totals->malformed_frames += tally->malformed_frames;
    totals->duplicate_packets += tally->duplicate_packets;
    totals->opened_packets += tally->opened_packets;
    totals->windows++;
    totals->incomplete_windows += window->incomplete;
}

void capture_warn_of_losses(const struct window *window, const struct tally *tally,
                            const struct capture_options *options)
{
    static const char *const reasons[LOSS_CAUSES] = {
        [LOSS_NO_MEMORY] = "the kernel had no memory for the table: free some, or raise the "
                           "memory limit of racktree's cgroup",
        [LOSS_MAP_ERROR] = "the kernel found the table busy",
    };
    struct number_text start = number_seconds(window->start);
    for (int cause = 0; cause < LOSS_CAUSES; cause++) {
        struct number_text lost = number_grouped(tally->lost[cause].packets);
        if (tally->lost[cause].packets && cause == LOSS_TABLE_FULL)
            message_warning("window %s: %s packets went to " RACK_LOST
                            ", since it had more than %u rack pairs: raise --max-pairs",
                            start.text, lost.text, options->max_pairs);
        else if (tally->lost[cause].packets)
            message_warning("window %s: %s packets went to " RACK_LOST ", since %s", start.text,
                            lost.text, reasons[cause]);

        struct number_text extra = number_grouped(tally->untracked_flows[cause]);
        if (tally->untracked_flows[cause] && cause == LOSS_TABLE_FULL)
            message_warning("window %s: flow counts may be inflated by up to %s, since it had more "
                            "than %u flows: raise --max-flows",
                            start.text, extra.text, options->max_flows);
        else if (tally->untracked_flows[cause])
            message_warning("window %s: flow counts may be inflated by up to %s, since %s",
                            start.text, extra.text, reasons[cause]);
    }
}

void capture_summarize(const struct capture_totals *totals, bool decap)
{
    uint64_t lost = 0;
    for (int cause = 0; cause < LOSS_CAUSES; cause++)
        lost += totals->lost_packets[cause];
    /* A tunnel's packets are not opened if they have been counted on its device. */
    if (decap && !totals->opened_packets && !totals->duplicate_packets)
        warn_of_no_tunnel();
    char opened[96] = "";
    if (decap)
        snprintf(opened, sizeof opened, "; %s opened by --decap",
                 number_grouped(totals->opened_packets).text);
    message_note("counted %s packets (%s) in %s window%s: %s in " RACK_OTHER ", %s in " RACK_LOST
                 "%s",
                 number_grouped(totals->packets).text, number_bytes(totals->bytes).text,
                 number_grouped(totals->windows).text, plural(totals->windows),
                 number_grouped(totals->other_packets).text, number_grouped(lost).text, opened);
    if (totals->frames_without_ip || totals->malformed_frames || totals->duplicate_packets)
        message_note("frames left out: %s with no IP, %s malformed, %s seen a second time",
                     number_grouped(totals->frames_without_ip).text,
                     number_grouped(totals->malformed_frames).text,
                     number_grouped(totals->duplicate_packets).text);
}
