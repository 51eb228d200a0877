// SPDX-License-Identifier: MIT
#include "userspace/base/memory.h"
#include "userspace/sources/live/kernel_private.h"

#include <bpf/bpf.h>
#include <errno.h>
#include <string.h>
#include <sys/mman.h>

enum { MOST_SLOTS = 2048 };

static void fill_mask(uint32_t mask[4], uint8_t version, uint8_t bits)
{
    struct prefix ones = {.version = version, .length = prefix_full_length(version)};
    memset(ones.bytes, 0xff, ones.length / 8);
    memcpy(mask, prefix_truncate(&ones, bits).bytes, sizeof ones.bytes);
}

/* No larger than the tables behind it, so that their limits mean what they say. */
static size_t cache_slots(const struct capture_options *options)
{
    size_t slots = MOST_SLOTS;
    while (slots > options->max_flows || slots > options->max_pairs)
        slots /= 2;
    return slots;
}

/* The array costs memory even when idle, so it is for a part of --max-flows only. */
static uint32_t array_slots(const struct capture_options *options)
{
    return options->without_array ? 0 : options->max_flows / 8 * 3;
}

static void configure(struct kernel *kernel, const struct capture_options *options,
                      const struct counting_options *counting)
{
    struct racktree_bpf *skeleton = kernel->skeleton;
    kernel->settings = (struct kernel_settings){
        .slot_mask = (uint32_t)kernel->slots - 1,
        .array_slots = array_slots(options),
        .listed_racks = counting->racks.racks_path != NULL,
        .decap = counting->decap,
        .tunnel_ports = counting->tunnel_ports,
        .ways = capture_ways(options),
    };
    fill_mask(kernel->settings.group_masks[0], 4, kernel->group.v4_bits);
    fill_mask(kernel->settings.group_masks[1], 6, kernel->group.v6_bits);
    skeleton->rodata->settings = kernel->settings;

    bpf_map__set_max_entries(skeleton->maps.caches, (uint32_t)(kernel->shelves * kernel->slots));
    bpf_map__set_max_entries(skeleton->maps.flow_array,
                             BANKS * (kernel->settings.array_slots + ARRAY_PROBES));
    bpf_map__set_max_entries(skeleton->maps.tallies, (uint32_t)kernel->shelves);
    bpf_map__set_max_entries(skeleton->maps.flows_0, options->max_flows);
    bpf_map__set_max_entries(skeleton->maps.flows_1, options->max_flows);
    bpf_map__set_max_entries(skeleton->maps.pairs_0, options->max_pairs);
    bpf_map__set_max_entries(skeleton->maps.pairs_1, options->max_pairs);
    if (kernel->settings.listed_racks) {
        bpf_map__set_key_size(skeleton->maps.pairs_0, sizeof(struct rack_ids));
        bpf_map__set_key_size(skeleton->maps.pairs_1, sizeof(struct rack_ids));
    }

    /* An ifb device shows both directions at its egress hook, so that program is always needed. */
    bpf_program__set_autoload(skeleton->progs.racktree_out_ip, kernel->settings.ways & WAY_OUT);
    bpf_program__set_autoload(skeleton->progs.racktree_in, kernel->settings.ways & WAY_IN);
    bpf_program__set_autoload(skeleton->progs.racktree_in_ip, kernel->settings.ways & WAY_IN);
}

static size_t mapped_size(const struct bpf_map *map)
{
    return (size_t)bpf_map__max_entries(map) * bpf_map__value_size(map);
}

static void *share(const struct bpf_map *map)
{
    void *memory =
        mmap(NULL, mapped_size(map), PROT_READ | PROT_WRITE, MAP_SHARED, bpf_map__fd(map), 0);
    return memory == MAP_FAILED ? NULL : memory;
}

static int load(struct kernel *kernel, const struct capture_options *options,
                const struct counting_options *counting)
{
    int cpus = libbpf_num_possible_cpus();
    if (cpus < 1)
        return failure("cannot read /sys/devices/system/cpu/possible: %s", strerror(-cpus));
    kernel->shelves = (size_t)cpus * BANKS;
    kernel->slots = cache_slots(options);
    kernel->max_pairs = options->max_pairs;
    kernel->group = counting->racks.group;

    kernel->skeleton = racktree_bpf__open();
    if (!kernel->skeleton)
        return kernel_load_failure(errno);
    configure(kernel, options, counting);
    int error = racktree_bpf__load(kernel->skeleton);
    if (error)
        return kernel_load_failure(-error);

    kernel->switches = &kernel->skeleton->bss->switches;
    kernel->caches = share(kernel->skeleton->maps.caches);
    kernel->flow_array = share(kernel->skeleton->maps.flow_array);
    kernel->tallies = share(kernel->skeleton->maps.tallies);
    return kernel->caches && kernel->flow_array && kernel->tallies ? 0 : kernel_load_failure(errno);
}

struct kernel *kernel_load(const struct capture_options *options,
                           const struct counting_options *counting, struct rack_map *racks)
{
    kernel_follow_log();
    struct kernel *kernel = allocate(1, sizeof *kernel);
    if (load(kernel, options, counting) < 0)
        rack_map_free(racks);
    else if (kernel_replace_racks(kernel, racks) == 0)
        return kernel;
    kernel_free(kernel);
    return NULL;
}

void kernel_free(struct kernel *kernel)
{
    if (!kernel)
        return;
    if (kernel->caches)
        munmap(kernel->caches, mapped_size(kernel->skeleton->maps.caches));
    if (kernel->flow_array)
        munmap(kernel->flow_array, mapped_size(kernel->skeleton->maps.flow_array));
    if (kernel->tallies)
        munmap(kernel->tallies, mapped_size(kernel->skeleton->maps.tallies));
    racktree_bpf__destroy(kernel->skeleton);
    rack_map_free(kernel->racks);
    names_clear(&kernel->rack_names);
    free(kernel);
}

int kernel_program(const struct kernel *kernel, bool egress, bool ethernet)
{
    const struct racktree_bpf *skeleton = kernel->skeleton;
    const struct bpf_program *programs[2][2] = {
        {skeleton->progs.racktree_in_ip, skeleton->progs.racktree_in},
        {skeleton->progs.racktree_out_ip, skeleton->progs.racktree_out},
    };
    return bpf_program__fd(programs[egress][ethernet]);
}

bool kernel_reachable(const struct kernel *kernel)
{
    uint32_t key = 0, value;
    return bpf_map_lookup_elem(bpf_map__fd(kernel->skeleton->maps.token), &key, &value) == 0;
}

int kernel_wait_for_programs(const struct kernel *kernel)
{
    uint32_t key = 0;
    int token = bpf_map__fd(kernel->skeleton->maps.token);
    if (bpf_map_update_elem(bpf_map__fd(kernel->skeleton->maps.barrier), &key, &token, BPF_ANY))
        return failure("cannot wait for the kernel program: %s", strerror(errno));
    return 0;
}

int kernel_set_paths(struct kernel *kernel, const struct paths *paths)
{
    int facts = bpf_map__fd(kernel->skeleton->maps.facts);
    struct fact_key key, next;
    for (bool more = bpf_map_get_next_key(facts, NULL, &next) == 0; more;) {
        key = next;
        more = bpf_map_get_next_key(facts, &key, &next) == 0;
        if (!paths_find(paths, &key))
            bpf_map_delete_elem(facts, &key);
    }
    for (const struct statement *said = paths->items; said < paths->items + paths->count; said++)
        if (bpf_map_update_elem(facts, &said->key, &said->fact, BPF_ANY))
            return failure("cannot watch so many interfaces: %s",
                           errno == E2BIG
                               ? "the most is 65,536, with those that they are stacked on"
                               : strerror(errno));
    kernel->switches->overlap = paths->overlap;
    return 0;
}
