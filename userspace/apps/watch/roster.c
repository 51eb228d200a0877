// SPDX-License-Identifier: MIT
#include "userspace/apps/watch/roster.h"

#include "userspace/base/message.h"

#include <stdlib.h>

static bool has(const struct names *names, const char *name)
{
    return names_find(names, name) != RT_NONE;
}

/* For each rack of the window, whether it sent or received anything; to be freed. */
static bool *racks_with_traffic(const struct window *window)
{
    bool *busy = allocate(window->racks.count, sizeof *busy);
    for (size_t i = 0; i < window->cell_count; i++)
        for (int kind = 0; kind < WEIGHT_KINDS; kind++)
            if (window->cells[i].counts.of[kind] > 0)
                busy[window->cells[i].src] = busy[window->cells[i].dst] = true;
    return busy;
}

/* `busy` is NULL for racks that are only listed. */
static void gather(struct watcher *watcher, const struct names *from, const bool *busy,
                   struct names *to)
{
    struct watch_state *state = watcher->state;
    for (uint32_t rack = 0; rack < from->count; rack++) {
        const char *name = from->text[rack];
        if (has(&watcher->rules.without, name))
            names_add(&state->retired, name);
        else if ((busy && busy[rack]) || !has(&state->retired, name))
            names_add(to, name);
    }
}

static void warn_of_unknown_names(const struct watcher *watcher)
{
    const struct watch_state *state = watcher->state;
    for (uint32_t i = 0; i < watcher->rules.without.count; i++) {
        const char *name = watcher->rules.without.text[i];
        if (!has(&state->racks, name) && !has(&state->retired, name))
            message_warning("--without names %s, which has not been seen so far%s", name,
                            names_suggest(&state->racks, name).text);
    }
}

void roster_admit(struct watcher *watcher, const struct window *window)
{
    /* Listed and seen racks are numbered together, so that a first window has them in order. */
    struct names racks = {0};
    bool *busy = racks_with_traffic(window);
    gather(watcher, rack_map_racks(watcher->map), NULL, &racks);
    gather(watcher, &watcher->rules.listed.racks, NULL, &racks);
    gather(watcher, &window->racks, busy, &racks);
    racks_extend(&watcher->state->racks, &racks);
    free(busy);
    names_clear(&racks);
    if (watcher->decided == 0)
        warn_of_unknown_names(watcher);
}

void roster_undo_admission(struct watch_state *state)
{
    struct names kept = {0};
    for (uint32_t rack = 0; rack < rt_controller_racks(state->controller); rack++)
        names_add(&kept, state->racks.text[rack]);
    names_clear(&state->racks);
    state->racks = kept;
}

int64_t *roster_silence_after(const struct watch_state *state, const struct window *window,
                              bool counts)
{
    int64_t *silence = allocate(state->racks.count, sizeof *silence), length;
    if (!counts || __builtin_sub_overflow(window->end, window->start, &length))
        length = 0;
    for (uint32_t rack = 0; rack < state->racks.count; rack++)
        if (__builtin_add_overflow(rack < state->silence_count ? state->silence[rack] : 0, length,
                                   &silence[rack]))
            silence[rack] = INT64_MAX;
    bool *busy = racks_with_traffic(window);
    for (uint32_t seen = 0; seen < window->racks.count; seen++) {
        uint32_t rack = busy[seen] ? names_find(&state->racks, window->racks.text[seen]) : RT_NONE;
        if (rack != RT_NONE)
            silence[rack] = 0;
    }
    free(busy);
    return silence;
}

size_t roster_leaving(const struct watcher *watcher, const int64_t *silence, uint32_t *leaving)
{
    const struct wiring_rules *rules = &watcher->rules;
    const struct names *racks = &watcher->state->racks;
    int64_t patience = watcher->options->retire_after;
    size_t count = 0;
    for (uint32_t rack = 0; rack < racks->count; rack++) {
        const char *name = racks->text[rack];
        /* A spine has no traffic of its own. */
        bool gone = patience > 0 && silence[rack] >= patience && !has(&rules->listed.racks, name) &&
                    !has(&rules->keep.racks, name);
        if (gone || has(&rules->without, name))
            leaving[count++] = rack;
    }
    return count;
}

void roster_close_up(struct watch_state *state)
{
    uint32_t kept = 0;
    for (uint32_t rack = 0; rack < state->racks.count; rack++)
        if (has(&state->in_force.racks, state->racks.text[rack]))
            state->silence[kept++] = state->silence[rack];
        else
            names_add(&state->retired, state->racks.text[rack]);
    state->silence_count = kept;
    names_clear(&state->racks);
    names_add_all(&state->racks, &state->in_force.racks);
}
