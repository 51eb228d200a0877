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
        uint32_t rack = rt_tree_rack(tree, identifier);
        if (rack == rt_tree_root(tree))
            continue;
        fprintf(out, "  %u -- %u [label=\"%s\", penwidth=%.2f%s];\n",
                rt_tree_identifier(tree, rt_tree_parent(tree, rack)), identifier,
                number_grouped(assessment->loads[rack]).text, 1 + 5 * load_share(assessment, rack),
                link_is_new(assessment, rack) ? ", color=\"#0072b2\"" : "");
    }
    for (size_t i = 0; i < assessment->removed_count; i++)
        fprintf(out, "  %u -- %u [style=dashed, color=\"#d55e00\", constraint=false];\n",
                rt_tree_identifier(tree, assessment->removed[i].a),
                rt_tree_identifier(tree, assessment->removed[i].b));
    fputs("}\n", out);
}
