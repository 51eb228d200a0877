// SPDX-License-Identifier: MIT
/* The steps of a rewiring, for programs and for people. */
#pragma once

#include "userspace/base/json.h"
#include "userspace/model/rewiring.h"

/* The member "steps", and "stages" if the rewiring is priced. Where no safe order was found,
 * "steps" is null and "missing_ports" says why. */
void steps_put_json(struct json *json, const struct rewiring *rewiring);

/* A numbered list in groups, cut short after `most` steps; or the ports to add. */
void steps_write_text(FILE *out, const struct rewiring *rewiring, size_t most);

/* "no safe order was found ...: add a port to r3", to be freed. There must be a missing port. */
char *steps_missing_ports(const struct rewiring *rewiring);
