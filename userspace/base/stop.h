// SPDX-License-Identifier: MIT
/* How the program ends on SIGINT and SIGTERM. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* At once, with unfinished output files removed. Every command starts out so. */
void stop_cleanly_on_signals(void);
void stop_at_once(int number);

/* From now on they only request a stop, so that work can finish in good order. */
void stop_catch_signals(void);

void stop_request(void);
bool stop_requested(void);

/* Readable for good once a stop is requested, for poll(). Never read from it. */
int stop_descriptor(void);

/* Sleeps, and returns true as soon as a stop is requested. */
bool stop_wait(int64_t nanoseconds);
