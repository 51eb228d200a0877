// SPDX-License-Identifier: MIT
#include "userspace/base/stop.h"

#include "userspace/base/clock.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/base/outfile.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/eventfd.h>

static atomic_bool requested;
static atomic_int descriptor = -1;

static void wake_pollers(void)
{
    int saved_errno = errno;
    if (descriptor >= 0)
        eventfd_write(descriptor, 1);
    errno = saved_errno;
}

static void open_descriptor(void)
{
    descriptor = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (descriptor < 0)
        out_of_memory();
    if (requested)
        wake_pollers();
}

int stop_descriptor(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, open_descriptor);
    return descriptor;
}

void stop_request(void)
{
    requested = true;
    wake_pollers();
}

bool stop_requested(void)
{
    return requested;
}

static void finish_in_order(int number)
{
    (void)number;
    stop_request();
}

void stop_at_once(int number)
{
    outfile_remove_unfinished();
    signal(number, SIG_DFL);
    raise(number);
}

void stop_catch_signals(void)
{
    struct sigaction action = {.sa_handler = finish_in_order, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

void stop_cleanly_on_signals(void)
{
    struct sigaction action = {.sa_handler = stop_at_once}, hangup;
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    /* nohup keeps its effect. */
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
        sigaction(SIGHUP, &action, NULL);
    /* A write past the file size limit then fails, and is reported like a full disk. */
    signal(SIGXFSZ, SIG_IGN);
}

bool stop_wait(int64_t nanoseconds)
{
    struct pollfd stop = {.fd = stop_descriptor(), .events = POLLIN};
    int64_t began = clock_steady();
    for (int64_t left = nanoseconds; left > 0 && !requested;
         left = nanoseconds - (clock_steady() - began))
        ppoll(&stop, 1, &(struct timespec){left / SECOND, left % SECOND}, NULL);
    return requested;
}
