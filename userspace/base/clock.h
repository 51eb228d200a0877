/* The time, in nanoseconds. */
#ifndef RACKTREE_CLOCK_H
#define RACKTREE_CLOCK_H

#include <stdint.h>

/* Since the Unix epoch; may step. */
int64_t clock_wall(void);

/* Since some fixed moment; never steps. */
int64_t clock_steady(void);

#endif
