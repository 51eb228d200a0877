// SPDX-License-Identifier: MIT
/* Sends and swallows known amounts of traffic, bounded in count and time. */
#include <errno.h>
#include <error.h>
#include <getopt.h>
#include <inttypes.h>
#include <netdb.h>
#include <netinet/udp.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

static const char usage[] =
    "usage: traffic udp|tcp --to ADDRESS [--from ADDRESS] [--port 9000] [--flows 1]\n"
    "                       [--packets 1] [--size 64] [--rate PER_SECOND] [--seconds 60]\n"
    "                       [--source-port 20000] [--segment BYTES] [--targets 1]\n"
    "       traffic udp-sink|tcp-sink [--port 9000] [--seconds 60]\n"
    "Each flow makes --packets writes of --size bytes; UDP flows take turns, from source ports\n"
    "that count up, to each of --targets IPv4 addresses that count up. --segment has the kernel\n"
    "cut each UDP write up. A sender stops early after --seconds, and prints what it sent: IP\n"
    "packets and bytes for UDP, the payload for TCP.\n"
    "A sink prints \"listening\".";

enum {
    PORT,
    FLOWS,
    PACKETS,
    SIZE,
    RATE,
    SECONDS,
    SOURCE_PORT,
    SEGMENT,
    TARGETS,
    NUMBERS,
    TO,
    FROM
};
enum { LARGEST_WRITE = 1 << 20, MOST_CLIENTS = 256 };
#define SECOND UINT64_C(1000000000)

struct job {
    const char *to, *from;
    uint64_t number[NUMBERS];
    uint64_t began, writes, packets, bytes;
};

static char buffer[LARGEST_WRITE];

static long checked(long result, const char *call)
{
    if (result < 0)
        error(1, errno, "%s", call);
    return result;
}

static uint64_t now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (uint64_t)time.tv_sec * SECOND + (uint64_t)time.tv_nsec;
}

static bool in_time(const struct job *job)
{
    return now() - job->began < job->number[SECONDS] * SECOND;
}

/* Waits until the next write is due. False when the time is up. */
static bool pace(struct job *job)
{
    if (job->number[RATE] == 0)
        return job->writes++ % 64 != 0 || in_time(job);
    uint64_t due = job->began + job->writes++ * SECOND / job->number[RATE];
    struct timespec time = {(time_t)(due / SECOND), (long)(due % SECOND)};
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL);
    return in_time(job);
}

static struct addrinfo *resolve(const char *address, uint64_t port)
{
    char service[24];
    snprintf(service, sizeof service, "%" PRIu64, port);
    struct addrinfo hints = {.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV}, *found = NULL;
    if (port > UINT16_MAX || getaddrinfo(address, service, &hints, &found) != 0)
        error(2, 0, "%s port %s is no address", address, service);
    return found;
}

static void set_option(int socket, int level, int name, int value)
{
    checked(setsockopt(socket, level, name, &value, sizeof value), "setsockopt");
}

static int bound_socket(int type, const char *address, uint64_t port)
{
    struct addrinfo *local = resolve(address, port);
    int bound = (int)checked(socket(local->ai_family, type, 0), "socket");
    set_option(bound, SOL_SOCKET, SO_REUSEADDR, 1);
    checked(bind(bound, local->ai_addr, local->ai_addrlen), "bind");
    freeaddrinfo(local);
    return bound;
}

static int sending_socket(const struct job *job, int type, uint64_t port)
{
    const char *any = strchr(job->to, ':') ? "::" : "0.0.0.0";
    return bound_socket(type, job->from ? job->from : any, port);
}

/* Unconnected, so that an ICMP error cannot fail a later write. */
static void send_udp(struct job *job)
{
    uint64_t flows = job->number[FLOWS], size = job->number[SIZE], segment = job->number[SEGMENT];
    struct addrinfo *to = resolve(job->to, job->number[PORT]);
    uint64_t segments = segment && size ? (size + segment - 1) / segment : 1;
    uint64_t headers = to->ai_family == AF_INET ? 28 : 48;
    int *sockets = calloc(flows, sizeof *sockets);
    if (!sockets)
        error(1, errno, "calloc");
    for (uint64_t flow = 0; flow < flows; flow++) {
        sockets[flow] = sending_socket(job, SOCK_DGRAM, job->number[SOURCE_PORT] + flow);
        set_option(sockets[flow], SOL_UDP, UDP_SEGMENT, (int)segment);
    }
    uint64_t targets = job->number[TARGETS];
    struct in_addr *target = &((struct sockaddr_in *)to->ai_addr)->sin_addr;
    uint32_t first = ntohl(target->s_addr);
    for (uint64_t i = 0; i < flows * targets * job->number[PACKETS] && pace(job); i++) {
        if (to->ai_family == AF_INET)
            target->s_addr = htonl(first + (uint32_t)(i / flows % targets));
        checked(sendto(sockets[i % flows], buffer, size, 0, to->ai_addr, to->ai_addrlen), "send");
        job->packets += segments;
        job->bytes += size + segments * headers;
    }
    free(sockets);
    freeaddrinfo(to);
}

static void send_tcp(struct job *job)
{
    struct addrinfo *to = resolve(job->to, job->number[PORT]);
    struct timeval patience = {.tv_sec = (time_t)job->number[SECONDS]};
    for (uint64_t flow = 0; flow < job->number[FLOWS] && in_time(job); flow++) {
        int stream = sending_socket(job, SOCK_STREAM, 0);
        setsockopt(stream, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
        setsockopt(stream, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
        checked(connect(stream, to->ai_addr, to->ai_addrlen), "connect");
        for (uint64_t i = 0; i < job->number[PACKETS] && pace(job); i++)
            job->bytes += (uint64_t)checked(write(stream, buffer, job->number[SIZE]), "write");
        /* The sink closes once it has read everything. */
        shutdown(stream, SHUT_WR);
        checked(read(stream, buffer, 1), "read");
        close(stream);
    }
    freeaddrinfo(to);
}

static void swallow(const struct job *job, int type)
{
    struct pollfd polled[MOST_CLIENTS] = {{bound_socket(type, "::", job->number[PORT]), POLLIN, 0}};
    nfds_t count = 1;
    if (type == SOCK_STREAM)
        checked(listen(polled[0].fd, SOMAXCONN), "listen");
    puts("listening");
    fflush(stdout);
    /* Datagrams are never read: the kernel drops them at no cost to the sender. */
    if (type == SOCK_DGRAM)
        sleep((unsigned)job->number[SECONDS]);
    while (in_time(job)) {
        polled[0].events = count < MOST_CLIENTS ? POLLIN : 0;
        checked(poll(polled, count, 1000), "poll");
        for (nfds_t i = count - 1; i > 0; i--) {
            if (polled[i].revents && read(polled[i].fd, buffer, sizeof buffer) <= 0) {
                close(polled[i].fd);
                polled[i] = polled[--count];
            }
        }
        if (polled[0].revents) {
            int client = (int)checked(accept(polled[0].fd, NULL, NULL), "accept");
            polled[count++] = (struct pollfd){client, POLLIN, 0};
        }
    }
}

static void read_options(struct job *job, int argc, char **argv)
{
    static const struct option options[] = {
        {"to", 1, NULL, TO},
        {"from", 1, NULL, FROM},
        {"port", 1, NULL, PORT},
        {"flows", 1, NULL, FLOWS},
        {"packets", 1, NULL, PACKETS},
        {"size", 1, NULL, SIZE},
        {"rate", 1, NULL, RATE},
        {"seconds", 1, NULL, SECONDS},
        {"source-port", 1, NULL, SOURCE_PORT},
        {"segment", 1, NULL, SEGMENT},
        {"targets", 1, NULL, TARGETS},
        {0},
    };
    for (int which; (which = getopt_long(argc, argv, "", options, NULL)) != -1;) {
        char *rest = "";
        if (which == TO)
            job->to = optarg;
        else if (which == FROM)
            job->from = optarg;
        else if (which < NUMBERS)
            job->number[which] = strtoull(optarg, &rest, 10);
        if (which == '?' || *rest)
            error(2, 0, "%s", usage);
    }
    if (optind != argc - 1 || job->number[SIZE] > LARGEST_WRITE || job->number[FLOWS] == 0)
        error(2, 0, "%s", usage);
}

int main(int argc, char **argv)
{
    struct job job = {
        .number = {[PORT] = 9000,
                   [FLOWS] = 1,
                   [PACKETS] = 1,
                   [TARGETS] = 1,
                   [SIZE] = 64,
                   [SECONDS] = 60,
                   [SOURCE_PORT] = 20000},
        .began = now(),
    };
    read_options(&job, argc, argv);
    const char *mode = argv[optind];
    if (strcmp(mode, "udp-sink") == 0 || strcmp(mode, "tcp-sink") == 0) {
        swallow(&job, mode[0] == 'u' ? SOCK_DGRAM : SOCK_STREAM);
        return 0;
    }
    if (job.to && strcmp(mode, "udp") == 0)
        send_udp(&job);
    else if (job.to && strcmp(mode, "tcp") == 0)
        send_tcp(&job);
    else
        error(2, 0, "%s", usage);
    printf("packets=%" PRIu64 " bytes=%" PRIu64 " nanoseconds=%" PRIu64 "\n", job.packets,
           job.bytes, now() - job.began);
    return 0;
}
