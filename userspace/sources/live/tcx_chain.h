// SPDX-License-Identifier: MIT
/* Reads which programs are on a tcx hook.
 *
 * The kernel tells that only to a holder of CAP_NET_ADMIN, and a collector under tcx gives up all
 * its capabilities. So a child process keeps that one, and does nothing but ask. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Newer than the headers of Debian 12. */
enum { ATTACH_TCX_INGRESS = 46, ATTACH_TCX_EGRESS = 47, MOST_TCX_PROGRAMS = 64 };

/* Their identifiers, in the order in which they run. */
struct tcx_chain {
    uint32_t count, programs[MOST_TCX_PROGRAMS];
};

/* Starts the child. Call it before any thread starts. It ends with this process, if not before. */
int tcx_reader_start(void);
void tcx_reader_stop(void);

/* Asks the child, or the kernel if there is none. Empty without tcx or without the interface. */
struct tcx_chain tcx_chain_read(uint32_t interface, bool egress);
