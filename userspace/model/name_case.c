// SPDX-License-Identifier: MIT
#include "userspace/model/name_case.h"

#include "userspace/base/memory.h"

#include <string.h>
#include <utf8proc.h>

char *name_folded(const char *name)
{
    uint8_t *folded;
    ssize_t length =
        utf8proc_map((const uint8_t *)name, 0, &folded,
                     UTF8PROC_NULLTERM | UTF8PROC_STABLE | UTF8PROC_COMPOSE | UTF8PROC_CASEFOLD);
    return length < 0 ? copy_text(name) : (char *)folded;
}

static bool may_have_capitals(const char *name)
{
    for (const uint8_t *at = (const uint8_t *)name; *at; at++)
        if (*at >= 0x80 || (*at >= 'A' && *at <= 'Z'))
            return true;
    return false;
}

bool names_find_case_twins(const struct names *names, const char *twins[2])
{
    /* Only names with capitals are folded, and most sets have none. */
    struct names folded = {0};
    uint32_t *spelling = NULL, twin = RT_NONE;
    size_t capacity = 0;
    for (uint32_t i = 0; i < names->count && twin == RT_NONE; i++) {
        if (!may_have_capitals(names->text[i]))
            continue;
        char *key = name_folded(names->text[i]);
        uint32_t known = folded.count, number = names_add(&folded, key);
        spelling = grow_array(spelling, &capacity, folded.count, sizeof *spelling);
        twin = number < known ? spelling[number] : names_find(names, key);
        spelling[number] = i;
        free(key);
        if (twin == i)
            twin = RT_NONE;
        if (twin != RT_NONE) {
            twins[twin < i] = names->text[i];
            twins[twin > i] = names->text[twin];
        }
    }
    names_clear(&folded);
    free(spelling);
    return twin != RT_NONE;
}

bool names_warn_of_case(const struct names *names, const char *where)
{
    const char *twins[2];
    if (!names_find_case_twins(names, twins))
        return false;
    message_warning(
        "%s has both %s and %s, which differ only in letter case and count as two racks: "
        "spell them alike if they are one",
        where, twins[0], twins[1]);
    return true;
}
