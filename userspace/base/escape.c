// SPDX-License-Identifier: MIT
#include "userspace/base/escape.h"

#include <stdbool.h>
#include <string.h>

static bool is_control(unsigned char c)
{
    return c < 0x20 || c == 0x7f;
}

void escape_json(FILE *out, const char *text)
{
    putc_unlocked('"', out);
    for (; *text; text++) {
        unsigned char c = (unsigned char)*text;
        if (c == '"' || c == '\\')
            fprintf(out, "\\%c", c);
        else if (is_control(c) || c == '<')
            fprintf(out, "\\u%04x", c);
        else
            putc_unlocked(c, out);
    }
    putc_unlocked('"', out);
}

/* Looks past apostrophes, so that a name that begins like a guarded one is guarded in turn. */
static bool needs_guard(const char *text, size_t length)
{
    size_t at = 0;
    while (at < length && text[at] == '\'')
        at++;
    return at < length && text[at] != '\0' && strchr("=+-@\t\r", text[at]);
}

size_t csv_guard_length(const char *field, size_t length)
{
    return length > 0 && field[0] == '\'' && needs_guard(field, length) ? 1 : 0;
}

void escape_csv(FILE *out, const char *text)
{
    size_t length = strlen(text);
    /* Unquoted, readers would trim the spaces, split the field or take it for a comment. */
    bool quoted = length == 0 || text[strcspn(text, ",\";|#`\t\r\n")] != '\0' || text[0] == '/' ||
                  text[0] == ' ' || text[length - 1] == ' ';
    if (quoted)
        fputc('"', out);
    if (needs_guard(text, length))
        fputc('\'', out);
    if (!quoted) {
        fwrite(text, 1, length, out);
        return;
    }
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', out);
        fputc(*text, out);
    }
    fputc('"', out);
}

void escape_markup(FILE *out, const char *text)
{
    for (; *text; text++) {
        unsigned char c = (unsigned char)*text;
        if (strchr("<>&\"'\t\n\r", c))
            fprintf(out, "&#%d;", c);
        else if (is_control(c)) /* XML has no way to write these */
            fputs("\xef\xbf\xbd", out);
        else
            fputc(c, out);
    }
}

void escape_dot(FILE *out, const char *text)
{
    fputc('"', out);
    for (; *text; text++) {
        if (*text == '"' || *text == '\\')
            fprintf(out, "\\%c", *text);
        else if (*text == '&') /* Graphviz decodes entities in labels */
            fputs("&amp;", out);
        else if (*text == '\n')
            fputs("\\n", out);
        else
            fputc(is_control((unsigned char)*text) ? ' ' : *text, out);
    }
    fputc('"', out);
}

void escape_terminal(FILE *out, const char *text)
{
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        bool c1_control = at[0] == 0xc2 && at[1] >= 0x80 && at[1] <= 0x9f;
        if (c1_control || is_control(*at))
            fprintf(out, "\\x%02x", c1_control ? *++at : *at);
        else
            fputc(*at, out);
    }
}
