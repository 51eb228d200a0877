// SPDX-License-Identifier: MIT
/* What each cable that is still to be plugged or unplugged is worth to the traffic. */
#pragma once

#include "optimizer/plan/site.h"

/* The heaviest pairs of racks are followed along their shortest paths: all of them, up to a few
 * hundred racks. Any other pair counts only for a cable between its own two racks. */
struct rt_appraiser {
    struct rt_heavy_pair *pairs;
    size_t pair_count;
    uint32_t *sources; /* the racks of those pairs */
    uint32_t source_count;
    uint32_t *hops; /* from each rack to each source */
    double *light;  /* for each lasting cable, its worth to the other pairs at the start */
};

/* `demand` may be NULL. Either way the appraiser is to be freed. */
rt_status rt_appraiser_init(struct rt_appraiser *appraiser, struct rt_site *site,
                            const struct rt_demand *demand);
void rt_appraiser_free(struct rt_appraiser *appraiser);

/* Sets `worth` for the site as it is now. */
void rt_appraise(struct rt_appraiser *appraiser, struct rt_site *site);
