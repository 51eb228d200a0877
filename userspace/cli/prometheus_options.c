// SPDX-License-Identifier: MIT
#include "userspace/base/number.h"
#include "userspace/cli/command.h"
#include "userspace/cli/shared_options.h"

#include "userspace/sources/prometheus/http.h"

#include <string.h>

#define FIELD(name) offsetof(struct prometheus_options, name)

const struct option_spec prometheus_option_specs[] = {
    {"prometheus", "URL",
     "read the fleet's windows from the Prometheus that scrapes its collectors", option_text,
     .offset = FIELD(url), .heading = "Reading a fleet from Prometheus"},
    {"since", "T", "with --prometheus, begin this long ago (optimize: 1h; watch: now)",
     option_duration, .offset = FIELD(since)},
    {"save-windows", "DIR",
     "with --prometheus, also write each window as a demand file, in DIR/exact or DIR/incomplete",
     option_text, .offset = FIELD(save_path)},
    {"prometheus-match", "LABELS", "only the targets with these labels, such as 'site=\"ams\"'",
     option_text, .offset = FIELD(match)},
    {"prometheus-token-file", "FILE", "send the bearer token in this file", option_text,
     .offset = FIELD(token_path)},
    {"prometheus-user", "NAME", "log in as this user", option_text, .offset = FIELD(user)},
    {"prometheus-password-file", "FILE", "with the password in this file", option_text,
     .offset = FIELD(password_path)},
    {"prometheus-header", "HEADER",
     "send this header, such as 'X-Scope-OrgID: tenant', or with @FILE the one in that file; may "
     "be repeated",
     option_text_list, .offset = FIELD(headers)},
    {"prometheus-ca-file", "FILE", "verify the server against these certificates, not the system's",
     option_text, .offset = FIELD(ca_path)},
    {"prometheus-delay", "T", "how long samples may take to arrive, as through remote write",
     option_duration, .offset = FIELD(delay)},
    {"prometheus-timeout", "T", "give up a query, and ask again, after this long", option_duration,
     .offset = FIELD(timeout), .fallback = "130s"},
    {0},
};

int prometheus_options_check(const struct prometheus_options *options)
{
    if (!options->url) {
        if (options->since || options->save_path || options->match || options->token_path ||
            options->user || options->password_path || options->ca_path || options->delay ||
            options->headers.count)
            return usage_error("--since, --save-windows and the --prometheus-* options need "
                               "--prometheus URL");
        return 0;
    }
    if (options->token_path && (options->user || options->password_path))
        return usage_error("give --prometheus-token-file or a user and password, not both");
    if (!options->user != !options->password_path)
        return usage_error("--prometheus-user and --prometheus-password-file go together");
    if (options->timeout < SECOND / 1000)
        return usage_error("--prometheus-timeout must be at least 1ms");

    /* Checked here, because the message of an option's parser would show the value. */
    for (size_t i = 0; i < options->headers.count; i++)
        if (options->headers.items[i][0] != '@' && !http_header_valid(options->headers.items[i]))
            return usage_error(
                "--prometheus-header takes 'Name: value', on one line and in quotes, or @FILE");

    const char *scheme_end = strstr(options->url, "://");
    const char *host = scheme_end ? scheme_end + 3 : options->url;
    if (memchr(host, '@', strcspn(host, "/")))
        return usage_error("a password in the URL shows in every process list: use "
                           "--prometheus-user and --prometheus-password-file");
    if (scheme_end && strncasecmp(options->url, "http://", 7) != 0 &&
        strncasecmp(options->url, "https://", 8) != 0)
        return usage_error("--prometheus %s: expected an http or https URL", options->url);
    return 0;
}
