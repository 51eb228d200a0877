// SPDX-License-Identifier: MIT
#include "userspace/base/memory.h"

#include "userspace/base/outfile.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void out_of_memory(void)
{
    message_error("out of memory: free some, or give less input at a time");
    outfile_remove_unfinished();
    _exit(EXIT_FAILURE);
}

static void *checked(void *memory)
{
    if (!memory)
        out_of_memory();
    return memory;
}

void *allocate(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size));
}

void *reallocate(void *items, size_t count, size_t size)
{
    return checked(reallocarray(items, count ? count : 1, size));
}

void *grow_array(void *items, size_t *capacity, size_t needed, size_t size)
{
    if (needed <= *capacity && items)
        return items;
    size_t doubled = *capacity ? 2 * *capacity : 4;
    *capacity = needed > doubled ? needed : doubled;
    return reallocate(items, *capacity, size);
}

char *copy_text(const char *text)
{
    return checked(strdup(text));
}

char *format_text(const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return checked(length < 0 ? NULL : text);
}

FILE *draft_begin(struct draft *draft)
{
    return draft->out = checked(open_memstream(&draft->text, &draft->length));
}

char *draft_finish(struct draft *draft)
{
    return checked(ferror(draft->out) || fclose(draft->out) != 0 ? NULL : draft->text);
}
