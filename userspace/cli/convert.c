// SPDX-License-Identifier: MIT
#include "userspace/base/number.h"
#include "userspace/base/outfile.h"
#include "userspace/cli/command.h"
#include "userspace/cli/shared_options.h"
#include "userspace/formats/demand/demand_sink.h"

#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SECONDS_FOR_WRITER_TO_END = 2 };

struct settings {
    struct input_options input;
};

struct conversion {
    struct demand_sink *sink;
    uint64_t windows, rows;
};

static const struct option_spec specs[] = {
    {"output", "FILE|DIR/", "write here; a folder gets a file for each window", option_text,
     offsetof(struct settings, input.output_path), .letter = 'o'},
    {0},
};

static volatile sig_atomic_t interrupted;

static void end_unless_writer_did(int number)
{
    (void)number;
    struct pollfd pipe = {.fd = STDIN_FILENO};
    if (poll(&pipe, 1, 0) == 1)
        return;
    outfile_remove_unfinished();
    signal(SIGINT, SIG_DFL);
    raise(SIGINT);
}

static void wait_for_writer(int number)
{
    if (interrupted)
        end_unless_writer_did(number);
    interrupted = true;
    alarm(SECONDS_FOR_WRITER_TO_END);
}

/* Ctrl-C is how `tcpdump -w - | racktree convert -` ends, and it reaches both programs. What was
 * captured cannot be had again, so convert goes on if the pipe's writer ends. */
static void outlive_pipe_writer(char **arguments, size_t count)
{
    struct stat status;
    if (strcmp(arguments[count - 1], "-") != 0 || fstat(STDIN_FILENO, &status) != 0 ||
        !S_ISFIFO(status.st_mode))
        return;
    struct sigaction action = {.sa_handler = wait_for_writer, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    action.sa_handler = end_unless_writer_did;
    sigaction(SIGALRM, &action, NULL);
}

static int write_window(void *context, struct window *window)
{
    struct conversion *conversion = context;
    conversion->windows++;
    conversion->rows += window->cell_count;
    int status = demand_sink_write(conversion->sink, window);
    window_free(window);
    return status;
}

static int convert(const struct input_options *input, const struct rack_map *map, char **paths,
                   size_t count)
{
    struct conversion conversion = {.sink = demand_sink_open(input->output_path, SINK_CONVERSION)};
    if (!conversion.sink)
        return -1;
    outlive_pipe_writer(paths, count);
    bool complete = input_read_windows(paths, count, input, map, write_window, &conversion) == 0;
    if (demand_sink_close(conversion.sink, complete) != 0 || !complete)
        return -1;
    if (interrupted)
        message_warning("interrupted: the counts hold what came through the pipe until then");
    if (input->output_path)
        message_note("wrote %s row%s in %s window%s to %s", number_grouped(conversion.rows).text,
                     plural(conversion.rows), number_grouped(conversion.windows).text,
                     plural(conversion.windows), input->output_path);
    return 0;
}

static int run(void *context, char **arguments, size_t count)
{
    struct input_options *input = &((struct settings *)context)->input;
    input->weight = WEIGHT_KINDS;
    if (count == 0)
        return usage_error("convert needs a capture, a table, a folder, or - for standard input");
    if (counting_options_check(&input->counting) != 0)
        return EXIT_USAGE;
    struct rack_map *map = rack_map_open(&input->counting.racks);
    if (!map)
        return EXIT_FAILURE;
    int status = convert(input, map, arguments, count);
    rack_map_free(map);
    return status == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command convert_command = {
    .name = "convert",
    .arguments = "FILE...",
    .summary = "turn captures or flow tables into demand",
    .description =
        "Counts flows, packets and bytes between racks in each window, and writes them as\n"
        "start,end,src,dst,flows,packets,bytes.\n"
        "\n"
        "A FILE is a pcap or pcapng capture, a flow table, a demand file, a folder of\n"
        "them, or - for standard input; plain, gzip or zstd. Files and packets may come\n"
        "in any order. Finished windows wait in a temporary file in $TMPDIR (or /var/tmp)\n"
        "until the input ends.\n",
    .examples = "  racktree convert traces/sample.pcap --racks traces/racks.csv\n"
                "  racktree convert rotated/ --decap --window 5m -o demand.csv\n"
                "  racktree convert day.pcapng.zst --filter 'tcp port 9092' -o windows/\n",
    .options = (const struct option_group[]){{specs, 0},
                                             INPUT_OPTION_GROUPS(offsetof(struct settings, input)),
                                             {0}},
    .settings_size = sizeof(struct settings),
    .run = run,
};
