// SPDX-License-Identifier: MIT
#include "common/random.h"
#include "tests/support/suite.h"
#include "userspace/base/memory.h"
#include "userspace/formats/racks/racks_file.h"
#include "userspace/model/rack_map.h"

#include <stdio.h>

static struct prefix parsed(const char *text)
{
    struct prefix prefix;
    assert_null(prefix_parse(text, &prefix));
    return prefix;
}

static bool covers(const struct prefix *prefix, const struct prefix *address)
{
    for (unsigned bit = 0; bit < prefix->length; bit++)
        if ((prefix->bytes[bit / 8] ^ address->bytes[bit / 8]) & 0x80 >> bit % 8)
            return false;
    return prefix->version == address->version;
}

/* Few bits vary, so that prefixes often nest. */
static struct prefix random_address(struct rt_random *random)
{
    struct prefix address = {.version = rt_random_below(random, 2) ? 4 : 6};
    address.length = prefix_full_length(address.version);
    for (unsigned i = 0; i < address.length / 8u; i++)
        address.bytes[i] = (uint8_t)(rt_random_bits(random) & 0x11);
    return address;
}

static void the_longest_prefix_wins(void **state)
{
    (void)state;
    struct rt_random random = {1};
    struct rack_map *map = rack_map_new(NULL);
    for (unsigned i = 0; i < 300; i++) {
        struct prefix prefix = random_address(&random);
        prefix.length = (uint8_t)(rt_random_below(&random, prefix.length - 12u) + 13);
        char name[16];
        snprintf(name, sizeof name, "r%u", i);
        rack_map_add(map, name, &prefix);
    }
    size_t count;
    const struct rack_prefix *listed = rack_map_prefixes(map, &count);
    for (unsigned trial = 0; trial < 5000; trial++) {
        struct prefix address = random_address(&random);
        const struct rack_prefix *best = NULL;
        for (size_t i = 0; i < count; i++)
            if (covers(&listed[i].prefix, &address) &&
                (!best || listed[i].prefix.length > best->prefix.length))
                best = &listed[i];
        assert_string_equal(rack_map_find(map, &address, &(struct prefix_text){0}),
                            best ? rack_map_racks(map)->text[best->rack] : RACK_OTHER);
    }
    rack_map_free(map);
}

static void a_prefix_belongs_to_one_rack(void **state)
{
    (void)state;
    struct rack_map *map = rack_map_new(NULL);
    struct prefix network = parsed("10.1.2.0/24"), with_host_bits = parsed("10.1.2.9/24");
    assert_null(rack_map_add(map, "a", &network));
    assert_null(rack_map_add(map, "a", &with_host_bits));
    assert_string_equal(rack_map_add(map, "b", &with_host_bits), "a");
    rack_map_free(map);
}

static void groups_are_named_by_their_prefix(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"10.1.255.3", "10.1.240.0/20"}, {"2001:DB8:0::1", "2001:db8::1"},
        {"224.0.0.1", RACK_OTHER},       {"239.1.1.1", RACK_OTHER},
        {"255.255.255.255", RACK_OTHER}, {"0.0.0.0", RACK_OTHER},
        {"ff02::1", RACK_OTHER},         {"::", RACK_OTHER},
    };
    struct rack_map *map =
        rack_map_open(&(struct rack_options){.group = {.v4_bits = 20, .v6_bits = 128}});
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct prefix address = parsed(cases[i][0]);
        assert_string_equal(rack_map_find(map, &address, &(struct prefix_text){0}), cases[i][1]);
    }
    rack_map_free(map);
}

static void bad_prefixes_are_refused(void **state)
{
    (void)state;
    static const char *const cases[] = {
        "",          "r1",          "10.1.2", "10.1.2.256", "10.1.2.0/33",
        "10.1.2.0/", "10.1.2.0/-1", "::/129", "1::2::3",    "::/18446744073709551617"};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_non_null(prefix_parse(cases[i], &(struct prefix){0}));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_longest_prefix_wins),
        cmocka_unit_test(a_prefix_belongs_to_one_rack),
        cmocka_unit_test(groups_are_named_by_their_prefix),
        cmocka_unit_test(bad_prefixes_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
