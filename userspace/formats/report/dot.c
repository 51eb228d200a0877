// SPDX-License-Identifier: MIT
/* The tree for Graphviz. Nodes go by identifier, so that a rack's name is only ever a label. */
#include "userspace/base/escape.h"
#include "userspace/base/number.h"
#include "userspace/formats/report/formats.h"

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
            fprintf(out, "  %u -- %u [label=\"%s\", penwidth=%.2f%s];\n",
                    rt_tree_identifier(tree, link->ends.a), identifier,
                    number_grouped(link->load).text, 1 + 5 * load_share(assessment, link),
                    link->added ? ", color=\"#0072b2\"" : "");
    }
    for (size_t i = 0; i < assessment->change.removed.count; i++)
        fprintf(out, "  %u -- %u [style=dashed, color=\"#d55e00\", constraint=false];\n",
                rt_tree_identifier(tree, removed_link(assessment, i).a),
                rt_tree_identifier(tree, removed_link(assessment, i).b));
    fputs("}\n", out);
}
