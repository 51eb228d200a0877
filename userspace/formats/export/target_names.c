// SPDX-License-Identifier: MIT
#include "userspace/formats/export/target_names.h"

#include "userspace/base/memory.h"

#include <ctype.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum { SERIALS = (1 << 24) - 1, MOST_WARNINGS = 10, LONGEST_HOST = 63, LONGEST_DEVICE = 64 };
/* Leaves room for "-" and a serial in hex. */
enum { LONGEST_STEM = LONGEST_HOST - 7 };

struct name_rule {
    bool (*holds)(const char *name);
    bool ignores_case;
};

static bool is_host_name(const char *name)
{
    size_t length = 0;
    while (isalnum((unsigned char)name[length]) ||
           (length && name[length] && strchr("._-", name[length])))
        length++;
    return name[length] == '\0' && length > 0 && length <= LONGEST_HOST;
}

/* In an endpoint these three would attach the link to the machine that runs the lab. */
static bool is_node_name(const char *name)
{
    return is_host_name(name) && strcasecmp(name, "host") != 0 &&
           strcasecmp(name, "macvlan") != 0 && strcasecmp(name, "mgmt-net") != 0;
}

/* NetBox trims the fields that it imports, and would keep the ' that guards a formula. */
static bool is_device_name(const char *name)
{
    size_t length = 0, characters = 0;
    for (; name[length]; length++) {
        if (iscntrl((unsigned char)name[length]))
            return false;
        characters += (name[length] & 0xc0) != 0x80;
    }
    return length > 0 && characters <= LONGEST_DEVICE && name[0] != ' ' &&
           name[length - 1] != ' ' &&
           (name[strspn(name, "'")] == '\0' || !strchr("=+-@", name[strspn(name, "'")]));
}

const struct name_rule HOST_NAMES = {is_host_name, true}, CONTAINERLAB_NAMES = {is_node_name, true},
                       NETBOX_NAMES = {is_device_name, false};

static uint32_t serial_of(const char *name, uint64_t attempt)
{
    return 1 + (uint32_t)(XXH64(name, strlen(name), attempt) % SERIALS);
}

uint32_t *target_serials(const struct names *racks, const uint32_t *order)
{
    _Static_assert((int)MAX_RACKS < SERIALS / 2, "a free serial is soon found");
    uint32_t *serials = allocate(racks->count, sizeof *serials);
    bool *taken = allocate(SERIALS + 1, sizeof *taken);
    for (uint32_t i = 0; i < racks->count; i++) {
        uint32_t serial = serial_of(racks->text[order[i]], 0);
        for (uint64_t attempt = 1; taken[serial]; attempt++)
            serial = serial_of(racks->text[order[i]], attempt);
        taken[serials[order[i]] = serial] = true;
    }
    free(taken);
    return serials;
}

static bool take(struct names *taken, const struct name_rule *rule, const char *name)
{
    if (!rule->holds(name))
        return false;
    char *key = copy_text(name);
    for (char *at = key; rule->ignores_case && *at; at++)
        *at = (char)tolower((unsigned char)*at);
    uint32_t before = taken->count;
    names_add(taken, key);
    free(key);
    return taken->count > before;
}

/* The name's runs of letters and digits, joined by hyphens. */
static char *like_name(struct names *taken, const struct name_rule *rule, const char *name)
{
    char stem[LONGEST_STEM + 1] = "rack";
    size_t length = 0;
    for (const char *at = name; *at && length + 2 <= LONGEST_STEM; at++) {
        if (!isalnum((unsigned char)*at))
            continue;
        if (length && !isalnum((unsigned char)at[-1]))
            stem[length++] = '-';
        stem[length++] = *at;
        stem[length] = '\0';
    }
    char *like = copy_text(stem);
    for (uint64_t attempt = 0; !take(taken, rule, like); attempt++) {
        free(like);
        like = format_text("%s-%06x", stem, serial_of(name, attempt));
    }
    return like;
}

char **target_names(const struct names *racks, const uint32_t *order, const struct name_rule *rule,
                    const char *target)
{
    char **names = allocate(racks->count, sizeof *names);
    struct names taken = {0};
    for (uint32_t i = 0; i < racks->count; i++)
        if (!rule || take(&taken, rule, racks->text[order[i]]))
            names[order[i]] = copy_text(racks->text[order[i]]);
    uint32_t changed = 0;
    for (uint32_t i = 0; i < racks->count; i++) {
        const char *name = racks->text[order[i]];
        if (names[order[i]])
            continue;
        names[order[i]] = like_name(&taken, rule, name);
        if (++changed <= MOST_WARNINGS || message_verbosity() == VERBOSITY_VERBOSE)
            message_warning("%s cannot hold the name \"%s\", so that rack is called %s", target,
                            name, names[order[i]]);
    }
    if (changed > MOST_WARNINGS && message_verbosity() != VERBOSITY_VERBOSE)
        message_warning("%u more racks are renamed: --verbose lists them", changed - MOST_WARNINGS);
    names_clear(&taken);
    return names;
}
