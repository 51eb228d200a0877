// SPDX-License-Identifier: MIT
/* Counts a pcap of Ethernet or raw IP with the kernel program, and prints the demand. */
#include "tests/support/kernel_run.h"
#include "userspace/cli/command.h"
#include "userspace/cli/shared_options.h"
#include "userspace/formats/demand/demand_sink.h"
#include "userspace/formats/racks/racks_file.h"

/* libpcap's classic BPF declares struct bpf_insn too. */
#define PCAP_DONT_INCLUDE_PCAP_BPF_H
#include <pcap/dlt.h>
#include <pcap/pcap.h>
#include <stdlib.h>
#include <string.h>

enum { EXIT_UNSUITED = 3 };

static int replay(pcap_t *file, struct kernel *kernel)
{
    int program = kernel_program(kernel, true, pcap_datalink(file) == DLT_EN10MB);
    struct pcap_pkthdr *record;
    const u_char *bytes;
    int status;
    while ((status = pcap_next_ex(file, &record, &bytes)) == 1) {
        if (record->len > LONGEST_FRAME || record->caplen > record->len)
            return EXIT_UNSUITED;
        struct frame frame = {.length = record->len};
        memcpy(frame.bytes, bytes, record->caplen);
        int result = run_frame(program, &frame, NULL, 1);
        if (result < 0)
            return failure("a frame of %u bytes: %s", frame.length, strerror(-result));
    }
    return status == PCAP_ERROR_BREAK ? 0 : EXIT_UNSUITED;
}

static int print_counts(struct kernel *kernel)
{
    struct window *window = window_new(0, 0);
    struct demand_sink *sink = demand_sink_open(NULL, SINK_CONVERSION);
    struct tally tally;
    bool complete =
        kernel_collect(kernel, window, &tally) == 0 && demand_sink_write(sink, window) == 0;
    window_free(window);
    return demand_sink_close(sink, complete) == 0 && complete ? 0 : -1;
}

static int run(void *settings, char **arguments, size_t count)
{
    const struct counting_options *counting = settings;
    if (count != 1)
        return usage_error("name one capture");
    char reason[PCAP_ERRBUF_SIZE];
    pcap_t *file = pcap_open_offline(arguments[0], reason);
    int status = EXIT_UNSUITED;
    if (file && (pcap_datalink(file) == DLT_EN10MB || pcap_datalink(file) == DLT_RAW)) {
        struct capture_options options = default_capture_options();
        options.max_flows = options.max_pairs = 1 << 16;
        struct rack_map *racks = rack_map_open(&counting->racks);
        struct kernel *kernel = racks ? kernel_load(&options, counting, racks) : NULL;
        status = kernel ? replay(file, kernel) : -1;
        if (status == 0)
            status = print_counts(kernel);
        kernel_free(kernel);
    }
    if (file)
        pcap_close(file);
    return status < 0 ? EXIT_FAILURE : status;
}

int main(int argc, char **argv)
{
    const struct command command = {
        .name = "kernel_replay",
        .arguments = "FILE",
        .summary = "count a capture with the kernel program",
        .description = "Exits with 3 for any but short Ethernet or raw IP frames.\n",
        .examples = "",
        .options = (const struct option_group[]){{counting_option_specs, 0}, {0}},
        .settings_size = sizeof(struct counting_options),
        .run = run,
    };
    return command_main(&command, argc, argv);
}
