// SPDX-License-Identifier: MIT
/* A command's --help. The man pages and the shell's completion are made from it too. */
#pragma once

#include "userspace/cli/command.h"

/* `general` is the table of options that every command has. */
void print_help(const struct command *command, const struct option_spec *general);
