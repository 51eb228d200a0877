// SPDX-License-Identifier: MIT
#include "userspace/services/state/state_folder.h"

#include "userspace/base/memory.h"
#include "userspace/base/outfile.h"
#include "userspace/services/state/decision_log.h"

#include <errno.h>
#include <fcntl.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

int state_folder_open(struct state_folder *folder, const char *path)
{
    *folder = (struct state_folder){
        .path = path,
        .lock = -1,
        .state_path = format_text("%s/state", path),
        .log_path = format_text("%s/decisions.jsonl", path),
        .topology_path = format_text("%s/topology.json", path),
        .report_path = format_text("%s/report.html", path),
    };
    bool existed = is_folder(path);
    if (make_folder(path) != 0)
        return -1;
    folder->lock = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder->lock < 0 || access(path, W_OK) != 0)
        return failure("%s: cannot keep the state here: %s", path, strerror(errno));
    if (flock(folder->lock, LOCK_EX | LOCK_NB) != 0)
        return errno == EWOULDBLOCK
                   ? failure("%s: the state folder is locked, in use by another watch: stop that "
                             "one, or give this one a --state of its own",
                             path)
                   : failure("%s: cannot lock the state folder: %s", path, strerror(errno));
    folder->made = !existed;
    return 0;
}

void state_folder_close(struct state_folder *folder)
{
    if (folder->made)
        rmdir(folder->path);
    if (folder->lock >= 0)
        close(folder->lock);
    free(folder->state_path);
    free(folder->log_path);
    free(folder->topology_path);
    free(folder->report_path);
}

/* It is only ever replaced whole, so one that does not parse is a sign that someone should see. */
static int check_topology(const char *path)
{
    if (access(path, F_OK) != 0)
        return 0;
    json_error_t error;
    json_t *json = json_load_file(path, JSON_DECODE_INT_AS_REAL, &error);
    bool whole = json_is_array(json_object_get(json, "nodes"));
    json_decref(json);
    if (whole)
        return 0;
    return failure("%s: the topology is damaged and was left as it is: move it away, and it is "
                   "written again from the state",
                   path);
}

int state_folder_load(const struct state_folder *folder,
                      const struct rt_controller_options *options, struct watch_state **state)
{
    *state = NULL;
    if (access(folder->state_path, F_OK) != 0 && errno == ENOENT) {
        if (decision_log_size(folder->log_path) == 0)
            return 0;
        return failure("%s: the state is missing, though decisions.jsonl is there: restore it, or "
                       "start a new folder with --current and the last topology.json",
                       folder->state_path);
    }
    *state = state_read(folder->state_path, options);
    return *state ? check_topology(folder->topology_path) : -1;
}

int state_folder_recover(const struct state_folder *folder, const struct watch_state *state)
{
    if (state->log.text && decision_log_complete(folder->log_path, &state->log) != 0)
        return -1;
    remove_unfinished_files(folder->path);
    return 0;
}

int state_folder_commit(const struct state_folder *folder, struct watch_state *state,
                        const char *lines)
{
    /* The log is made first, so that a missing one was rotated away and owes no lines. */
    if (access(folder->log_path, F_OK) != 0 && decision_log_append(folder->log_path, "") != 0)
        return -1;
    free(state->log.text);
    state->log = (struct log_tail){decision_log_size(folder->log_path), copy_text(lines)};
    if (state_write(state, folder->state_path) != 0)
        return -1;
    return decision_log_append(folder->log_path, lines);
}

static void write_topology(FILE *out, const struct assessment *assessment)
{
    topology_write(out, assessment->report->wiring, &assessment->change);
}

static int publish_page(const char *path, const struct assessment *assessment, report_writer *write,
                        struct server *server, const char *route, const char *content_type)
{
    struct draft page;
    write(draft_begin(&page), assessment);
    char *text = draft_finish(&page);

    struct outfile file;
    int result = outfile_open(&file, path);
    if (result == 0) {
        fwrite(text, 1, page.length, file.stream);
        result = outfile_commit(&file);
    }
    server_publish(server, route, content_type, text, page.length);
    return result;
}

int state_folder_publish(const struct state_folder *folder, const struct assessment *assessment,
                         struct server *server)
{
    int result = publish_page(folder->topology_path, assessment, write_topology, server,
                              "/topology.json", CONTENT_JSON);
    if (result == 0)
        result =
            publish_page(folder->report_path, assessment, write_html, server, "/", CONTENT_HTML);
    return result;
}
