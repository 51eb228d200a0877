// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The kernel program's maps and globals. The collector sets the sizes that are 1 here. */
#pragma once

#include "bpf/crossing.h"
#include "bpf/maps.h"
#include "bpf/packet_ip.h"

#include <linux/bpf.h>

#include <bpf/bpf_helpers.h>

/* Starts a function that is verified once, however many paths lead to it. It must check its
 * pointers for NULL, and Linux 6.1 takes none of them as a map's key or value: copy it first. */
#define GLOBAL(name, ...)                                                                          \
    __noinline int name(__VA_ARGS__);                                                              \
    __noinline int name(__VA_ARGS__)

/* Volatile, so that the compiler cannot assume the zeros; the verifier knows the real values. */
const volatile struct kernel_settings settings;
volatile struct kernel_switches switches;

struct slots {
    __uint(type, BPF_MAP_TYPE_ARRAY);
    __uint(map_flags, BPF_F_MMAPABLE);
    __uint(max_entries, 1);
    __type(key, __u32);
    __type(value, struct flow_slot);
} caches SEC(".maps"), flow_array SEC(".maps");

struct {
    __uint(type, BPF_MAP_TYPE_ARRAY);
    __uint(map_flags, BPF_F_MMAPABLE);
    __uint(max_entries, 1);
    __type(key, __u32);
    __type(value, struct tally);
} tallies SEC(".maps");

/* Neither table evicts: an entry that finds no room is counted as such. */
struct flow_table {
    __uint(type, BPF_MAP_TYPE_HASH);
    __uint(map_flags, BPF_F_NO_PREALLOC);
    __uint(max_entries, 1);
    __type(key, struct packet_flow);
    __type(value, struct known_flow);
} flows_0 SEC(".maps"), flows_1 SEC(".maps");

struct pair_table {
    __uint(type, BPF_MAP_TYPE_HASH);
    __uint(map_flags, BPF_F_NO_PREALLOC);
    __uint(max_entries, 1);
    __uint(key_size, sizeof(struct pair_key));
    __uint(value_size, sizeof(struct pair_counts));
} pairs_0 SEC(".maps"), pairs_1 SEC(".maps");

/* A trie takes memory only for what it holds. */
struct {
    __uint(type, BPF_MAP_TYPE_LPM_TRIE);
    __uint(map_flags, BPF_F_NO_PREALLOC);
    __uint(max_entries, 1 << 28);
    __type(key, struct prefix_key);
    __type(value, __u32);
} prefixes SEC(".maps");

struct {
    __uint(type, BPF_MAP_TYPE_HASH);
    __uint(map_flags, BPF_F_NO_PREALLOC);
    __uint(max_entries, 1 << 16);
    __type(key, struct fact_key);
    __type(value, struct fact);
} facts SEC(".maps");

/* The hook that counts a flow which crosses several. */
struct {
    __uint(type, BPF_MAP_TYPE_LRU_HASH);
    __uint(max_entries, 1 << 16);
    __type(key, struct packet_flow);
    __type(value, struct crossing);
} owners SEC(".maps");

/* A packet that has just been counted, under its fingerprint. */
struct trail {
    __u64 print;
    __u32 src, dst; /* hashes of an address and its port */
    struct crossing seen;
    bool leaving;
};

enum { TRAILS = 1 << 16 };

struct {
    __uint(type, BPF_MAP_TYPE_ARRAY);
    __uint(max_entries, TRAILS);
    __type(key, __u32);
    __type(value, struct trail);
} trails SEC(".maps");

/* Never read. The kernel returns from an update of a map of maps only once every program that was
 * running has ended, which is how the collector knows that a bank is at rest. */
struct token {
    __uint(type, BPF_MAP_TYPE_ARRAY);
    __uint(max_entries, 1);
    __type(key, __u32);
    __type(value, __u32);
} token SEC(".maps");

struct {
    __uint(type, BPF_MAP_TYPE_ARRAY_OF_MAPS);
    __uint(max_entries, 1);
    __type(key, __u32);
    __array(values, struct token);
} barrier SEC(".maps");

/* Traffic control runs with bottom halves off, so what belongs to a CPU has one writer at a time.
 */
PACKET_INLINE __u32 shelf_of_cpu(__u32 bank)
{
    return bpf_get_smp_processor_id() * BANKS + bank;
}

PACKET_INLINE struct tally *tally_of_cpu(__u32 bank)
{
    __u32 shelf = shelf_of_cpu(bank);
    return bpf_map_lookup_elem(&tallies, &shelf);
}

PACKET_INLINE const struct fact *fact_of(enum fact_kind kind, __u32 subject, __u32 detail)
{
    return bpf_map_lookup_elem(&facts, &(struct fact_key){kind, subject, detail});
}
