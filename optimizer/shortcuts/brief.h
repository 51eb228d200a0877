// SPDX-License-Identifier: MIT
/* Between the caller's terms and a panel: ports, fixed links and the current wiring going in, and a
 * wiring coming out. */
#pragma once

#include "optimizer/shortcuts/panel.h"

/* A call's options, checked and complete. `options.build` points to `build`. */
struct rt_brief {
    uint32_t racks;
    struct rt_wiring_options options;
    struct rt_build_options build;
    struct rt_wiring_report report;
};

/* A panel that has only its fixed links: those of `tree`, which may be NULL, and the kept ones.
 * Refuses what cannot be wired, and says why in the report. Release the panel either way. */
rt_status rt_brief_lay_out(struct rt_brief *brief, const struct rt_tree *tree,
                           struct rt_panel *blank);

/* Sets `panel` to the current wiring as far as it fits on `blank`, connected. */
rt_status rt_brief_fit_current(const struct rt_panel *blank, struct rt_panel *panel);

/* The wiring of a panel around `tree`, or with NULL around a tree like the current one. */
rt_status rt_brief_wiring(const struct rt_brief *brief, const struct rt_tree *tree,
                          const struct rt_panel *panel, struct rt_wiring **wiring);
