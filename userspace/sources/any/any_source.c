// SPDX-License-Identifier: MIT
#include "userspace/sources/any/any_source.h"

#include "userspace/formats/racks/racks_file.h"
#include "userspace/sources/prometheus/prometheus.h"

#include <assert.h>

int source_read(const struct source_request *request, const struct window_taker *taker)
{
    assert(!taker->bookmark || (taker->begin && taker->take_late && taker->checkpoint));
    assert(taker->bookmark || !request->follow);
    window_source *source = request->path_count > 0    ? file_source
                            : request->prometheus->url ? prometheus_source
                                                       : live_source;
    return source(request, taker);
}

struct window *source_sum(const struct source_request *request)
{
    struct rack_map *map = rack_map_open(&request->input->counting.racks);
    if (!map)
        return NULL;
    struct window *sum = window_new(0, 0);
    names_add_all(&sum->racks, rack_map_racks(map));
    struct window_taker taker = sum_taker(sum, map);
    int result = source_read(request, &taker);
    rack_map_free(map);
    if (result == 0)
        return sum;
    window_free(sum);
    return NULL;
}
