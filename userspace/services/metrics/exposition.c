// SPDX-License-Identifier: MIT
#include "userspace/services/metrics/exposition.h"

#include "userspace/base/number.h"

#include <math.h>
#include <string.h>

void exposition_begin(struct exposition *page)
{
    draft_begin(&page->draft);
    exposition_metric(page, "racktree_build_info", "The version of racktree.",
                      "version=\"" RT_VERSION "\"", 1);
}

void exposition_publish(struct exposition *page, struct server *server)
{
    char *text = draft_finish(&page->draft);
    server_publish(server, "/metrics", "text/plain; version=0.0.4; charset=utf-8", text,
                   page->draft.length);
}

void exposition_family(struct exposition *page, const char *name, const char *help)
{
    const char *suffix = strrchr(name, '_');
    const char *type = suffix && strcmp(suffix, "_total") == 0 ? "counter" : "gauge";
    fprintf(page->draft.out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
    page->family = name;
}

void exposition_sample(struct exposition *page, const char *labels, const char *more_labels,
                       rt_weight value)
{
    fputs(page->family, page->draft.out);
    if (labels && more_labels)
        fprintf(page->draft.out, "{%s,%s}", labels, more_labels);
    else if (labels || more_labels)
        fprintf(page->draft.out, "{%s}", labels ? labels : more_labels);
    fprintf(page->draft.out, " %s\n", isnan((double)value) ? "NaN" : number_plain(value).text);
}

void exposition_metric(struct exposition *page, const char *name, const char *help,
                       const char *labels, rt_weight value)
{
    exposition_family(page, name, help);
    exposition_sample(page, labels, NULL, value);
}

static char *append_escaped(char *end, const char *text)
{
    for (; *text; text++) {
        if (*text == '\\' || *text == '"' || *text == '\n')
            *end++ = '\\';
        *end++ = (char)(*text == '\n' ? 'n' : *text);
    }
    return end;
}

char *exposition_pair_labels(const char *src, const char *dst)
{
    char *labels = allocate(2 * (strlen(src) + strlen(dst)) + sizeof "src=\"\",dst=\"\"", 1);
    char *end = append_escaped(stpcpy(labels, "src=\""), src);
    end = append_escaped(stpcpy(end, "\",dst=\""), dst);
    *end = '"';
    return labels;
}
