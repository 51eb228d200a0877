// SPDX-License-Identifier: MIT
#include "userspace/base/message.h"

#include "userspace/base/escape.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static enum verbosity verbosity;
static bool silent;
static bool transient_shown; /* guarded by the lock of stderr */
static _Thread_local char last[2048];
static _Thread_local struct error *caught;

static void erase_transient(void)
{
    if (transient_shown)
        fputs("\r\033[K", stderr);
    transient_shown = false;
}

__attribute__((format(printf, 4, 0))) static void say(const char *prefix, char *text, bool shown,
                                                      const char *format, va_list arguments)
{
    int saved_errno = errno;
    vsnprintf(text, sizeof last, format, arguments);
    if (shown && !silent && !caught) {
        flockfile(stderr);
        erase_transient();
        fputs(prefix, stderr);
        escape_terminal(stderr, text);
        fputc('\n', stderr);
        funlockfile(stderr);
    }
    errno = saved_errno;
}

void message_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say("racktree: ", last, true, format, arguments);
    va_end(arguments);
    if (caught && !caught->text)
        caught->text = strdup(last);
}

void message_warning(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say("racktree: warning: ", last, true, format, arguments);
    va_end(arguments);
}

void message_note(const char *format, ...)
{
    char text[sizeof last];
    va_list arguments;
    va_start(arguments, format);
    say("", text, verbosity >= VERBOSITY_NORMAL, format, arguments);
    va_end(arguments);
}

void message_detail(const char *format, ...)
{
    char text[sizeof last];
    va_list arguments;
    va_start(arguments, format);
    say("", text, verbosity >= VERBOSITY_VERBOSE, format, arguments);
    va_end(arguments);
}

void message_set_verbosity(enum verbosity level)
{
    verbosity = level;
}

enum verbosity message_verbosity(void)
{
    return verbosity;
}

void message_transient(const char *text)
{
    if (silent || verbosity < VERBOSITY_NORMAL || !isatty(STDERR_FILENO))
        return;
    flockfile(stderr);
    erase_transient();
    escape_terminal(stderr, text);
    transient_shown = *text != '\0';
    fflush(stderr);
    funlockfile(stderr);
}

void message_catch(struct error *error)
{
    caught = error;
}

void message_mute(bool muted)
{
    silent = muted;
}

const char *message_last(void)
{
    return last;
}
