// SPDX-License-Identifier: MIT
#include "userspace/sources/live/tcx_chain.h"

#include "userspace/base/message.h"
#include "userspace/sources/live/privileges.h"

#include <bpf/bpf.h>
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

struct question {
    uint32_t interface, egress;
};

static pid_t reader;
static int line = -1;

static struct tcx_chain ask_kernel(struct question question)
{
    struct tcx_chain chain = {.count = MOST_TCX_PROGRAMS};
    int type = question.egress ? ATTACH_TCX_EGRESS : ATTACH_TCX_INGRESS;
    if (bpf_prog_query((int)question.interface, (enum bpf_attach_type)type, 0, NULL, chain.programs,
                       &chain.count))
        chain.count = 0;
    return chain;
}

/* Signals are blocked, since those for the whole process group are meant for the parent. */
static _Noreturn void answer_questions(int parent)
{
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, NULL);
    prctl(PR_SET_NAME, "racktree-tcx");
    if (privileges_drop(CAPABILITY(CAP_NET_ADMIN)) < 0 || dup2(parent, STDIN_FILENO) < 0)
        _exit(1);
    closefrom(STDIN_FILENO + 1);
    struct question question;
    while (recv(STDIN_FILENO, &question, sizeof question, 0) == sizeof question) {
        struct tcx_chain chain = ask_kernel(question);
        send(STDIN_FILENO, &chain, sizeof chain, MSG_NOSIGNAL);
    }
    _exit(0);
}

int tcx_reader_start(void)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) < 0)
        return failure("cannot create a pair of sockets: %s", strerror(errno));
    line = ends[0];
    reader = fork();
    if (reader == 0)
        answer_questions(ends[1]);
    int error = errno;
    close(ends[1]);
    return reader < 0 ? failure("cannot start a process: %s", strerror(error)) : 0;
}

void tcx_reader_stop(void)
{
    if (line < 0)
        return;
    shutdown(line, SHUT_RDWR);
    close(line);
    line = -1;
    if (reader > 0)
        waitpid(reader, NULL, 0);
}

struct tcx_chain tcx_chain_read(uint32_t interface, bool egress)
{
    struct question question = {interface, egress};
    if (line < 0)
        return ask_kernel(question);
    struct tcx_chain chain;
    if (TEMP_FAILURE_RETRY(send(line, &question, sizeof question, MSG_NOSIGNAL)) > 0 &&
        TEMP_FAILURE_RETRY(recv(line, &chain, sizeof chain, 0)) == sizeof chain)
        return chain;
    message_warning("the process racktree-tcx has ended, so a program that is attached ahead of "
                    "racktree's will go unnoticed: restart racktree");
    tcx_reader_stop();
    return (struct tcx_chain){0};
}
