// SPDX-License-Identifier: MIT
#include "optimizer/racktree.h"
#include "userspace/base/memory.h"
#include "userspace/base/stop.h"
#include "userspace/base/suggest.h"
#include "userspace/cli/command.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

extern const struct command capture_command, convert_command, optimize_command, watch_command,
    cost_command, route_command, plan_command, export_command, simulate_command, generate_command;

static const struct command *const commands[] = {
    &capture_command, &convert_command, &optimize_command, &watch_command,    &cost_command,
    &route_command,   &plan_command,    &export_command,   &simulate_command, &generate_command,
};

static void print_overview(void)
{
    printf("Usage: racktree COMMAND [OPTION...] [ARGUMENT...]\n"
           "\n"
           "Measures which racks talk to which, and says how to wire them: with the fewest\n"
           "hops, in safe steps, and only when a change pays for itself.\n"
           "\n"
           "Commands:\n");
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        printf("  %-10s%s\n", commands[i]->name, commands[i]->summary);
    printf("\n"
           "Options:\n"
           "      --version           show the version\n"
           "  -h, --help              show this help; after a command, that command's\n"
           "\n"
           "Examples:\n"
           "  racktree optimize traffic.pcap --racks racks.csv --shortcuts -o report.html\n"
           "  racktree watch -i eth0 --racks racks.csv --state /var/lib/racktree\n");
}

static bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0;
}

static int run(int argc, char **argv)
{
    if (argc < 1)
        return usage_error("no command given: see racktree --help");
    if (strcmp(argv[0], "--version") == 0 || strcmp(argv[0], "-V") == 0) {
        printf("racktree %s\n", RT_VERSION);
        return EXIT_SUCCESS;
    }
    if (asks_for_help(argv[0])) {
        if (argc > 1)
            return run(2, (char *[]){argv[1], "--help", NULL});
        print_overview();
        return EXIT_SUCCESS;
    }
    struct suggestion suggestion = {.typed = argv[0]};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (strcmp(argv[0], commands[i]->name) == 0)
            return command_main(commands[i], argc, argv);
        suggestion_offer(&suggestion, commands[i]->name);
    }
    return usage_error("%s is not a command: see racktree --help%s", argv[0],
                       suggestion_text(&suggestion, "").text);
}

int main(int argc, char **argv)
{
    /* One write for each message, so that lines from several processes do not interleave. */
    static char message_buffer[BUFSIZ];
    setvbuf(stderr, message_buffer, _IOLBF, sizeof message_buffer);
    stop_cleanly_on_signals();

    int status = run(argc - 1, argv + 1);
    if (status == EXIT_SUCCESS && (fflush(stdout) != 0 || ferror(stdout))) {
        message_error("standard output: cannot write: %s", strerror(errno));
        return EXIT_FAILURE;
    }
    return status;
}
