// SPDX-License-Identifier: MIT
/* The SplayNets, which adjust request by request. */
#include "userspace/apps/simulate/simulation.h"
#include "userspace/model/demand.h"

struct online_run {
    struct rt_online *online;
    const struct rt_online_totals *counted;
    struct run *run;
};

static int serve(void *context, struct request request)
{
    struct online_run *state = context;
    require_ok(rt_online_serve(state->online, request.src, request.dst));
    state->run->totals = *state->counted;
    return 0;
}

int serve_online(struct run *run)
{
    struct rt_online_options options = {
        .size = sizeof options,
        .algorithm = run->algorithm->variant,
        .k = run->k,
        .elements = run->options->elements,
        .alpha_given = run->options->alpha_given,
        .alpha = run->options->alpha,
    };
    struct rt_online *online;
    require_ok(rt_online_new(run->trace->racks, &options, &online));
    struct online_run state = {online, rt_online_totals(online), run};
    int status = run_serve(run, run->trace->requests, serve, &state);
    rt_online_free(online);
    return status;
}
