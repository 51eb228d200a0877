// SPDX-License-Identifier: MIT
/* What the source of files promises beyond the rows that convert shows. */
#include "tests/support/suite.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/formats/racks/racks_file.h"
#include "userspace/sources/any/any_source.h"
#include "userspace/sources/files/file_names.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>

static const struct input_options DEFAULTS = {
    .counting = {.racks.group = {.v4_bits = 24, .v6_bits = 64}, .window.nanoseconds = 60 * SECOND},
};

static void write_demand(const char *folder, const char *name, const char *rows)
{
    char *path = format_text("%s/%s", folder, name);
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fprintf(file, "start,end,src,dst,flows,packets,bytes\n%s", rows);
    assert_int_equal(fclose(file), 0);
    free(path);
}

static int make_fleet_folder(void **state)
{
    char *folder = copy_text("/tmp/racktree-test-XXXXXX");
    assert_non_null(mkdtemp(folder));
    write_demand(folder, "0.a.csv", "0,30,r1,r2,1,1,1\n");
    write_demand(folder, "0.a+2.csv", "0,60,r1,r2,2,1,1\n");
    write_demand(folder, "0.b.csv", "0,60,r2,r1,4,1,1\n");
    write_demand(folder, "0.idle.csv", "");
    write_demand(folder, "60.a.csv", "60,120,r1,r2,8,1,1\n");
    write_demand(folder, "120.idle.csv", "");
    *state = folder;
    return 0;
}

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static int remove_folder(void **state)
{
    int status = nftw(*state, remove_one, 4, FTW_DEPTH);
    free(*state);
    return status;
}

struct log {
    char text[256];
    int length, status;
};

static int log_window(void *context, struct window *window)
{
    struct log *log = context;
    log->length += sprintf(log->text + log->length, "%s-%s: %s flows, %u hosts; ",
                           number_seconds(window->start).text, number_seconds(window->end).text,
                           number_plain(window_total(window).of[WEIGHT_FLOWS]).text, window->hosts);
    window_free(window);
    return log->status;
}

static struct log read_windows(char *folder, const struct input_options *options, int status)
{
    struct rack_map *map = rack_map_open(&options->counting.racks);
    struct log log = {.status = status};
    struct source_request request = {options, &folder, .path_count = 1};
    struct window_taker taker = {log_window, &log, .map = map};
    assert_int_equal(source_read(&request, &taker), status);
    rack_map_free(map);
    return log;
}

static void each_host_of_a_window_counts_once(void **state)
{
    assert_string_equal(read_windows(*state, &DEFAULTS, 0).text,
                        "0-60: 7 flows, 3 hosts; 60-120: 8 flows, 1 hosts; ");
    struct input_options longer = DEFAULTS;
    longer.counting.window = (struct window_length){300 * SECOND, true};
    assert_string_equal(read_windows(*state, &longer, 0).text, "0-300: 15 flows, 3 hosts; ");
}

static void a_receiver_can_stop_the_windows(void **state)
{
    assert_string_equal(read_windows(*state, &DEFAULTS, 7).text, "0-60: 7 flows, 3 hosts; ");
}

static void the_total_spans_all_windows_and_has_every_listed_rack(void **state)
{
    struct input_options options = DEFAULTS;
    options.counting.racks.racks_path = "traces/racks.csv";
    char *folder = *state;
    struct window *total = source_sum(&(struct source_request){&options, &folder, .path_count = 1});
    assert_non_null(total);
    assert_int_equal(total->start, 0);
    assert_int_equal(total->end, 120 * SECOND);
    assert_int_equal(total->racks.count, 12);
    assert_int_equal(total->cell_count, 2);
    assert_true(window_total(total).of[WEIGHT_FLOWS] == 15);
    window_free(total);
}

static void a_window_file_names_its_start_and_host(void **state)
{
    (void)state;
    static const struct {
        const char *path, *host;
        int64_t start;
    } cases[] = {
        {"in/60.web1.csv", "web1", 60 * SECOND},
        {"60.web1.example.org+12.csv.zst", "web1.example.org", 60 * SECOND},
        {"60.25.web1.csv", "web1", 60 * SECOND + SECOND / 4},
        {"60.10.0.0.1.csv", "10.0.0.1", 60 * SECOND},
        {"60.7.csv", "7", 60 * SECOND},
        {"60.csv", NULL, 0},
        {"web1.60.csv", NULL, 0},
        {"60.web1.pcap", NULL, 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        int64_t start = 0;
        char *host = window_file_host(cases[i].path, &start);
        assert_string_equal(host ? host : "none", cases[i].host ? cases[i].host : "none");
        assert_int_equal(start, cases[i].start);
        free(host);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_host_of_a_window_counts_once),
        cmocka_unit_test(a_receiver_can_stop_the_windows),
        cmocka_unit_test(the_total_spans_all_windows_and_has_every_listed_rack),
        cmocka_unit_test(a_window_file_names_its_start_and_host),
    };
    return cmocka_run_group_tests(tests, make_fleet_folder, remove_folder);
}
