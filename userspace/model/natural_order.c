// SPDX-License-Identifier: MIT
/* The order that gives racks their identifiers. It depends on no locale. */
#include "userspace/base/memory.h"
#include "userspace/model/names.h"
#include "userspace/model/prefix.h"

#include <stdlib.h>
#include <string.h>

enum name_kind { NAME_ADDRESS, NAME_TEXT, NAME_NO_RACK };

struct sort_key {
    const char *name;
    uint32_t number;
    enum name_kind kind;
    struct prefix prefix;
};

static const char DIGITS[] = "0123456789";

/* Compares the runs of digits at `*a` and `*b` by value, and moves past them. */
static int compare_numbers(const char **a, const char **b)
{
    const char *digits_a = *a + strspn(*a, "0"), *digits_b = *b + strspn(*b, "0");
    size_t length_a = strspn(digits_a, DIGITS), length_b = strspn(digits_b, DIGITS);
    *a = digits_a + length_a;
    *b = digits_b + length_b;
    if (length_a != length_b)
        return length_a < length_b ? -1 : 1;
    return memcmp(digits_a, digits_b, length_a);
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static int compare_text(const char *a, const char *b)
{
    int order = 0;
    while (order == 0 && (*a || *b)) {
        if (is_digit(*a) && is_digit(*b))
            order = compare_numbers(&a, &b);
        else
            order = (unsigned char)*a++ - (unsigned char)*b++;
    }
    return order;
}

static int compare_keys(const void *left, const void *right)
{
    const struct sort_key *a = left, *b = right;
    if (a->kind != b->kind)
        return a->kind < b->kind ? -1 : 1;
    int order = a->kind == NAME_ADDRESS ? memcmp(&a->prefix, &b->prefix, sizeof a->prefix)
                                        : compare_text(a->name, b->name);
    /* r1 and r01 are two racks. */
    return order ? order : strcmp(a->name, b->name);
}

uint32_t *names_natural_order(const struct names *names)
{
    struct sort_key *keys = allocate(names->count, sizeof *keys);
    for (uint32_t i = 0; i < names->count; i++) {
        struct sort_key *key = &keys[i];
        key->name = names->text[i];
        key->number = i;
        key->kind = name_is_rack(key->name) ? NAME_TEXT : NAME_NO_RACK;
        if (prefix_parse(key->name, &key->prefix) == NULL)
            key->kind = NAME_ADDRESS;
    }
    qsort(keys, names->count, sizeof *keys, compare_keys);

    uint32_t *order = allocate(names->count, sizeof *order);
    for (uint32_t i = 0; i < names->count; i++)
        order[i] = keys[i].number;
    free(keys);
    return order;
}
