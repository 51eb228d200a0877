// SPDX-License-Identifier: MIT
#include "userspace/services/metrics/listen_options.h"
#include "userspace/cli/shared_options.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

static bool parse_port(const char *text, uint16_t *port)
{
    size_t digits = strspn(text, "0123456789");
    if (digits == 0 || digits > 5 || text[digits] != '\0')
        return false;
    unsigned long value = strtoul(text, NULL, 10);
    *port = (uint16_t)value;
    return value <= UINT16_MAX;
}

static bool parse_address(const char *text, size_t length, struct prefix *address)
{
    bool bracketed = length >= 2 && text[0] == '[' && text[length - 1] == ']';
    char bare[INET6_ADDRSTRLEN] = "";
    if (length >= sizeof bare)
        return false;
    memcpy(bare, text + bracketed, bracketed ? length - 2 : length);

    uint8_t version = bracketed ? 6 : 4;
    *address = (struct prefix){.version = version, .length = prefix_full_length(version)};
    bool loopback = length == 0 || strcmp(bare, "localhost") == 0;
    return inet_pton(bracketed ? AF_INET6 : AF_INET, loopback ? "127.0.0.1" : bare,
                     address->bytes) == 1;
}

static const char *parse_listen(const struct option_spec *spec, const char *text, void *field)
{
    (void)spec;
    struct listen_options *options = field;
    const char *colon = strrchr(text, ':');
    if (!parse_port(colon ? colon + 1 : text, &options->port) ||
        !parse_address(text, colon ? (size_t)(colon - text) : 0, &options->address))
        return "a port, or an address and a port, such as 9478, 0.0.0.0:9478 or [::]:9478";
    options->given = true;
    return NULL;
}

const struct option_spec listen_option_specs[] = {
    {.name = "listen",
     .value = "ADDR:PORT",
     .help = "serve /metrics and /healthz, and for watch the report at / and /topology.json; a "
             "port alone is on loopback, 0.0.0.0:PORT or "
             "[::]:PORT on every address",
     .parse = parse_listen,
     .heading = METRICS_HEADING},
    {0},
};
