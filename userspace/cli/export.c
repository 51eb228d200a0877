// SPDX-License-Identifier: MIT
#include "userspace/apps/export/export.h"
#include "userspace/cli/command.h"

static const char *expected_formats(const char **names)
{
    for (size_t i = 0; export_format_at(i); i++)
        names[i] = export_format_at(i)->name;
    return option_expect_one_of(names);
}

static const char *parse_format(const struct option_spec *spec, const char *text, void *field)
{
    (void)spec;
    const char *names[MOST_CHOICES + 1] = {0};
    expected_formats(names);
    unsigned position = 0;
    const char *expected = option_choice(&(struct option_spec){.choices = names}, text, &position);
    *(const struct export_format **)field = export_format_at(position);
    return expected;
}

static const char *parse_port_name(const struct option_spec *spec, const char *text, void *field)
{
    option_text(spec, text, field);
    return port_name_fault(text);
}

#define AT(field) .offset = offsetof(struct export_settings, field)

static const struct option_spec export_specs[] = {
    {"format", "FORMAT", "netbox, ptm, containerlab, frr or routes", parse_format, AT(format)},
    {"racks", "FILE", "the racks' prefixes, for frr and routes", option_text, AT(racks.racks_path)},
    {"port-name", "NAME", "what port %d is called; swp%d if not given, or eth%d for containerlab",
     parse_port_name, AT(port_name)},
    {"output", "FILE|DIR",
     "write to this file or into this folder, not to stdout; frr needs a folder", option_text,
     AT(path), .letter = 'o'},
    {0},
};

static int run(void *context, char **arguments, size_t count)
{
    const struct export_settings *settings = context;
    if (count != 1)
        return usage_error("export needs one TOPOLOGY: see racktree export --help");
    if (!settings->format)
        return usage_error("export needs --format: %s",
                           expected_formats((const char *[MOST_CHOICES + 1]){0}));
    return export_run(settings, arguments[0]);
}

const struct command export_command = {
    .name = "export",
    .arguments = "TOPOLOGY --format FORMAT",
    .summary = "write a wiring as cables, a lab, router configurations or routes",
    .description =
        "Writes a topology or a list of links for another tool: cables to import into\n"
        "NetBox, the cabling check (PTM) of Cumulus Linux, a lab for containerlab, a BGP\n"
        "configuration of FRR for each rack, or a table of every rack's routes.\n",
    .examples = "  racktree export topology.json --format netbox -o cables.csv\n"
                "  racktree export topology.json --format frr --racks racks.csv -o frr/\n",
    .options = (const struct option_group[]){{export_specs, 0}, {0}},
    .settings_size = sizeof(struct export_settings),
    .run = run,
};
