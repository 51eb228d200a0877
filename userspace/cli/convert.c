// SPDX-License-Identifier: MIT
#include "userspace/apps/convert/convert.h"
#include "userspace/cli/command.h"
#include "userspace/cli/shared_options.h"

static const struct option_spec specs[] = {
    {"output", "FILE|DIR/", "write here; a folder gets a file for each window", option_text,
     offsetof(struct input_options, output_path), .letter = 'o'},
    {0},
};

static int run(void *context, char **arguments, size_t count)
{
    struct input_options *input = context;
    input->weight = WEIGHT_KINDS;
    if (count == 0)
        return usage_error("convert needs a capture, a table, a folder, or - for standard input");
    return counting_options_check(&input->counting) ? EXIT_USAGE
                                                    : convert_run(input, arguments, count);
}

const struct command convert_command = {
    .name = "convert",
    .arguments = "FILE...",
    .summary = "turn captures or flow tables into demand",
    .description =
        "Counts flows, packets and bytes between racks in each window, and writes them as\n"
        "start,end,src,dst,flows,packets,bytes.\n"
        "\n"
        "A FILE is a pcap or pcapng capture, a flow table, a demand file, a folder or\n"
        "archive of them, or - for standard input. It may be compressed. Files and\n"
        "packets may come in any order. Finished windows wait in a temporary file in\n"
        "$TMPDIR (or /var/tmp) until the input ends.\n",
    .examples = "  racktree convert traces/sample.pcap --racks traces/racks.csv\n"
                "  racktree convert rotated/ --decap --window 5m -o demand.csv\n"
                "  racktree convert day.pcapng.zst --filter 'tcp port 9092' -o windows/\n",
    .options = (const struct option_group[]){{specs, 0}, INPUT_OPTION_GROUPS(0), {0}},
    .common = "racks output window decap dedup",
    .settings_size = sizeof(struct input_options),
    .run = run,
};
