/* SIGINT and SIGTERM as a request to finish in good order. Without stop_catch_signals they end the
 * program at once, and unfinished output files are removed. */
#ifndef RACKTREE_STOP_H
#define RACKTREE_STOP_H

#include <stdbool.h>
#include <stdint.h>

void stop_catch_signals(void);
void stop_request(void);
bool stop_requested(void);

/* Readable for good once a stop is requested, for poll(). Never read from it. */
int stop_descriptor(void);

/* Sleeps, and returns true as soon as a stop is requested. */
bool stop_wait(int64_t nanoseconds);

#endif
