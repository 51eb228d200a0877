// SPDX-License-Identifier: MIT
#include "userspace/services/hook/hook.h"

#include "userspace/base/clock.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/base/outfile.h"
#include "userspace/base/stop.h"
#include "userspace/formats/topology/topology.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* A change that is half applied is worse than a slow exit, so a stop request waits this long. */
#define STOP_PATIENCE (5 * SECOND)
/* Between SIGTERM and SIGKILL. */
#define KILL_PATIENCE (2 * SECOND)
#define POLL_INTERVAL (SECOND / 500)

static int write_offer(const char *topology_path, const char *changes_path,
                       const struct outcome *outcome)
{
    struct outfile file;
    if (outfile_open(&file, topology_path) != 0)
        return -1;
    topology_write(file.stream, outcome->change.to, &outcome->change);
    if (outfile_commit(&file) != 0 || outfile_open(&file, changes_path) != 0)
        return -1;
    struct json json = {.out = file.stream, .one_line = true};
    json_open_object(&json, NULL);
    outcome_put_change(&json, outcome);
    json_close(&json);
    return outfile_commit(&file);
}

/* The inherited variables, with `own` in place of any of the same names. Borrows the strings. */
static char **environment_with(char **own, size_t own_count)
{
    size_t inherited = 0, count = own_count;
    while (environ[inherited])
        inherited++;
    char **variables = allocate(own_count + inherited + 1, sizeof *variables);
    memcpy(variables, own, own_count * sizeof *own);
    for (size_t i = 0; i < inherited; i++) {
        bool replaced = false;
        for (size_t j = 0; j < own_count; j++)
            replaced |= strncmp(environ[i], own[j], strcspn(own[j], "=") + 1) == 0;
        if (!replaced)
            variables[count++] = environ[i];
    }
    return variables;
}

/* In a process group of its own, so that a timeout reaches its children and Ctrl-C does not. Its
 * output goes to stderr, because stdout is the decisions'. Returns an errno. */
static int spawn(const char *command, char **variables, pid_t *child)
{
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&files, STDERR_FILENO, STDOUT_FILENO);

    sigset_t none, all;
    sigemptyset(&none);
    sigfillset(&all);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK |
                                              POSIX_SPAWN_SETSIGDEF);

    /* Where the parent left SIGCHLD ignored, the exit status would be thrown away. */
    signal(SIGCHLD, SIG_DFL);
    char *words[] = {"sh", "-c", (char *)command, NULL};
    int error = posix_spawn(child, "/bin/sh", &files, &attributes, words, variables);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return error;
}

/* Whether the child ends in time. It is left unreaped, so that its number stays its group's. */
static bool ends_within(pid_t child, int64_t timeout)
{
    int64_t began = clock_steady(), stopped = 0;
    for (;;) {
        siginfo_t ended = {0};
        if (waitid(P_PID, (id_t)child, &ended, WEXITED | WNOHANG | WNOWAIT) != 0 || ended.si_pid)
            return true;
        int64_t now = clock_steady();
        if (!stopped && stop_requested())
            stopped = now;
        if ((timeout > 0 && now - began >= timeout) || (stopped && now - stopped >= STOP_PATIENCE))
            return false;
        nanosleep(&(struct timespec){.tv_nsec = POLL_INTERVAL}, NULL);
    }
}

static enum hook_result await(pid_t child, int64_t timeout)
{
    static const char CONSEQUENCE[] = "the old tree stays, and the change will be offered again";
    bool in_time = ends_within(child, timeout);
    if (!in_time) {
        kill(-child, SIGTERM);
        ends_within(child, KILL_PATIENCE);
        kill(-child, SIGKILL);
    }
    int status = -1;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        ;
    if (in_time && status == 0)
        return HOOK_SUCCEEDED;

    if (!in_time && stop_requested())
        message_warning("--on-change was ended because watch is stopping: %s", CONSEQUENCE);
    else if (!in_time)
        message_warning("--on-change timed out after %ss (--hook-timeout) and was ended: %s",
                        number_seconds(timeout).text, CONSEQUENCE);
    else if (WIFSIGNALED(status))
        message_warning("--on-change failed, ended by signal %d: %s", WTERMSIG(status),
                        CONSEQUENCE);
    else
        message_warning("--on-change failed with exit status %d: %s", WEXITSTATUS(status),
                        CONSEQUENCE);
    return in_time ? HOOK_FAILED : HOOK_TIMED_OUT;
}

enum hook_result hook_run(const struct hook_options *options, const char *folder,
                          const struct outcome *outcome)
{
    char *absolute = realpath(folder, NULL);
    const char *base = absolute ? absolute : folder;
    char *own[] = {
        format_text("RACKTREE_TOPOLOGY=%s/offer.json", base),
        format_text("RACKTREE_CHANGES=%s/offer-changes.json", base),
        format_text("RACKTREE_STATE=%s", base),
        format_text("RACKTREE_WINDOW_START=%s", number_seconds(outcome->window->start).text),
        format_text("RACKTREE_WINDOW_END=%s", number_seconds(outcome->window->end).text),
        format_text("RACKTREE_LINKS_CHANGED=%u", outcome->decision.changes),
    };
    const char *topology_path = strchr(own[0], '=') + 1, *changes_path = strchr(own[1], '=') + 1;

    enum hook_result result = HOOK_FAILED;
    if (write_offer(topology_path, changes_path, outcome) == 0) {
        char **variables = environment_with(own, COUNT_OF(own));
        pid_t child;
        int error = spawn(options->command, variables, &child);
        if (error)
            message_warning("--on-change could not be started: %s", strerror(error));
        else
            result = await(child, options->timeout);
        free(variables);
    }
    unlink(topology_path);
    unlink(changes_path);
    for (size_t i = 0; i < COUNT_OF(own); i++)
        free(own[i]);
    free(absolute);
    return result;
}
