// SPDX-License-Identifier: MIT
#include "userspace/services/state/state.h"

#include "userspace/base/memory.h"

#include <stdlib.h>
#include <string.h>

void state_free(struct watch_state *state)
{
    if (!state)
        return;
    names_clear(&state->racks);
    rt_controller_free(state->controller);
    wiring_clear(&state->in_force);
    wiring_clear(&state->previous);
    sketch_clear(&state->applied);
    sketch_clear(&state->waiting);
    free(state->silence);
    names_clear(&state->retired);
    for (size_t i = 0; i < state->timeline_count; i++)
        free((char *)state->timeline[i].reason);
    ledger_clear(&state->bookmark.ledger);
    free(state->log.text);
    free(state);
}

void state_add_to_timeline(struct watch_state *state, struct timeline_entry entry)
{
    if (state->timeline_count == TIMELINE_WINDOWS) {
        free((char *)state->timeline[0].reason);
        memmove(state->timeline, state->timeline + 1, --state->timeline_count * sizeof entry);
    }
    entry.reason = copy_text(entry.reason);
    state->timeline[state->timeline_count++] = entry;
}
