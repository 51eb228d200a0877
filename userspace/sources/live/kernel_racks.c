// SPDX-License-Identifier: MIT
/* Keeps the kernel's prefixes in step with the racks file. */
#include "userspace/base/message.h"
#include "userspace/sources/live/kernel_private.h"

#include <bpf/bpf.h>
#include <errno.h>
#include <string.h>

static struct prefix_key key_of(const struct prefix *prefix, uint32_t edition)
{
    struct prefix_key key = {
        .bits = PREFIX_KEY_FIXED_BITS + prefix->length,
        .set = edition & 1,
        .version = prefix->version,
    };
    memcpy(key.address, prefix->bytes, sizeof key.address);
    return key;
}

static int add_prefixes(struct kernel *kernel, const struct rack_map *racks, uint32_t edition)
{
    int trie = bpf_map__fd(kernel->skeleton->maps.prefixes);
    const struct names *names = rack_map_racks(racks);
    size_t count;
    const struct rack_prefix *prefixes = rack_map_prefixes(racks, &count);
    for (size_t i = 0; i < count; i++) {
        struct prefix_key key = key_of(&prefixes[i].prefix, edition);
        uint32_t id =
            RACK_ID_FIRST_LISTED + names_add(&kernel->rack_names, names->text[prefixes[i].rack]);
        if (bpf_map_update_elem(trie, &key, &id, BPF_ANY))
            return failure("the kernel took only %zu of the %zu prefixes: %s", i, count,
                           strerror(errno));
    }
    return 0;
}

static void discard(struct kernel *kernel, struct rack_map *racks, uint32_t edition)
{
    int trie = bpf_map__fd(kernel->skeleton->maps.prefixes);
    size_t count;
    const struct rack_prefix *prefixes = rack_map_prefixes(racks, &count);
    for (size_t i = 0; i < count; i++) {
        struct prefix_key key = key_of(&prefixes[i].prefix, edition);
        bpf_map_delete_elem(trie, &key);
    }
    rack_map_free(racks);
}

int kernel_replace_racks(struct kernel *kernel, struct rack_map *racks)
{
    uint32_t old = kernel->switches->racks_edition;
    if (add_prefixes(kernel, racks, old + 1) < 0) {
        discard(kernel, racks, old + 1);
        return -1;
    }
    kernel->switches->racks_edition = old + 1;
    if (kernel->racks) {
        kernel_wait_for_programs(kernel);
        discard(kernel, kernel->racks, old);
    }
    kernel->racks = racks;
    return 0;
}
