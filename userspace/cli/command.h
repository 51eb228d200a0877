// SPDX-License-Identifier: MIT
/* A command is a table of options and one function. */
#pragma once

#include "userspace/base/message.h"
#include "userspace/cli/options.h"

enum { MOST_OPTIONS = 128 };

struct command {
    const char *name;
    const char *arguments;   /* for the usage line: "INPUT..." */
    const char *summary;     /* one line */
    const char *description; /* wrapped to 80 columns */
    const char *examples;    /* lines that begin with "  racktree" */
    const struct option_group *options;
    const char *common;   /* the names of the options that --help shows first, between spaces */
    size_t settings_size; /* of the struct that the options fill, which starts zeroed */
    /* Gets the arguments that are no options. Returns 0, EXIT_USAGE, or -1 on a failure. */
    int (*run)(void *settings, char **arguments, size_t count);
};

/* Parses argv, whose first word is the command's name, and runs it. Adds --help, -v and -q. */
int command_main(const struct command *command, int argc, char **argv);

/* Reports a wrong call and is the exit status for one. */
#define usage_error(...) (message_error(__VA_ARGS__), EXIT_USAGE)
