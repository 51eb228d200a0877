// SPDX-License-Identifier: MIT
/* A watcher's life: opening, reading its source, saving, closing. */
#include "userspace/apps/watch/watcher.h"

#include "userspace/apps/watch/view.h"
#include "userspace/base/clock.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/base/stop.h"
#include "userspace/formats/racks/racks_file.h"
#include "userspace/sources/any/any_source.h"

#include <inttypes.h>
#include <stdlib.h>

#define STOP_PATIENCE SECOND
#define SAVE_INTERVAL (SECOND / 4)
/* A replay works this many times as long as its last save took before it saves again. */
enum { WORK_PER_SAVE = 10 };
/* Unsaved lines are held in memory, and go into the state file too. */
enum { MOST_UNSAVED_BYTES = 256 * 1024 };

bool watcher_must_stop(struct watcher *watcher)
{
    if (!stop_requested())
        return false;
    if (!watcher->stop_seen)
        watcher->stop_seen = clock_steady();
    return clock_steady() - watcher->stop_seen >= STOP_PATIENCE;
}

static bool keep_building(void *context, double done)
{
    struct watcher *watcher = context;
    const struct rt_build_options *shared = &watcher->options->tree.build;
    shared->progress(shared->context, done);
    return !watcher_must_stop(watcher);
}

/* Without --shortcuts the first change would take them all away. */
static int require_shortcuts(const struct watcher *watcher, const char *path)
{
    const struct wiring *wiring = &watcher->state->in_force;
    if (watcher->options->tree.shortcuts || wiring_shortcut_count(wiring) == 0)
        return 0;
    return failure("%s: the wiring has more links than a tree: give --shortcuts", path);
}

static int start_anew(struct watcher *watcher, const struct rt_controller_options *controller,
                      struct rt_build_options *build, struct rt_wiring_options *wiring)
{
    struct tree_options *tree = &watcher->options->tree;
    struct watch_state *state = watcher->state = allocate(1, sizeof *state);
    struct wiring *in_force = &state->in_force;
    if (tree->current_path) {
        if (read_current_wiring(tree, in_force) != 0 ||
            require_shortcuts(watcher, tree->current_path) != 0)
            return -1;
        wiring->current = in_force->graph;
        if (!watcher->options->input.weight_given)
            watcher->options->input.weight = in_force->weight;
    } else {
        snprintf(in_force->algorithm, sizeof in_force->algorithm, "centroid");
    }
    state->k = build->k = tree->build.k;
    state->weight = in_force->weight = watcher->options->input.weight;
    names_add_all(&state->racks, &in_force->racks);
    rt_status status = rt_controller_new(controller, &state->controller);
    if (status == RT_TOO_MANY_CHILDREN)
        return failure("%s: a rack has more than k = %u children: raise -k", tree->current_path,
                       state->k);
    require_ok(status);
    /* The same links, but with the k of this run. */
    rt_wiring_free(in_force->graph);
    require_ok(rt_wiring_copy(rt_controller_wiring(state->controller), &in_force->graph));
    return 0;
}

static int resume(struct watcher *watcher)
{
    struct watch_options *options = watcher->options;
    const struct watch_state *state = watcher->state;
    const char *path = options->state_path;
    if (options->tree.k_given && options->tree.build.k != state->k)
        return failure("%s: the state was made with k = %u, not %u: leave out -k, or use another "
                       "--state folder",
                       path, state->k, options->tree.build.k);
    if (options->input.weight_given && options->input.weight != state->weight)
        return failure(
            "%s: the state was made with --weight %s, not %s: leave out --weight, or use "
            "another --state folder with --current %s",
            path, weight_names[state->weight], weight_names[options->input.weight],
            watcher->folder.topology_path);
    options->tree.build.k = state->k;
    options->input.weight = state->weight;
    if (require_shortcuts(watcher, path) != 0 || state_folder_recover(&watcher->folder, state) != 0)
        return -1;
    message_note("resuming from %s after %" PRId64
                 " windows, with its k = %u, its weight (%s) and its wiring%s",
                 path, state->bookmark.windows, state->k, weight_names[state->weight],
                 options->tree.current_path ? " in place of --current" : "");
    return 0;
}

static int watcher_open(struct watcher *watcher, struct watch_options *options)
{
    *watcher = (struct watcher){.options = options, .save_due = clock_steady() + SAVE_INTERVAL};
    draft_begin(&watcher->unsaved);
    if (state_folder_open(&watcher->folder, options->state_path) != 0)
        return -1;
    watcher->map = rack_map_open(&options->input.counting.racks);
    if (!watcher->map || wiring_rules_read(&watcher->rules, &options->tree) != 0)
        return -1;

    struct rt_build_options build = options->tree.build;
    build.progress = keep_building;
    build.context = watcher;
    struct rt_controller_options controller = options->controller;
    controller.size = sizeof controller;
    controller.build = &build;
    struct rt_wiring_options wiring = {.size = sizeof wiring,
                                       .shortcuts = options->tree.shortcuts,
                                       .objective = options->tree.objective};
    controller.wiring = &wiring;
    if (state_folder_load(&watcher->folder, &controller, &watcher->state) != 0)
        return -1;
    if (watcher->state)
        return resume(watcher);
    if (start_anew(watcher, &controller, &build, &wiring) != 0)
        return -1;
    return state_folder_recover(&watcher->folder, watcher->state);
}

static int publish(struct watcher *watcher)
{
    watcher->published = true;
    return publish_state(watcher->state, watcher->options->tree.objective, &watcher->folder,
                         watcher->server);
}

static int watcher_save(struct watcher *watcher)
{
    if (!watcher->state->bookmark.unsaved)
        return 0;
    int64_t began = clock_steady();
    char *lines = draft_finish(&watcher->unsaved);
    int result = state_folder_commit(&watcher->folder, watcher->state, lines);
    free(lines);
    draft_begin(&watcher->unsaved);
    watcher->state->bookmark.unsaved = false;
    if (result == 0)
        result = publish(watcher);
    watcher->broken = result != 0;
    fflush(stdout);

    int64_t now = clock_steady(), work = WORK_PER_SAVE * (now - began);
    watcher->save_due = now + (work > SAVE_INTERVAL ? work : SAVE_INTERVAL);
    return result;
}

/* Brings the folder up to date, also if it is new, or a crash came between its files. */
static int save_all(struct watcher *watcher)
{
    watcher->state->bookmark.unsaved |= watcher->state->log.text == NULL;
    if (watcher_save(watcher) != 0)
        return -1;
    return watcher->published ? 0 : publish(watcher);
}

/* A replay just ends at SIGINT and SIGTERM, which the state outlives. */
static int begin(void *context, bool endless)
{
    struct watcher *watcher = context;
    if (endless)
        stop_catch_signals();
    if (watcher->options->listen.given) {
        watcher->server = server_start(&watcher->options->listen);
        if (!watcher->server)
            return -1;
    }
    watch_metrics_start(&watcher->metrics, watcher->server);
    return endless ? save_all(watcher) : 0;
}

static int take(void *watcher, struct window *window)
{
    int result = watcher_decide(watcher, window);
    window_free(window);
    return result;
}

static int take_late(void *watcher, struct window *window)
{
    int result = watcher_take_late(watcher, window);
    window_free(window);
    return result;
}

/* A replay does not wait on the disk: it saves if the hook has run or some time has passed. */
static int checkpoint(void *context, bool urgent)
{
    struct watcher *watcher = context;
    bool due =
        clock_steady() >= watcher->save_due || ftell(watcher->unsaved.out) > MOST_UNSAVED_BYTES;
    return urgent || due ? watcher_save(watcher) : 0;
}

static void summarize(struct watcher *watcher)
{
    if (watcher->decided > 0 && !stop_requested())
        watcher_hint_at_renumber(watcher);
    message_note("%" PRIu64 " window%s decided, with %" PRIu64 " change%s; the %s is in %s",
                 watcher->decided, plural(watcher->decided), watcher->changes,
                 plural(watcher->changes), watcher->options->tree.shortcuts ? "wiring" : "tree",
                 watcher->folder.topology_path);
    if (rt_controller_has_unapplied(watcher->state->controller))
        message_warning("a change is still unapplied, because the hook did not succeed: the next "
                        "run offers it again if it still pays");
}

static int watcher_close(struct watcher *watcher, int result)
{
    if (result >= 0)
        result = save_all(watcher);
    else if (watcher->decided > 0 && !watcher->broken)
        watcher_save(watcher);
    if (result == 0 && (fflush(stdout) != 0 || ferror(stdout)))
        result = failure("standard output: cannot write: the decisions are in %s",
                         watcher->folder.log_path);
    if (result == 0)
        summarize(watcher);

    server_stop(watcher->server);
    free(draft_finish(&watcher->unsaved));
    rack_map_free(watcher->map);
    wiring_rules_clear(&watcher->rules);
    state_free(watcher->state);
    state_folder_close(&watcher->folder);
    return result;
}

int watch_run(struct watch_options *options, char *const *paths, size_t count)
{
    struct watcher watcher;
    if (watcher_open(&watcher, options) != 0)
        return watcher_close(&watcher, -1);
    struct source_request request = {
        .input = &options->input,
        .paths = paths,
        .path_count = count,
        .prometheus = &options->prometheus,
        .capture = &options->capture,
        .state_path = options->state_path,
        .follow = !options->once,
        .stream = options->stream,
        .grace = options->grace,
        .batch = options->batch,
    };
    struct window_taker taker = {
        .take = take,
        .context = &watcher,
        .map = watcher.map,
        .bookmark = &watcher.state->bookmark,
        .begin = begin,
        .take_late = take_late,
        .checkpoint = checkpoint,
    };
    return watcher_close(&watcher, source_read(&request, &taker));
}
