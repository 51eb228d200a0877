// SPDX-License-Identifier: MIT
/* Makes any links on a panel into a sound wiring, changing few of them. */
#pragma once

#include "optimizer/shortcuts/panel.h"

/* Joins the pieces, by free ports or else by giving up links that lie on cycles. RT_TOO_FEW_PORTS
 * sets `stray` to a rack of a piece for which neither is left. */
rt_status rt_connect(struct rt_panel *panel, uint32_t *stray);

/* As rt_connect, but where the links leave no way it starts from `blank`, which must have one. */
rt_status rt_connect_or_start_over(struct rt_panel *panel, const struct rt_panel *blank);

/* Rids a connected panel of the bridges that it can. False if memory runs out. */
bool rt_remove_bridges(struct rt_panel *panel, struct rt_random *random);
