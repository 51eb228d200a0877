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

void message_say(enum message_kind kind, const char *format, ...)
{
    static const struct {
        const char *prefix;
        enum verbosity shown_from;
    } kinds[] = {[MESSAGE_ERROR] = {"racktree: ", VERBOSITY_QUIET},
                 [MESSAGE_WARNING] = {"racktree: warning: ", VERBOSITY_QUIET},
                 [MESSAGE_NOTE] = {"", VERBOSITY_NORMAL},
                 [MESSAGE_DETAIL] = {"", VERBOSITY_VERBOSE}};
    int saved_errno = errno;
    char passing[sizeof last], *text = kind <= MESSAGE_WARNING ? last : passing;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof last, format, arguments);
    va_end(arguments);
    if (caught && kind == MESSAGE_ERROR && !caught->text)
        caught->text = strdup(text);
    if (verbosity >= kinds[kind].shown_from && !silent && !caught) {
        flockfile(stderr);
        erase_transient();
        fputs(kinds[kind].prefix, stderr);
        escape_terminal(stderr, text);
        fputc('\n', stderr);
        funlockfile(stderr);
    }
    errno = saved_errno;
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
