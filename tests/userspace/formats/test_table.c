// SPDX-License-Identifier: MIT
/* The reader takes its text in blocks, and nothing may depend on where one ends. */
#include "common/random.h"
#include "tests/support/suite.h"
#include "userspace/base/memory.h"
#include "userspace/formats/tables/table.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ROWS = 40000, COLUMNS = 3 };

/* Begins and ends with a letter, so that trimming leaves it as it is. */
static void random_field(struct rt_random *random, char *out)
{
    static const char *const pieces[] = {"a", "7", ",", ";", "\"", " ", "\n", "é", "机", "😀", "#"};
    out = stpcpy(out, "x");
    for (uint64_t count = rt_random_below(random, 6); count > 0; count--)
        out = stpcpy(out, pieces[rt_random_below(random, COUNT_OF(pieces))]);
    stpcpy(out, "y");
}

static void write_field(FILE *out, const char *text, const char *line_end)
{
    bool quoted = strpbrk(text, ",\"\n#");
    fputs(quoted ? "\"" : "", out);
    for (; *text; text++)
        if (*text == '\n' || *text == '"')
            fputs(*text == '"' ? "\"\"" : line_end, out);
        else
            fputc(*text, out);
    fputs(quoted ? "\"" : "", out);
}

static char *write_table(uint64_t seed, const char *line_end, size_t *size)
{
    struct rt_random random = {seed};
    char *text, field[64];
    FILE *out = open_memstream(&text, size);
    for (size_t i = 0; i < (size_t)ROWS * COLUMNS; i++) {
        random_field(&random, field);
        write_field(out, field, line_end);
        fputs((i + 1) % COLUMNS ? "," : line_end, out);
    }
    fclose(out);
    return text;
}

static char *encode(char *text, size_t *size, const char *encoding)
{
    size_t room = 4 * *size + 4;
    char *encoded = allocate(room, 1), *out = encoded, *in = text;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, &in, size, &out, &room), 0);
    iconv_close(converter);
    free(text);
    *size = (size_t)(out - encoded);
    return encoded;
}

static void check_round_trip(uint64_t seed, const char *line_end, const char *encoding)
{
    size_t size;
    char *bytes = write_table(seed, line_end, &size), field[64];
    bytes = encode(bytes, &size, encoding);
    struct stream *stream = stream_open_memory("table", bytes, size);
    struct table table;
    assert_int_equal(table_open(&table, stream, NULL, &(struct table_kind){0}), 0);
    struct rt_random random = {seed};
    uint64_t line = 1;
    for (size_t row = 0; row < ROWS; row++) {
        assert_int_equal(table_next(&table), 1);
        assert_int_equal(table.row.line, line++);
        assert_int_equal(table.row.count, COLUMNS);
        for (size_t column = 0; column < COLUMNS; column++) {
            random_field(&random, field);
            assert_string_equal(table.row.fields[column].text, field);
            for (const char *at = field; *at; at++)
                line += *at == '\n';
        }
    }
    assert_int_equal(table_next(&table), 0);
    assert_false(table.text.guessed || table.text.damaged);
    table_close(&table);
    stream_close(stream);
    free(bytes);
}

static void fields_and_line_numbers_survive_the_ends_of_blocks(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= 3; seed++) {
        check_round_trip(seed, "\n", "UTF-8");
        check_round_trip(seed, "\r\n", "UTF-8");
        check_round_trip(seed, "\r\n", "UTF-16");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fields_and_line_numbers_survive_the_ends_of_blocks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
