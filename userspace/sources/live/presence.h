// SPDX-License-Identifier: MIT
/* How collectors tell each other's programs from those of others, and the running from the killed.
 *
 * Each binds abstract sockets named after what it has attached. The kernel frees such a name when
 * the process ends, and like the hooks it belongs to the network namespace. */
#pragma once

#include <stdint.h>

enum presence_kind { PRESENCE_OF_HANDLE, PRESENCE_OF_PROGRAM };

/* Holds the name until the process ends. Returns 0 or an errno value: EADDRINUSE if it is held. */
int presence_claim(enum presence_kind kind, uint32_t number);

/* 0 if a running collector holds the name, ECONNREFUSED if none does, or another errno value. */
int presence_ask(enum presence_kind kind, uint32_t number);
