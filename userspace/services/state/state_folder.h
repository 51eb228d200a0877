// SPDX-License-Identifier: MIT
/* The state folder: its lock, and the order in which its files change. */
#pragma once

#include "userspace/formats/report/formats.h"
#include "userspace/services/metrics/server.h"
#include "userspace/services/state/state.h"

struct state_folder {
    const char *path;
    int lock;  /* a descriptor of the folder itself, so a crash leaves no lock behind */
    bool made; /* by this run */
    char *state_path, *log_path, *topology_path, *report_path;
};

/* Makes the folder if need be, and locks it. Close it after a failure too. */
int state_folder_open(struct state_folder *folder, const char *path);

/* A folder that this run made and never wrote to is removed. */
void state_folder_close(struct state_folder *folder);

/* Sets `*state` to the saved one, or to NULL if the folder is new. Changes nothing on disk. */
int state_folder_load(const struct state_folder *folder,
                      const struct rt_controller_options *options, struct watch_state **state);

/* Finishes whatever a crash interrupted. */
int state_folder_recover(const struct state_folder *folder, const struct watch_state *state);

/* Saves the state, and with it the lines of the decisions taken since it was last saved. */
int state_folder_commit(const struct state_folder *folder, struct watch_state *state,
                        const char *lines);

/* Writes topology.json and report.html, and hands them to `server`, which may be NULL. */
int state_folder_publish(const struct state_folder *folder, const struct assessment *assessment,
                         struct server *server);
