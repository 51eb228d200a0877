// SPDX-License-Identifier: MIT
/* The wiring for Graphviz. Nodes go by identifier, so that a rack's name is only ever a label. */
#include "userspace/base/escape.h"
#include "userspace/base/number.h"
#include "userspace/formats/report/formats.h"

/* Only the tree's links rank the racks, so that it keeps its shape. */
static void write_link(FILE *out, const struct assessment *assessment,
                       const struct assessed_link *link)
{
    fprintf(out, "  %u -- %u [label=\"%s\", penwidth=%.2f%s%s];\n",
            rt_tree_identifier(assessment->tree, link->ends.a),
            rt_tree_identifier(assessment->tree, link->ends.b),
            amount_text(assessment, link->load).text, 1 + 5 * load_share(assessment, link),
            link->added      ? ", color=\"#0072b2\""
            : link->shortcut ? ", color=\"#009e73\""
                             : "",
            link->shortcut ? ", class=shortcut, style=dotted, constraint=false" : "");
}

void write_dot(FILE *out, const struct assessment *assessment)
{
    const struct rt_tree *tree = assessment->tree;
    fputs("graph racktree {\n  ordering=out;\n  node [shape=box, style=rounded];\n", out);
    for (uint32_t identifier = 1; identifier <= rt_tree_racks(tree); identifier++) {
        fprintf(out, "  %u [label=", identifier);
        escape_dot(out, assessment->names[rt_tree_rack(tree, identifier)]);
        fputs("];\n", out);
    }
    for (uint32_t identifier = 1; identifier <= rt_tree_racks(tree); identifier++) {
        const struct assessed_link *link = assessment->above[rt_tree_rack(tree, identifier)];
        if (link)
            write_link(out, assessment, link);
    }
    for (size_t i = 0; i < assessment->link_count; i++)
        if (assessment->links[i].shortcut)
            write_link(out, assessment, &assessment->links[i]);
    for (size_t i = 0; i < assessment->change.removed.count; i++) {
        struct rt_link link = removed_link(assessment, i);
        if (link.a != RT_NONE && link.b != RT_NONE)
            fprintf(out, "  %u -- %u [style=dashed, color=\"#d55e00\", constraint=false];\n",
                    rt_tree_identifier(tree, link.a), rt_tree_identifier(tree, link.b));
    }
    fputs("}\n", out);
}
