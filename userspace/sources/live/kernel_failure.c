// SPDX-License-Identifier: MIT
/* Says why the kernel refused the program or its maps. */
#include "userspace/base/message.h"
#include "userspace/sources/live/kernel_private.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/utsname.h>

#define OLDEST_LINUX "6.1"

enum { LINES_SHOWN = 4 };

/* The end of the verifier's log, if it has refused a program. */
static char verifier_lines[2048];

/* The verifier gives its reason last, and then a line of statistics. */
static void keep_last_lines(char *log)
{
    char *end = strstr(log, "\nprocessed ");
    if (!end && !(end = strstr(log, "\n-- END PROG LOAD LOG")))
        return;
    *end = '\0';
    char *start = end;
    for (int lines = 0; start > log && lines < LINES_SHOWN;)
        lines += *--start == '\n';
    snprintf(verifier_lines, sizeof verifier_lines, "%s", start);
}

__attribute__((format(printf, 2, 0))) static int read_log(enum libbpf_print_level level,
                                                          const char *format, va_list values)
{
    char *text;
    if (level == LIBBPF_DEBUG || vasprintf(&text, format, values) < 0)
        return 0;
    if (message_verbosity() == VERBOSITY_VERBOSE)
        fputs(text, stderr);
    char *log = strstr(text, "-- BEGIN PROG LOAD LOG");
    if (log)
        keep_last_lines(strchrnul(log, '\n'));
    free(text);
    return 0;
}

void kernel_follow_log(void)
{
    libbpf_set_print(read_log);
}

int kernel_load_failure(int error)
{
    if (error == EPERM)
        return failure("the kernel does not permit eBPF here: CAP_BPF, CAP_PERFMON and "
                       "CAP_NET_ADMIN count only outside a user namespace, and no seccomp filter "
                       "may forbid bpf()");
    if (error == ENOMEM || (error == E2BIG && !*verifier_lines))
        return failure("the kernel has no room for the maps: lower --max-flows and --max-pairs");
    struct utsname system;
    if (uname(&system) == 0 && strverscmp(system.release, OLDEST_LINUX) < 0)
        return failure("the kernel refused the eBPF program: it needs Linux " OLDEST_LINUX
                       " or later, and this is %s",
                       system.release);
    if (!*verifier_lines)
        return failure("the kernel refused the eBPF program (%s): -v shows the details",
                       strerror(error));
    message_error("the kernel's verifier refused the eBPF program. -v shows its whole log, which "
                  "ends with:");
    char *rest = verifier_lines;
    for (const char *line; (line = strsep(&rest, "\n"));)
        if (*line)
            message_error("    %s", line);
    return -1;
}
