// SPDX-License-Identifier: MIT
/* The wiring as a still picture: the root on the left, a column for each level of the tree, and
 * arcs for the other links. */
#include "userspace/base/escape.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/formats/report/formats.h"
#include "userspace/formats/report/outline.h"
#include "userspace/formats/report/page.h"

#include <math.h>
#include <stdlib.h>

EMBED_TEXT(picture_style, "userspace/formats/report/assets/picture.css");

enum { MOST_RACKS = 1100, ROW = 28, BOX_HEIGHT = 20, COLUMN_GAP = 56, MARGIN = 16, TOP = 64 };
enum { LETTER = 8, PADDING = 14, FOLD_LABEL = 80, LEAST_WIDTH = 720, WIDEST_ARC = 130 };

struct box {
    bool shown;
    double x, y, width;
};

struct layout {
    struct outline_row *rows;
    uint32_t row_count;
    struct box *boxes; /* by rack */
    double width, height;
};

/* In a monospaced font; characters of three or four bytes are mostly twice as wide. */
static double label_width(const char *name)
{
    unsigned cells = 0;
    for (const unsigned char *at = (const unsigned char *)name; *at; at++)
        cells += *at >= 0xe0 ? 2 : (*at & 0xc0) != 0x80;
    return PADDING + cells * LETTER;
}

static void place_columns(struct layout *layout, const struct assessment *assessment)
{
    /* column[d + 1] is first the widest box of level d, then where level d + 1 begins. */
    double *column = allocate(layout->row_count + 1, sizeof *column);
    uint32_t levels = 0;
    for (uint32_t i = 0; i < layout->row_count; i++) {
        uint32_t rack = layout->rows[i].rack, depth = rt_tree_depth(assessment->tree, rack);
        double width = layout->boxes[rack].width = label_width(assessment->names[rack]);
        column[depth + 1] = width > column[depth + 1] ? width : column[depth + 1];
        levels = depth >= levels ? depth + 1 : levels;
    }
    column[0] = MARGIN;
    for (uint32_t depth = 1; depth <= levels; depth++)
        column[depth] += column[depth - 1] + COLUMN_GAP;
    for (uint32_t i = 0; i < layout->row_count; i++) {
        uint32_t rack = layout->rows[i].rack;
        layout->boxes[rack].x = column[rt_tree_depth(assessment->tree, rack)];
    }
    double width = column[levels] + FOLD_LABEL;
    layout->width = width > LEAST_WIDTH ? width : LEAST_WIDTH;
    free(column);
}

/* Leaves take a row each, and a parent sits midway between its children. */
static void place_rows(struct layout *layout, const struct rt_tree *tree)
{
    layout->height = TOP;
    for (uint32_t i = 0; i < layout->row_count; i++) {
        struct box *box = &layout->boxes[layout->rows[i].rack];
        unsigned count;
        rt_tree_children(tree, layout->rows[i].rack, &count);
        box->shown = true;
        box->y = layout->height;
        if (count == 0 || layout->rows[i].folded)
            layout->height += ROW;
    }
    for (uint32_t i = layout->row_count; i-- > 0;) {
        unsigned count;
        const uint32_t *children = rt_tree_children(tree, layout->rows[i].rack, &count);
        if (count > 0 && !layout->rows[i].folded)
            layout->boxes[layout->rows[i].rack].y =
                (layout->boxes[children[0]].y + layout->boxes[children[count - 1]].y) / 2;
    }
}

static void draw_link(FILE *out, const struct assessment *assessment, const struct box *boxes,
                      uint32_t rack)
{
    const struct box *from = &boxes[rt_tree_parent(assessment->tree, rack)], *to = &boxes[rack];
    double start = from->x + from->width, middle = to->x - COLUMN_GAP / 2.0;
    fprintf(out,
            "<path class=\"link%s\" stroke-width=\"%.2f\" d=\"M%.0f %.0fC%.0f %.0f %.0f %.0f %.0f "
            "%.0f\"><title>%s %s</title></path>\n",
            assessment->above[rack]->added ? " add" : "",
            1 + 9 * load_share(assessment, assessment->above[rack]), start, from->y, middle,
            from->y, middle, to->y, to->x, to->y,
            amount_text(assessment, assessment->above[rack]->load).text, assessment->unit);
}

/* `link` is NULL for one to remove. */
static void draw_arc(FILE *out, const struct assessment *assessment, const struct box *boxes,
                     struct rt_link ends, const struct assessed_link *link)
{
    if (ends.a == RT_NONE || ends.b == RT_NONE || !boxes[ends.a].shown || !boxes[ends.b].shown)
        return;
    const struct box *a = &boxes[ends.a], *b = &boxes[ends.b];
    double ax = a->x + a->width, bx = b->x + b->width;
    double turn = fmax(ax, bx) + fmin(WIDEST_ARC, 24 + fabs(a->y - b->y) / 3);
    fprintf(out, "<path d=\"M%.0f %.0fC%.0f %.0f %.0f %.0f %.0f %.0f\" ", ax, a->y, turn, a->y,
            turn, b->y, bx, b->y);
    if (link)
        fprintf(out,
                "class=\"link shortcut%s\" stroke-width=\"%.2f\"><title>%s %s</title></path>\n",
                link->added ? " add" : "", 1 + 9 * load_share(assessment, link),
                amount_text(assessment, link->load).text, assessment->unit);
    else
        fputs("class=\"link remove\"/>\n", out);
}

static void draw_rack(FILE *out, const struct box *box, const char *name, uint32_t folded)
{
    fprintf(out, "<rect x=\"%.0f\" y=\"%.0f\" width=\"%.0f\" height=\"%d\" rx=\"4\"/>", box->x,
            box->y - BOX_HEIGHT / 2.0, box->width, BOX_HEIGHT);
    fprintf(out, "<text class=\"name\" x=\"%.0f\" y=\"%.0f\">", box->x + box->width / 2,
            box->y + 4);
    escape_markup(out, name);
    fputs("</text>\n", out);
    if (folded)
        fprintf(out, "<text class=\"note\" x=\"%.0f\" y=\"%.0f\">+%s</text>\n",
                box->x + box->width + 6, box->y + 4, number_grouped(folded).text);
}

static void draw_caption(FILE *out, const struct assessment *assessment)
{
    fprintf(out, "<text x=\"%d\" y=\"22\">", MARGIN);
    escape_markup(out, assessment->subject);
    fprintf(out,
            "</text>\n<text class=\"note\" x=\"%d\" y=\"40\">%.3f mean hops. Width is "
            "load.%s%s</text>\n",
            MARGIN, mean_hops(assessment, assessment->report->wiring->cost),
            assessment->bare ? "" : " Arcs are shortcuts.",
            assessment->report->current ? " Blue links are to add, dashed ones to remove." : "");
}

void write_svg(FILE *out, const struct assessment *assessment)
{
    struct layout layout = {.boxes = allocate(rt_tree_racks(assessment->tree), sizeof(struct box))};
    layout.rows = outline_tree(assessment->tree, MOST_RACKS, &layout.row_count);
    place_columns(&layout, assessment);
    place_rows(&layout, assessment->tree);

    fprintf(out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
            "viewBox=\"0 0 %.0f %.0f\">\n<style>\n%s</style>\n"
            "<rect class=\"paper\" width=\"100%%\" height=\"100%%\"/>\n",
            layout.width, layout.height, layout.width, layout.height, picture_style);
    draw_caption(out, assessment);
    for (size_t i = 0; i < assessment->change.removed.count; i++)
        draw_arc(out, assessment, layout.boxes, removed_link(assessment, i), NULL);
    for (size_t i = 0; i < assessment->link_count; i++)
        if (assessment->links[i].shortcut)
            draw_arc(out, assessment, layout.boxes, assessment->links[i].ends,
                     &assessment->links[i]);
    for (uint32_t i = 1; i < layout.row_count; i++)
        draw_link(out, assessment, layout.boxes, layout.rows[i].rack);
    for (uint32_t i = 0; i < layout.row_count; i++) {
        const struct outline_row *row = &layout.rows[i];
        draw_rack(out, &layout.boxes[row->rack], assessment->names[row->rack], row->folded);
    }
    fputs("</svg>\n", out);
    free(layout.rows);
    free(layout.boxes);
}
