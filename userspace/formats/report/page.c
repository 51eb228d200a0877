// SPDX-License-Identifier: MIT
#include "userspace/formats/report/page.h"

#include "optimizer/racktree.h"
#include "userspace/base/escape.h"

EMBED_TEXT(page_head, "userspace/formats/report/assets/head.html");
EMBED_TEXT(page_style, "userspace/formats/report/assets/page.css");
EMBED_TEXT(page_common_script, "userspace/formats/report/assets/common.js");

void page_begin(FILE *out, const char *title)
{
    fprintf(out, "%s<title>", page_head);
    escape_markup(out, title);
    fprintf(out, "</title>\n<style>\n%s</style>\n</head>\n<body>\n<main>\n", page_style);
}

void page_end(FILE *out, const char *const *scripts,
              void (*put_data)(struct json *json, const void *context), const void *context)
{
    fputs("<footer>racktree " RT_VERSION "</footer>\n</main>\n"
          "<script type=\"application/json\" id=\"data\">",
          out);
    struct json json = {.out = out, .compact = true};
    json_open_object(&json, NULL);
    put_data(&json, context);
    json_close(&json);
    fprintf(out, "</script>\n<script>\n%s", page_common_script);
    while (*scripts)
        fputs(*scripts++, out);
    fputs("</script>\n</body>\n</html>\n", out);
}
