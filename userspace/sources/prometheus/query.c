// SPDX-License-Identifier: MIT
#include "userspace/sources/prometheus/query.h"

#include "userspace/base/memory.h"
#include "userspace/base/stop.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_PAUSE (SECOND / 4)
#define LONGEST_PAUSE (30 * SECOND)
enum { IMPATIENT_ATTEMPTS = 4, QUOTED_BYTES = 160 };

enum verdict {
    VERDICT_ANSWERED,
    VERDICT_TOO_LARGE,
    VERDICT_PASSING,       /* worth asking again */
    VERDICT_MISCONFIGURED, /* passing too, if the same settings have worked before */
    VERDICT_FINAL,
};

struct attempt {
    enum verdict verdict;
    json_t *result; /* if answered */
    char *reason;   /* if not */
};

int client_open(struct client *client, const struct prometheus_options *options, bool patient)
{
    const char *match = options->match ? options->match : "";
    size_t length = strlen(match);
    bool braced = length >= 2 && match[0] == '{' && match[length - 1] == '}';
    *client = (struct client){
        .options = options,
        .http = http_open(options),
        .match = braced ? format_text("%.*s", (int)length - 2, match + 1) : copy_text(match),
        .patient = patient,
    };
    return client->http ? 0 : -1;
}

void client_close(struct client *client)
{
    http_close(client->http);
    free(client->match);
    free(client->last_warning);
}

static const char *text_of(const json_t *value)
{
    return json_is_string(value) ? json_string_value(value) : "";
}

/* A fault that lasts is said once. */
static void warn_once(struct client *client, const char *reason, const char *consequence)
{
    if (client->last_warning && strcmp(client->last_warning, reason) == 0)
        return;
    free(client->last_warning);
    client->last_warning = copy_text(reason);
    message_warning("%s: %s; %s", client->options->url, reason, consequence);
}

static struct attempt judge_refusal(const struct http_reply *reply, const json_t *document)
{
    long status = reply->status;
    const char *error = text_of(json_object_get(document, "error"));
    if (reply->redirect)
        return (struct attempt){VERDICT_MISCONFIGURED,
                                .reason = format_text("HTTP %ld, a redirect to %s: give the "
                                                      "server's own URL",
                                                      status, reply->redirect)};

    enum verdict verdict = VERDICT_MISCONFIGURED;
    const char *cure = "";
    if (strstr(error, "-search.max") && !strstr(error, "Duration") && status < 500) {
        verdict = VERDICT_TOO_LARGE; /* VictoriaMetrics names the flag to raise */
    } else if (status == 413 ||
               (status == 422 && (strstr(error, "too many") || strstr(error, "limit")))) {
        verdict = VERDICT_TOO_LARGE;
        cure = ": raise the server's limit (--query.max-samples)";
    } else if (status >= 500 || status == 408 || status == 422 || status == 429) {
        verdict = VERDICT_PASSING;
    } else if (status == 400 && *error) {
        verdict = VERDICT_FINAL;
        cure = ": check --prometheus-match";
    } else if (status == 401 || status == 403) {
        cure = strstr(reply->body, "org id")
                   ? ": name the tenant with --prometheus-header 'X-Scope-OrgID: NAME'"
                   : ": check --prometheus-token-file, --prometheus-header, or --prometheus-user "
                     "and its password";
    } else if (status == 404 || status == 405) {
        cure = ": give the URL under which Prometheus has /api/v1/query, without that ending";
    }
    size_t line = strcspn(reply->body, "\r\n");
    int shown = *error ? (int)strnlen(error, 1024) : line < QUOTED_BYTES ? (int)line : QUOTED_BYTES;
    return (struct attempt){verdict,
                            .reason = format_text("HTTP %ld%s%.*s%s", status, shown ? ": " : "",
                                                  shown, *error ? error : reply->body, cure)};
}

static struct attempt judge_reply(struct client *client, const struct http_reply *reply)
{
    json_error_t error;
    json_t *document = json_loadb(reply->body, reply->length, 0, &error);
    json_t *result = json_object_get(json_object_get(document, "data"), "result");
    const char *status = text_of(json_object_get(document, "status"));

    struct attempt attempt = {.verdict = VERDICT_ANSWERED};
    if (reply->status != 200 || strcmp(status, "error") == 0) {
        attempt = judge_refusal(reply, document);
    } else if (!document && reply->body[0] == '{') {
        attempt.verdict = VERDICT_PASSING;
        attempt.reason = format_text("a damaged reply: %s", error.text);
    } else if (strcmp(status, "success") != 0 || !json_is_array(result)) {
        attempt.verdict = VERDICT_MISCONFIGURED;
        attempt.reason = copy_text("the reply is not that of Prometheus's query API");
    } else {
        attempt.result = json_incref(result);
        const json_t *first_warning = json_array_get(json_object_get(document, "warnings"), 0);
        if (first_warning) {
            client->partial = true;
            warn_once(client, text_of(first_warning), "its answers may be partial");
        }
    }
    json_decref(document);
    return attempt;
}

static struct attempt ask_once(struct client *client, const char *expression, const char *time)
{
    struct http_reply reply;
    enum http_outcome outcome = http_post_query(client->http, expression, time, &reply);
    if (outcome == HTTP_ANSWERED)
        return judge_reply(client, &reply);
    enum verdict verdict = outcome == HTTP_OVERSIZED     ? VERDICT_TOO_LARGE
                           : outcome == HTTP_UNREACHABLE ? VERDICT_PASSING
                                                         : VERDICT_MISCONFIGURED;
    return (struct attempt){verdict, .reason = copy_text(reply.error)};
}

static bool worth_retrying(const struct client *client, enum verdict verdict, unsigned attempts)
{
    if (verdict == VERDICT_PASSING)
        return client->patient || attempts < IMPATIENT_ATTEMPTS;
    return verdict == VERDICT_MISCONFIGURED && client->patient && client->answered;
}

static json_t *ask(struct client *client, const char *expression, const char *time, bool *too_large)
{
    message_detail("query at %s: %.400s", time ? time : "present", expression);
    int64_t pause = FIRST_PAUSE;
    for (unsigned attempts = 1;; attempts++) {
        struct attempt attempt = ask_once(client, expression, time);
        if (attempt.verdict == VERDICT_ANSWERED) {
            if (attempts > 1 && client->patient)
                message_note("%s answers again", client->options->url);
            client->answered = true;
            return attempt.result;
        }

        bool retry = !stop_requested() && worth_retrying(client, attempt.verdict, attempts);
        if (attempt.verdict == VERDICT_TOO_LARGE && too_large)
            *too_large = true;
        else if (!retry && !stop_requested())
            message_error("%s: %s", client->options->url, attempt.reason);
        else if (retry && client->patient && (attempts == 1 || pause == LONGEST_PAUSE))
            message_warning("%s: %s; asking again", client->options->url, attempt.reason);
        free(attempt.reason);
        if (!retry || stop_wait(pause))
            return NULL;
        pause = 2 * pause < LONGEST_PAUSE ? 2 * pause : LONGEST_PAUSE;
    }
}

json_t *query_series_within_limits(struct client *client, int64_t time, const char *expression,
                                   bool *too_large)
{
    return ask(client, expression, number_seconds(time * MILLISECOND).text, too_large);
}

json_t *query_series(struct client *client, int64_t time, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *expression = NULL;
    int length = vasprintf(&expression, format, arguments);
    va_end(arguments);
    if (length < 0)
        out_of_memory();
    json_t *series = query_series_within_limits(client, time, expression, NULL);
    free(expression);
    return series;
}

struct number_text range_of_at_least(int64_t milliseconds)
{
    struct number_text range;
    snprintf(range.text, sizeof range.text, "%" PRId64 "s",
             milliseconds > 0 ? (milliseconds + 999) / 1000 : 1);
    return range;
}

int query_now(struct client *client, int64_t *now)
{
    json_t *result = ask(client, "vector(time())", NULL, NULL);
    if (!result)
        return -1;
    int64_t time = milliseconds_of(series_sample(json_array_get(result, 0), 0).value);
    json_decref(result);
    if (time <= 0)
        return failure("%s: the server does not say what time it is", client->options->url);
    *now = time - client->options->delay / MILLISECOND;
    return 0;
}

const char *series_label(const json_t *series, const char *name)
{
    return text_of(json_object_get(json_object_get(series, "metric"), name));
}

size_t series_length(const json_t *series)
{
    return json_object_get(series, "value") ? 1
                                            : json_array_size(json_object_get(series, "values"));
}

struct series_sample series_sample(const json_t *series, size_t index)
{
    const json_t *pair = json_object_get(series, "value");
    if (!pair)
        pair = json_array_get(json_object_get(series, "values"), index);
    const char *text = text_of(json_array_get(pair, 1));

    struct series_sample sample = {.time =
                                       milliseconds_of(json_number_value(json_array_get(pair, 0)))};
    if (!number_parse(text, strlen(text), &sample.value) || sample.value < 0)
        sample.value = -1;
    return sample;
}

int64_t milliseconds_of(rt_weight seconds)
{
    /* Any sum of a few such times still fits in int64_t nanoseconds. */
    const int64_t largest = INT64_MAX / SECOND / 2;
    return seconds >= 0 && seconds <= largest ? (int64_t)(seconds * 1000 + 0.5) : -1;
}
