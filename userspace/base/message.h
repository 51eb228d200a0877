// SPDX-License-Identifier: MIT
/* Messages for people, one line each on stderr. Control characters in them are made visible.
 *
 * The function that finds a fault reports it, once, and returns -1 or NULL; its callers only pass
 * that on. */
#pragma once

#include <stdbool.h>

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

enum { EXIT_USAGE = 2 };

enum message_kind { MESSAGE_ERROR, MESSAGE_WARNING, MESSAGE_NOTE, MESSAGE_DETAIL };
void message_say(enum message_kind kind, const char *format, ...) PRINTF_LIKE(2);

#define message_error(...) message_say(MESSAGE_ERROR, __VA_ARGS__) /* "racktree: ..." */
#define message_warning(...)                                                                       \
    message_say(MESSAGE_WARNING, __VA_ARGS__)                        /* "racktree: warning: ..." */
#define message_note(...) message_say(MESSAGE_NOTE, __VA_ARGS__)     /* --quiet hides it */
#define message_detail(...) message_say(MESSAGE_DETAIL, __VA_ARGS__) /* only --verbose shows it */

/* Reports an error and is -1, where static analysis can see the value. */
#define failure(...) (message_error(__VA_ARGS__), -1)

enum verbosity { VERBOSITY_QUIET = -1, VERBOSITY_NORMAL, VERBOSITY_VERBOSE };
void message_set_verbosity(enum verbosity level);
enum verbosity message_verbosity(void);

/* Draws a line that the next message overwrites; nothing unless stderr is a terminal. */
void message_transient(const char *text);

/* An error as a value, for a caller that tries something now and may report on it later. */
struct error {
    char *text; /* NULL if there was none; the caller's to free */
};

/* Until it is called with NULL, this thread prints nothing and its first error goes to `error`. */
void message_catch(struct error *error);

/* For tests and fuzzers: print nothing, and read back this thread's last error or warning. */
void message_mute(bool muted);
const char *message_last(void);
