// SPDX-License-Identifier: MIT
#include "userspace/apps/convert/convert.h"

#include "userspace/base/message.h"
#include "userspace/base/number.h"
#include "userspace/base/stop.h"
#include "userspace/formats/demand/demand_sink.h"
#include "userspace/formats/racks/racks_file.h"
#include "userspace/sources/any/any_source.h"

#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SECONDS_FOR_WRITER_TO_END = 2 };

struct conversion {
    struct demand_sink *sink;
    uint64_t windows, rows;
};

static volatile sig_atomic_t interrupted;

static void end_unless_writer_did(int number)
{
    (void)number;
    struct pollfd pipe = {.fd = STDIN_FILENO};
    if (poll(&pipe, 1, 0) != 1)
        stop_at_once(SIGINT);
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
    demand_sink_guard(conversion.sink);
    outlive_pipe_writer(paths, count);
    struct source_request request = {input, paths, .path_count = count};
    struct window_taker taker = {write_window, &conversion, .map = map};
    bool complete = source_read(&request, &taker) == 0;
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

int convert_run(const struct input_options *input, char **paths, size_t count)
{
    struct rack_map *map = rack_map_open(&input->counting.racks);
    int status = map ? convert(input, map, paths, count) : -1;
    rack_map_free(map);
    return status;
}
