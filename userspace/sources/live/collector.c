// SPDX-License-Identifier: MIT
#include "userspace/sources/live/collector.h"

#include "userspace/base/clock.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/base/stop.h"
#include "userspace/formats/racks/racks_file.h"
#include "userspace/sources/live/interfaces.h"
#include "userspace/sources/live/privileges.h"
#include "userspace/sources/live/window_clock.h"
#include "userspace/sources/live/window_queue.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/stat.h>
#include <unistd.h>

/* A longer gap is a clock being set, and no time in which there could have been traffic. */
enum { MOST_MISSED_WINDOWS = 1000 };

struct collector {
    const struct capture_options *options;
    const struct counting_options *counting;
    struct interfaces *interfaces;
    struct kernel *kernel;

    pthread_t thread;
    bool started;
    atomic_bool closing;
    struct window_clock clock;
    int64_t began; /* on the steady clock */
    int64_t next_check;
    bool warned_of_mirror;
    struct window_queue queue;

    struct capture_totals totals; /* the thread's own */
    pthread_mutex_t shown_lock;
    struct capture_totals shown; /* a copy for others */
};

/* Wakes the thread, for SIGHUP or to close. */
static int doorbell = -1;
static atomic_bool reload_requested;

static void request_reload(int signal_number)
{
    (void)signal_number;
    int saved = errno;
    reload_requested = true;
    eventfd_write(doorbell, 1);
    errno = saved;
}

static int catch_signals(void)
{
    if (doorbell < 0 && (doorbell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) < 0)
        return failure("cannot create an event descriptor: %s", strerror(errno));
    stop_catch_signals();
    sigaction(SIGHUP, &(struct sigaction){.sa_handler = request_reload, .sa_flags = SA_RESTART},
              NULL);
    return 0;
}

static struct moment moment_now(void)
{
    return (struct moment){clock_wall(), clock_steady()};
}

static void show_totals(struct collector *collector)
{
    collector->totals.interfaces = interfaces_attached(collector->interfaces);
    pthread_mutex_lock(&collector->shown_lock);
    collector->shown = collector->totals;
    pthread_mutex_unlock(&collector->shown_lock);
}

static void reload_racks(struct collector *collector)
{
    const char *path = collector->counting->racks.racks_path;
    struct stat file;
    /* Reading a pipe again could wait for ever. */
    if (!path || strcmp(path, "-") == 0 || (stat(path, &file) == 0 && !S_ISREG(file.st_mode))) {
        message_warning("SIGHUP reloads the file that --racks names, and there is none");
        return;
    }
    struct rack_map *racks = rack_map_open(&collector->counting->racks);
    uint32_t count = racks ? rack_map_racks(racks)->count : 0;
    if (racks && kernel_replace_racks(collector->kernel, racks) == 0) {
        collector->totals.reloads++;
        message_note("reloaded %s: %u rack%s", path, count, plural(count));
    } else {
        collector->totals.failed_reloads++;
        message_warning("%s was not reloaded: the old racks stay in force", path);
    }
}

static void warn_of_mirror_port(struct collector *collector)
{
    if (collector->warned_of_mirror || collector->options->direction != CAPTURE_EGRESS)
        return;
    /* Even a mirror port sends the odd packet of its own. */
    uint64_t received = interfaces_received(collector->interfaces);
    collector->warned_of_mirror = received >= 10 && received / 200 >= collector->totals.packets;
    if (collector->warned_of_mirror)
        message_warning("%s packets came in and %s went out, and only egress is counted: on a "
                        "mirror port, use --direction ingress",
                        number_grouped(received).text,
                        number_grouped(collector->totals.packets).text);
}

/* Between windows too, since packets are missed until a check. It takes at most 1% of the time. */
static void check_interfaces(struct collector *collector)
{
    int64_t began = clock_steady();
    interfaces_check(collector->interfaces);
    int64_t pause = 100 * (clock_steady() - began);
    collector->next_check = began + (pause > SECOND / 2 ? pause : SECOND / 2);
}

static void deliver(struct collector *collector, struct window *window, const struct tally *tally)
{
    window->hosts = 1;
    capture_totals_add(&collector->totals, window, tally);
    show_totals(collector);
    window_queue_put(&collector->queue, window);
}

/* Even after a failure the window holds counts that exist nowhere else. */
static int fill_and_deliver(struct collector *collector, struct window *window)
{
    struct tally tally;
    int status = kernel_collect(collector->kernel, window, &tally);
    window->incomplete |= interfaces_take_gap(collector->interfaces) || status < 0;
    capture_warn_of_losses(window, &tally, collector->options);
    deliver(collector, window, &tally);
    return status;
}

static int close_window(struct collector *collector, struct moment now)
{
    struct window *window = window_clock_close(&collector->clock, now);
    int64_t start = window->start, end = window->end, length = collector->clock.length;
    if (fill_and_deliver(collector, window) < 0)
        return -1;

    int64_t missed = (collector->clock.start - end) / length;
    if (missed != 0)
        message_warning("window %s closed %s s %s, since the clock was set or racktree was held "
                        "up: it has every packet until then",
                        number_seconds(start).text,
                        number_seconds(llabs(now.wall - end) / 1000000 * 1000000).text,
                        missed > 0 ? "late" : "early");
    for (int64_t i = 0; i < missed && missed <= MOST_MISSED_WINDOWS; i++) {
        window = window_new(end + i * length, end + (i + 1) * length);
        window->incomplete = true;
        deliver(collector, window, &(struct tally){0});
    }

    interfaces_retry(collector->interfaces);
    /* Ever more rarely, since it lists all interfaces. */
    uint64_t windows = collector->totals.windows;
    if ((windows & (windows - 1)) == 0)
        warn_of_mirror_port(collector);
    return 0;
}

static void wait_and_react(struct collector *collector, int64_t longest)
{
    struct pollfd events[] = {
        {.fd = interfaces_descriptor(collector->interfaces), .events = POLLIN},
        {.fd = doorbell, .events = POLLIN},
        {.fd = stop_descriptor(), .events = POLLIN},
    };
    /* Short, so that a step of the clock is noticed soon and the kernel's timer slack is small. */
    struct timespec timeout = {.tv_nsec = longest < SECOND / 2 ? longest : SECOND / 2};
    ppoll(events, COUNT_OF(events), &timeout, NULL);
    if (events[0].revents)
        interfaces_refresh(collector->interfaces);
    if (clock_steady() >= collector->next_check)
        check_interfaces(collector);
    eventfd_t rings;
    if (events[1].revents)
        eventfd_read(doorbell, &rings);
    if (atomic_exchange(&reload_requested, false))
        reload_racks(collector);
    show_totals(collector);
}

static int collect_until_stopped(struct collector *collector)
{
    int64_t duration = collector->options->duration ? collector->options->duration : INT64_MAX;
    for (;;) {
        struct moment now = moment_now();
        int64_t remaining = window_clock_remaining(&collector->clock, now);
        if (remaining == 0 && close_window(collector, now) < 0)
            return -1;
        int64_t left = duration - (now.steady - collector->began);
        if (left <= 0 || stop_requested() || collector->closing)
            return 0;
        wait_and_react(collector, left < remaining ? left : remaining);
    }
}

static void *run(void *context)
{
    struct collector *collector = context;
    int status = collect_until_stopped(collector);
    interfaces_check(collector->interfaces);
    interfaces_detach(collector->interfaces);
    if (fill_and_deliver(collector, window_clock_finish(&collector->clock, moment_now())) < 0)
        status = -1;
    warn_of_mirror_port(collector);
    window_queue_end(&collector->queue, status);
    return NULL;
}

int collector_next(struct collector *collector, struct window **window)
{
    return window_queue_take(&collector->queue, window);
}

void collector_close(struct collector *collector)
{
    if (collector->started) {
        collector->closing = true;
        eventfd_write(doorbell, 1);
        pthread_join(collector->thread, NULL);
        capture_summarize(&collector->totals, collector->counting->decap);
    }
    interfaces_free(collector->interfaces);
    kernel_free(collector->kernel);
    window_queue_destroy(&collector->queue);
    pthread_mutex_destroy(&collector->shown_lock);
    free(collector);
}

static int drop_privileges(const struct collector *collector)
{
    uint64_t kept = CAPABILITY(CAP_DAC_OVERRIDE) | CAPABILITY(CAP_DAC_READ_SEARCH);
    if (collector->options->binds_low_port)
        kept |= CAPABILITY(CAP_NET_BIND_SERVICE);
    if (collector->options->ends_children)
        kept |= CAPABILITY(CAP_KILL);
    /* A tcx link takes only the program's descriptor. */
    if (interfaces_use_clsact(collector->interfaces))
        kept |= CAPABILITY(CAP_NET_ADMIN);
    if (privileges_suspend(kept) < 0)
        return -1;
    if (!kernel_reachable(collector->kernel))
        kept |= CAPABILITY(CAP_BPF);
    return privileges_drop(kept);
}

static int attach(struct collector *collector)
{
    struct rack_map *racks = rack_map_open(&collector->counting->racks);
    if (!racks)
        return -1;
    collector->interfaces = interfaces_find(collector->options);
    if (!collector->interfaces || privileges_acquire() < 0) {
        rack_map_free(racks);
        return -1;
    }
    collector->kernel = kernel_load(collector->options, collector->counting, racks);
    if (!collector->kernel || catch_signals() < 0 ||
        interfaces_attach(collector->interfaces, collector->kernel) < 0)
        return -1;
    collector->clock = window_clock_start(collector->counting->window.nanoseconds, moment_now());
    return drop_privileges(collector);
}

struct collector *collector_attach(const struct capture_options *options,
                                   const struct counting_options *counting)
{
    struct collector *collector = allocate(1, sizeof *collector);
    collector->options = options;
    collector->counting = counting;
    window_queue_init(&collector->queue);
    pthread_mutex_init(&collector->shown_lock, NULL);
    if (attach(collector) == 0)
        return collector;
    collector_close(collector);
    return NULL;
}

int collector_start(struct collector *collector)
{
    show_totals(collector);
    interfaces_announce(collector->interfaces);
    collector->began = clock_steady();
    int error = pthread_create(&collector->thread, NULL, run, collector);
    collector->started = error == 0;
    return error ? failure("cannot start a thread: %s", strerror(error)) : 0;
}

struct capture_totals collector_totals(struct collector *collector)
{
    pthread_mutex_lock(&collector->shown_lock);
    struct capture_totals totals = collector->shown;
    pthread_mutex_unlock(&collector->shown_lock);
    return totals;
}
