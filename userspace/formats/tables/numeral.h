// SPDX-License-Identifier: MIT
/* Numbers as people write them: 1234.5, 1,234.5, 1.234,5, 1 234,5, 1'234.5 or 1.2345e3. */
#pragma once

#include "optimizer/racktree.h"
#include "userspace/formats/tables/record.h"

struct table;

#define MAX_AMOUNT ((rt_weight)1e15 * (rt_weight)1e15)

/* Whether the field is a number under either decimal mark, and no address as 192.168.100.200 is. */
bool numeral_is_number(struct field field);

/* Whether the field is nothing but digits, few enough for `value`. */
static inline bool numeral_digits(struct field field, uint64_t *value)
{
    if (field.length == 0 || field.length > 19)
        return false;
    uint64_t sum = 0;
    for (size_t i = 0; i < field.length; i++) {
        unsigned digit = (unsigned)(field.text[i] - '0');
        if (digit > 9)
            return false;
        sum = sum * 10 + digit;
    }
    *value = sum;
    return true;
}

/* Reads a number under `mark`, or else under the point, and reports nothing. */
bool numeral_try(struct field field, enum decimal_mark mark, rt_weight *value);

/* Whether the field is a whole number, also as 7.0, 7.000e+00 or 7,000. */
bool numeral_is_whole(struct field field, uint64_t *value);

/* Sets an unknown `mark` if a number in this column of the table's sample shows what it is. */
void numeral_learn(const struct table *table, size_t column, size_t first_row,
                   enum decimal_mark *mark);

/* Reads a field of the table's row, or reports why not; `what` names it in the message. The first
 * number that needs a decimal mark settles an unknown one. */
int numeral_read(const struct table *table, struct field field, const char *what,
                 enum decimal_mark *mark, rt_weight *value);

/* As numeral_read, for an amount of traffic: from 0 to 10^30. */
int numeral_read_amount(const struct table *table, struct field field, const char *what,
                        enum decimal_mark *mark, rt_weight *value);
