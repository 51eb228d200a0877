// SPDX-License-Identifier: MIT
#include "userspace/formats/report/page.h"

#include "optimizer/racktree.h"
#include "userspace/base/escape.h"

EMBED_TEXT(page_head, "userspace/formats/report/assets/head.html");
EMBED_TEXT(page_style, "userspace/formats/report/assets/page.css");
EMBED_TEXT(page_common_script, "userspace/formats/report/assets/common.js");

void page_write(FILE *out, const struct page *page)
{
    fprintf(out, "%s<title>", page_head);
    escape_markup(out, page->title);
    fprintf(out, "</title>\n<style>\n%s</style>\n</head>\n<body>\n<main>\n%s", page_style,
            page->body);
    fputs("<footer>racktree " RT_VERSION "</footer>\n</main>\n"
          "<script type=\"application/json\" id=\"data\">",
          out);
    struct json json = {.out = out, .compact = true};
    json_open_object(&json, NULL);
    page->put_data(&json, page->context);
    json_close(&json);
    fprintf(out, "</script>\n<script>\n%s%s</script>\n</body>\n</html>\n", page_common_script,
            page->script);
}
