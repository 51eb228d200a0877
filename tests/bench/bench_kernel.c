// SPDX-License-Identifier: MIT
/* The kernel program's cost per packet under BPF_PROG_TEST_RUN, beside an empty program's. */
#include "tests/support/bench.h"
#include "tests/support/kernel_run.h"
#include "userspace/base/memory.h"

#include <bpf/bpf.h>
#include <linux/pkt_cls.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { RACKS = 10000, FIRST_ADDRESS = 10 << 24, ROUNDS = 25, REPEAT = 200000, FLOWS = 200000 };

static int load_empty_program(void)
{
    const struct bpf_insn code[] = {
        {.code = BPF_ALU64 | BPF_MOV | BPF_K, .imm = TC_ACT_UNSPEC},
        {.code = BPF_JMP | BPF_EXIT},
    };
    return bpf_prog_load(BPF_PROG_TYPE_SCHED_CLS, "empty", "MIT", code, COUNT_OF(code), NULL);
}

static struct kernel *load_with_racks(bool without_array)
{
    struct rack_map *racks = rack_map_new(NULL);
    for (unsigned rack = 0; rack < RACKS; rack++) {
        char name[16];
        snprintf(name, sizeof name, "r%u", rack);
        struct prefix prefix = {4, {10, (uint8_t)(rack >> 8), (uint8_t)rack}, 24};
        rack_map_add(racks, name, &prefix);
    }
    struct capture_options options = default_capture_options();
    options.without_array = without_array;
    struct counting_options counting = {.racks.racks_path = "listed"};
    return kernel_load(&options, &counting, racks);
}

/* Timed here, since the kernel's own mean is rounded to whole nanoseconds. */
static double nanoseconds(int program, const struct frame *frame, const struct __sk_buff *context)
{
    double began = bench_seconds();
    if (run_frame(program, frame, context, REPEAT) < 0)
        abort();
    return (bench_seconds() - began) * 1e9 / REPEAT;
}

static void compare(const char *work, double most, int program, int empty,
                    const struct frame *frame, const struct __sk_buff *context)
{
    double ours = 1e9, baseline = 1e9;
    for (int round = 0; round < ROUNDS; round++) {
        double one = nanoseconds(program, frame, context), other = nanoseconds(empty, frame, NULL);
        ours = one < ours ? one : ours;
        baseline = other < baseline ? other : baseline;
    }
    char target[64] = "none";
    if (most > 0)
        snprintf(target, sizeof target, "at most %g times an empty program", most);
    bench_report(most == 0 || ours <= most * baseline, work, target,
                 "%.1f ns against %.1f ns: %.2f times", ours, baseline, ours / baseline);
}

/* The mean over all flows, in an order that differs with `round`. One run for each packet, so each
 * time includes reading the clock. A run that an interrupt struck is left out. */
static double mean_over_flows(int program, uint32_t round)
{
    enum { INTERRUPTED = 20000 };
    double sum = 0, runs = 0;
    for (uint64_t turn = 0; turn < FLOWS; turn++) {
        uint32_t flow = (uint32_t)(turn * (10 * 7919 * round + 1) % FLOWS);
        struct frame frame;
        frame_udp(&frame, FIRST_ADDRESS + (flow * 2654435761U >> 8) % RACKS * 256 + 1,
                  FIRST_ADDRESS + flow % RACKS * 256 + 1, (uint16_t)(flow / RACKS), 18);
        int time = run_frame(program, &frame, NULL, 1);
        sum += time < INTERRUPTED ? time : 0;
        runs += time < INTERRUPTED;
    }
    return sum / runs;
}

static void compare_many_flows(int program, int hashing, int empty)
{
    enum { KNOWN_ROUNDS = 3 };
    double first = mean_over_flows(program, 0) - mean_over_flows(empty, 0);
    mean_over_flows(hashing, 0);
    double ours = 0, baseline = 0;
    for (uint32_t round = 1; round <= KNOWN_ROUNDS; round++) {
        double clock = mean_over_flows(empty, round);
        ours += (mean_over_flows(program, round) - clock) / KNOWN_ROUNDS;
        baseline += (mean_over_flows(hashing, round) - clock) / KNOWN_ROUNDS;
    }
    bench_report(ours < baseline / 3, "kernel cost per packet of one of 200,000 known flows",
                 "under a third of the cost with hash maps alone",
                 "%.0f ns more than an empty program, against %.0f ns: %.2f times; %.0f ns for a "
                 "flow's first packet",
                 ours, baseline, ours / baseline, first);
}

int main(void)
{
    if (geteuid() != 0) {
        puts("skip  the kernel program's cost: eBPF needs root");
        return 0;
    }
    struct kernel *kernel = load_with_racks(false), *hashing = load_with_racks(true);
    int empty = load_empty_program();
    if (!kernel || !hashing || empty < 0)
        return EXIT_FAILURE;
    int program = kernel_program(kernel, true, true);

    struct frame frame;
    frame_udp6(&frame, 1, 18);
    compare("kernel cost per packet of a known IPv6 flow", 3, program, empty, &frame, NULL);
    frame_udp(&frame, FIRST_ADDRESS + 1, FIRST_ADDRESS + 257, 1, 18);
    compare("kernel cost per packet of a known IPv4 flow", 3, program, empty, &frame, NULL);

    frame_udp(&frame, FIRST_ADDRESS + 1, FIRST_ADDRESS + 257, 1, 2000);
    compare("kernel cost per offloaded aggregate, which takes the full parser", 0, program, empty,
            &frame, &(struct __sk_buff){.gso_segs = 2, .gso_size = 1000});
    compare_many_flows(program, kernel_program(hashing, true, true), empty);
    kernel_free(hashing);
    kernel_free(kernel);
    return bench_status();
}
