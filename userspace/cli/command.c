// SPDX-License-Identifier: MIT
/* Runs a command from its tables of options. */
#include "userspace/cli/command.h"

#include "userspace/base/memory.h"
#include "userspace/base/output_guard.h"
#include "userspace/base/suggest.h"
#include "userspace/cli/help.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_LONG_CODE = 256 };

struct general_options {
    bool help, verbose, quiet;
};

static const struct option_spec general_specs[] = {
    {"quiet", NULL, "print only warnings and errors on stderr", option_flag,
     offsetof(struct general_options, quiet), .letter = 'q'},
    {"verbose", NULL, "print more on stderr", option_flag,
     offsetof(struct general_options, verbose), .letter = 'v'},
    {"help", NULL, "show this help", option_flag, offsetof(struct general_options, help),
     .letter = 'h'},
    {0},
};

/* An option, and the struct that it fills. */
struct bound_option {
    const struct option_spec *spec;
    char *base;
    int code; /* as getopt_long returns it */
};

struct parser {
    const struct command *command;
    struct bound_option options[MOST_OPTIONS];
    size_t count, long_count;
    struct option long_options[MOST_OPTIONS + 1];
    char letters[2 * MOST_OPTIONS + 2];
};

static void bind_options(struct parser *parser, const struct option_spec *specs, void *base)
{
    for (const struct option_spec *spec = specs; spec->parse; spec++) {
        assert(parser->count < MOST_OPTIONS);
        int code = spec->letter ? spec->letter : FIRST_LONG_CODE + (int)parser->count;
        parser->options[parser->count++] = (struct bound_option){spec, base, code};
        if (spec->name)
            parser->long_options[parser->long_count++] = (struct option){
                spec->name, spec->value ? required_argument : no_argument, NULL, code};
        if (spec->letter) {
            char *end = parser->letters + strlen(parser->letters);
            end[0] = spec->letter;
            end[1] = spec->value ? ':' : '\0';
        }
        if (spec->fallback)
            spec->parse(spec, spec->fallback, (char *)base + spec->offset);
    }
}

static int apply_option(const struct bound_option *option, const char *text)
{
    const struct option_spec *spec = option->spec;
    if (spec->given_offset)
        *(bool *)(option->base + spec->given_offset) = true;
    const char *expected = spec->parse(spec, text, option->base + spec->offset);
    if (!expected)
        return 0;
    if (spec->name && spec->name[1] != '\0')
        return usage_error("--%s %s: expected %s", spec->name, text, expected);
    return usage_error("-%c %s: expected %s", spec->letter, text, expected);
}

static int wrong_option(const struct parser *parser, int code, const char *word)
{
    const char *name = parser->command->name;
    if (code == ':')
        return usage_error("%s needs a value: see racktree %s --help", word, name);
    if (optopt > 0 && optopt < FIRST_LONG_CODE && !strchr(parser->letters + 1, optopt))
        return usage_error("%s has no option -%c: see racktree %s --help", name, optopt, name);
    char *typed = copy_text(word + strspn(word, "-"));
    typed[strcspn(typed, "=")] = '\0';
    struct suggestion suggestion = {.typed = typed};
    for (size_t i = 0; i < parser->long_count; i++)
        suggestion_offer(&suggestion, parser->long_options[i].name);
    message_error("%s has no option %s: see racktree %s --help%s", name, word, name,
                  suggestion_text(&suggestion, "--").text);
    free(typed);
    return EXIT_USAGE;
}

static int parse_options(const struct parser *parser, int argc, char **argv)
{
    optind = 0;
    for (int code;
         (code = getopt_long(argc, argv, parser->letters, parser->long_options, NULL)) != -1;) {
        size_t i = 0;
        while (i < parser->count && parser->options[i].code != code)
            i++;
        int status = i < parser->count ? apply_option(&parser->options[i], optarg)
                                       : wrong_option(parser, code, argv[optind - 1]);
        if (status != 0)
            return status;
    }
    return 0;
}

static const char *text_given(const struct parser *parser, const char *name)
{
    for (const struct bound_option *option = parser->options;
         option < parser->options + parser->count; option++)
        if (option->spec->name && strcmp(option->spec->name, name) == 0)
            return *(const char **)(option->base + option->spec->offset);
    return NULL;
}

int command_main(const struct command *command, int argc, char **argv)
{
    char *settings = allocate(1, command->settings_size + 1);
    struct general_options general = {0};
    /* The colon makes getopt tell a missing value from an unknown option, and print neither. */
    struct parser parser = {.command = command, .letters = ":"};
    for (const struct option_group *group = command->options; group && group->specs; group++)
        bind_options(&parser, group->specs, settings + group->offset);
    bind_options(&parser, general_specs, &general);

    int status = parse_options(&parser, argc, argv);
    if (status == 0 && general.help) {
        print_help(command, general_specs);
    } else if (status == 0) {
        if (general.verbose || general.quiet)
            message_set_verbosity(general.verbose ? VERBOSITY_VERBOSE : VERBOSITY_QUIET);
        output_guard_add(text_given(&parser, "output"));
        output_guard_exempt(text_given(&parser, "current"));
        status = command->run(settings, argv + optind, (size_t)(argc - optind));
    }
    free(settings);
    return status < 0 ? EXIT_FAILURE : status;
}
