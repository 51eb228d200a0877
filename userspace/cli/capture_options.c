// SPDX-License-Identifier: MIT
#include "userspace/base/number.h"
#include "userspace/cli/command.h"
#include "userspace/cli/shared_options.h"

#include <string.h>

#define FIELD(name) offsetof(struct capture_options, name)
#define SHORTEST_WINDOW (SECOND / 10)

/* Near the most that the kernel allows a hash map. */
enum { MOST_ENTRIES = 1 << 26 };

static const char *const direction_names[] = {"egress", "ingress", "both", NULL};
static const char *const attach_names[] = {"auto", "tcx", "clsact", NULL};

const struct option_spec capture_option_specs[] = {
    {"interface", "IFACE",
     "interface to count on: a name, a pattern such as 'eth*', or a list with commas; may be "
     "repeated",
     option_text_list, FIELD(interfaces), .letter = 'i', .heading = "Live capture"},
    {"direction", "DIRECTION",
     "egress, ingress or both; with egress on every host, each packet counts once", option_choice,
     FIELD(direction), .fallback = "egress", .given_offset = FIELD(tuned),
     .choices = direction_names},
    {"duration", "T", "stop capturing after this long, rather than at SIGINT or SIGTERM",
     option_duration, FIELD(duration), .given_offset = FIELD(tuned)},
    {"attach", "HOW", "tcx, clsact, or auto for tcx where the kernel has it", option_choice,
     FIELD(attach), .fallback = "auto", .given_offset = FIELD(tuned), .choices = attach_names},
    {"max-flows", "N", "flows that the kernel can tell apart in one window", option_unsigned,
     FIELD(max_flows), .fallback = "1048576", .given_offset = FIELD(tuned), .least = 1,
     .most = MOST_ENTRIES},
    {"max-pairs", "N", "rack pairs that the kernel can count in one window", option_unsigned,
     FIELD(max_pairs), .fallback = "1048576", .given_offset = FIELD(tuned), .least = 1,
     .most = MOST_ENTRIES},
    {0},
};

int capture_options_check(const struct capture_options *options,
                          const struct counting_options *counting)
{
    if (options->interfaces.count == 0)
        return usage_error("no interface to capture on: name one with -i, as in -i eth0");
    for (size_t i = 0; i < options->interfaces.count; i++) {
        const char *list = options->interfaces.items[i];
        if (list[strspn(list, ", ")] == '\0')
            return usage_error("-i '%s' names no interface", list);
    }
    int64_t window = counting->window.nanoseconds;
    if (window != 0 && window < SHORTEST_WINDOW)
        return usage_error("--window %ss is too short for a live capture: the least is 100ms",
                           number_seconds(window).text);
    return 0;
}
