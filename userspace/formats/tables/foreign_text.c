// SPDX-License-Identifier: MIT
#include "userspace/formats/tables/foreign_text.h"

#include "userspace/base/memory.h"

#include <regex.h>
#include <string.h>

#define LINE "(^|\n)"

static const struct {
    const char *word;    /* must be there, which spares most files the pattern */
    const char *pattern; /* over the opening, as take_opening gives it */
    const char *what, *cure;
} kinds[] = {
    {"<", "^<([?]xml|!--|!DOCTYPE|[a-z][a-z0-9:_-]*(>(<|\n|$)| [a-z:]+=))", "XML",
     "write its pairs as rows of src,dst,weight; for a TOTEM matrix, `xmlstarlet sel -t -m //dst "
     "-v "
     "'concat(../@id,\",\",@id,\",\",.)' -n FILE` does that, and SNDlib has a native format"},
    {" src=", LINE "[^\n]* src=[^ ]+ dst=[^\n]* src=[^ ]+ dst=", "the output of conntrack",
     "tell its two directions apart with `sed 's/ src=/ reply_src=/2; s/ packets=/ "
     "reply_packets=/2; s/ bytes=/ reply_bytes=/2'`; of events, keep only those of -e DESTROY"},
    {":", LINE "[0-9]+ [0-9]+\n[0-9]+( [0-9]+){4,}( [0-9]+:[0-9.]+)+(\n|$)", "a coflow trace",
     "share what each reducer gets among its mappers with `awk 'NR > 1 { for (r = $3 + 5; r <= NF; "
     "r++) for (m = 4; m < $3 + 4; m++) { split($r, x, \":\"); print $m, x[1], x[2] / $3 } }'`"},
    {"ame=", LINE "(Switch|Block)Name=", "Slurm's topology.conf",
     "write a row from,to for each switch and each of its Switches, which `scontrol show "
     "hostnames` "
     "spells out"},
    {"graph", LINE "(strict )?(di)?graph( [^\n,;{]*)?\n?[{]", "a Graphviz DOT file",
     "list its links with `gvpr 'E { printf(\"%s,%s\\n\", tail.label, head.label) }' FILE`, or "
     "with "
     ".name where nodes have no labels; racktree writes a topology with --format json"},
    {"graph", LINE "graph[ \n][[]", "a graph in GML",
     "list its links with `gml2gv FILE | gvpr 'E { printf(\"%s,%s\\n\", tail.name, head.name) }'`"},
    {"flowTuples", "\"flowTuples\" ?:", "an Azure flow log",
     "take out its rows with `jq -r '.. | .flowTuples? // empty | .[]'`"},
    {"Src IP Addr", LINE "[^\n,]* Src IP Addr(:Port)? Dst IP Addr", "nfdump's output for people",
     "run nfdump with -o csv"},
    {"Sport Dir", LINE "StartTime [^\n,]*Sport Dir DstAddr", "Argus's output for people",
     "run ra with -n -u -c ,"},
    {"startDatagram", LINE "startDatagram ", "sflowtool's long output", "run sflowtool with -l"},
    {"Conversations", " Conversations\nFilter:", "tshark's table of conversations",
     "give racktree the capture itself"},
    {" > ", LINE "[0-9][-0-9:. ]+ ([^ ]+ (In|Out) )?IP6? [^ ]+ > [^ ]+:", "tcpdump's text output",
     "give racktree the capture itself, which tcpdump -w writes"},
};

/* The start of the text without comments and blank lines, with \n after each line, and with one
 * space for any run of blanks inside it. */
static void take_opening(const char *at, char *opening, size_t size)
{
    char *out = opening, *end = opening + size - 1;
    while (*at && out < end) {
        bool line_start = out == opening || out[-1] == '\n';
        size_t blanks = (uint8_t)*at > ' ' ? 0 : strspn(at, line_start ? " \t\r\n" : " \t");
        at += blanks;
        if (line_start && (*at == '#' || strncmp(at, "//", 2) == 0 || strncmp(at, "```", 3) == 0))
            at += strcspn(at, "\r\n");
        else if (*at == '\r' || *at == '\n')
            *out++ = '\n';
        else if (blanks && !line_start && *at)
            *out++ = ' ';
        else if (*at)
            *out++ = *at++;
    }
    *out = '\0';
}

int foreign_text_refuse(const struct text *text)
{
    char opening[2048];
    take_opening(text->at, opening, sizeof opening);
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (!strstr(opening, kinds[i].word))
            continue;
        regex_t pattern;
        if (regcomp(&pattern, kinds[i].pattern, REG_EXTENDED | REG_ICASE | REG_NOSUB) != 0)
            out_of_memory();
        bool matches = regexec(&pattern, opening, 0, NULL, 0) == 0;
        regfree(&pattern);
        if (matches)
            return failure("%s is %s, which racktree does not read: %s", text->name, kinds[i].what,
                           kinds[i].cure);
    }
    return 0;
}
