// SPDX-License-Identifier: MIT
/* --on-change: the user's command that applies a tree. */
#pragma once

#include "userspace/services/hook/outcome.h"

struct hook_options {
    const char *command; /* for sh -c; NULL if there is none */
    int64_t timeout;     /* 0 is none */
};

/* Offers the command the outcome's change, through files in `folder` and the environment, and waits
 * for it. Says why if it does not succeed. */
enum hook_result hook_run(const struct hook_options *options, const char *folder,
                          const struct outcome *outcome);
