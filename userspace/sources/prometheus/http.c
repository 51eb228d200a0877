// SPDX-License-Identifier: MIT
#include "userspace/sources/prometheus/http.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/base/output_guard.h"
#include "userspace/base/stop.h"

#include <ctype.h>
#include <curl/curl.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_SECRET_BYTES = 16384, SHORTEST_HIDDEN_SECRET = 6, CONNECT_SECONDS = 10 };

struct http {
    const struct prometheus_options *options;
    CURL *curl;
    struct curl_slist *headers, *secrets; /* of the request being made */
    char *body;
    size_t length, capacity;
    char curl_error[CURL_ERROR_SIZE];
};

static size_t receive(char *data, size_t size, size_t count, void *context)
{
    struct http *http = context;
    size_t bytes = size * count;
    if (http->length + bytes > MAX_REPLY_BYTES)
        return 0;
    http->body = grow_array(http->body, &http->capacity, http->length + bytes + 1, 1);
    memcpy(http->body + http->length, data, bytes);
    http->length += bytes;
    return bytes;
}

static int abort_on_stop(void *context, curl_off_t to_receive, curl_off_t received,
                         curl_off_t to_send, curl_off_t sent)
{
    (void)context, (void)to_receive, (void)received, (void)to_send, (void)sent;
    return stop_requested();
}

/* NULL if `base` is no URL. A query string, which some gateways need, is kept. */
static char *endpoint_of(const char *base)
{
    CURLU *url = curl_url();
    char *path = NULL, *endpoint = NULL;
    if (curl_url_set(url, CURLUPART_URL, base, CURLU_GUESS_SCHEME) == CURLUE_OK &&
        curl_url_get(url, CURLUPART_PATH, &path, 0) == CURLUE_OK) {
        int length = (int)strlen(path);
        while (length > 0 && path[length - 1] == '/')
            length--;
        char *full = format_text("%.*s/api/v1/query", length, path);
        if (curl_url_set(url, CURLUPART_PATH, full, 0) == CURLUE_OK)
            curl_url_get(url, CURLUPART_URL, &endpoint, 0);
        free(full);
    }
    curl_free(path);
    curl_url_cleanup(url);
    return endpoint;
}

/* These files are read by stdio or libcurl, and not as streams. */
static bool any_file_is_output(const struct prometheus_options *options)
{
    const char *paths[] = {options->token_path, options->password_path, options->ca_path};
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        if (paths[i] && output_guard_check(paths[i]) != 0)
            return true;
    for (size_t i = 0; i < options->headers.count; i++)
        if (options->headers.items[i][0] == '@' &&
            output_guard_check(options->headers.items[i] + 1) != 0)
            return true;
    return false;
}

struct http *http_open(const struct prometheus_options *options)
{
    if (any_file_is_output(options))
        return NULL;
    char *endpoint = endpoint_of(options->url);
    if (!endpoint) {
        message_error("%s is not a URL such as http://prometheus:9090", options->url);
        return NULL;
    }
    struct http *http = allocate(1, sizeof *http);
    http->options = options;
    http->body = grow_array(NULL, &http->capacity, 1, 1);
    CURL *curl = http->curl = curl_easy_init();
    if (!curl)
        out_of_memory();

    curl_easy_setopt(curl, CURLOPT_URL, endpoint);
    curl_free(endpoint);
    curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(curl, CURLOPT_USERAGENT, "racktree/" RT_VERSION);
    curl_easy_setopt(curl, CURLOPT_ACCEPT_ENCODING, "");
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, (long)CONNECT_SECONDS);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT_MS, (long)(options->timeout / (SECOND / 1000)));
    curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, http->curl_error);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, receive);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, http);
    curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, abort_on_stop);
    curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    if (options->ca_path) {
        curl_easy_setopt(curl, CURLOPT_CAINFO, options->ca_path);
        curl_easy_setopt(curl, CURLOPT_CAPATH, NULL);
    }
    return http;
}

void http_close(struct http *http)
{
    if (!http)
        return;
    curl_easy_cleanup(http->curl);
    free(http->body);
    free(http);
}

/* Returns NULL, or what is wrong with the file. `secret` has room for MAX_SECRET_BYTES + 1. */
static const char *read_secret(const char *path, char *secret)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return strerror(errno);
    size_t length = fread(secret, 1, MAX_SECRET_BYTES + 1, file);
    int error = ferror(file) ? errno : 0;
    fclose(file);
    if (error)
        return strerror(error);
    if (length > MAX_SECRET_BYTES)
        return "longer than 16 KB, so it is no token or password";

    /* What editors add is no part of the secret. */
    size_t first = length >= 3 && memcmp(secret, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    while (length > first && (secret[length - 1] == '\n' || secret[length - 1] == '\r'))
        length--;
    length -= first;
    memmove(secret, secret + first, length);
    secret[length] = '\0';
    if (length == 0 || strcspn(secret, "\r\n") != length)
        return "expected the secret alone, on one line, in ASCII or UTF-8";
    return NULL;
}

static void append(struct curl_slist **list, const char *text)
{
    *list = curl_slist_append(*list, text);
    if (!*list)
        out_of_memory();
}

static void forget(struct curl_slist **list)
{
    for (struct curl_slist *item = *list; item; item = item->next)
        explicit_bzero(item->data, strlen(item->data));
    curl_slist_free_all(*list);
    *list = NULL;
}

static const char *value_of(const char *header)
{
    const char *value = strchr(header, ':') + 1;
    return value + strspn(value, " \t");
}

bool http_header_valid(const char *text)
{
    size_t name = 0;
    while (isalnum((unsigned char)text[name]) ||
           (text[name] && strchr("!#$%&'*+-.^_`|~", text[name])))
        name++;
    return name > 0 && text[name] == ':' && *value_of(text) && !strpbrk(text, "\r\n");
}

static void use_token(struct http *http, const char *token)
{
    curl_easy_setopt(http->curl, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
    curl_easy_setopt(http->curl, CURLOPT_XOAUTH2_BEARER, token);
    append(&http->secrets, token);
}

static void use_password(struct http *http, const char *password)
{
    curl_easy_setopt(http->curl, CURLOPT_USERNAME, http->options->user);
    curl_easy_setopt(http->curl, CURLOPT_PASSWORD, password);
    append(&http->secrets, password);
}

static void use_header(struct http *http, const char *header)
{
    append(&http->headers, header);
    /* Past a scheme such as "Bearer". */
    const char *value = value_of(header), *space = strrchr(value, ' ');
    append(&http->secrets, space && space[1] ? space + 1 : value);
}

static bool use_file(struct http *http, const char *path, void use(struct http *, const char *),
                     struct http_reply *reply)
{
    char secret[MAX_SECRET_BYTES + 1] = "";
    const char *fault = read_secret(path, secret);
    if (!fault && use == use_header && !http_header_valid(secret))
        fault = "expected a header, such as X-Scope-OrgID: tenant";
    if (fault)
        snprintf(reply->error, sizeof reply->error, "%s: %s", path, fault);
    else
        use(http, secret);
    explicit_bzero(secret, sizeof secret);
    return !fault;
}

/* Reads the files for every request, so that a rotated secret needs no restart. */
static bool set_credentials(struct http *http, struct http_reply *reply)
{
    const struct prometheus_options *options = http->options;
    if ((options->token_path && !use_file(http, options->token_path, use_token, reply)) ||
        (options->password_path && !use_file(http, options->password_path, use_password, reply)))
        return false;
    for (size_t i = 0; i < options->headers.count; i++) {
        const char *header = options->headers.items[i];
        if (header[0] != '@')
            use_header(http, header);
        else if (!use_file(http, header + 1, use_header, reply))
            return false;
    }
    curl_easy_setopt(http->curl, CURLOPT_HTTPHEADER, http->headers);
    return true;
}

/* A refusal is quoted in messages, and some gateways repeat what they were sent. */
static void hide_secrets(const struct http *http, char *text)
{
    for (const struct curl_slist *secret = http->secrets; secret; secret = secret->next) {
        size_t length = strlen(secret->data);
        for (char *at = text; length >= SHORTEST_HIDDEN_SECRET && (at = strstr(at, secret->data));
             at += length)
            memset(at, '*', length);
    }
}

static enum http_outcome explain(const struct http *http, CURLcode code, struct http_reply *reply)
{
    if (code == CURLE_WRITE_ERROR) {
        snprintf(reply->error, sizeof reply->error, "the reply is larger than %d MB",
                 MAX_REPLY_BYTES >> 20);
        return HTTP_OVERSIZED;
    }
    bool untrusted = code == CURLE_PEER_FAILED_VERIFICATION;
    snprintf(reply->error, sizeof reply->error, "%s%s",
             http->curl_error[0] ? http->curl_error : curl_easy_strerror(code),
             untrusted ? ": use the name in its certificate, and --prometheus-ca-file for a "
                         "private authority"
                       : "");
    return untrusted || code == CURLE_SSL_CACERT_BADFILE || code == CURLE_UNSUPPORTED_PROTOCOL
               ? HTTP_UNUSABLE
               : HTTP_UNREACHABLE;
}

static enum http_outcome post(struct http *http, const char *query, const char *time,
                              struct http_reply *reply)
{
    char *escaped = curl_easy_escape(http->curl, query, 0);
    if (!escaped)
        out_of_memory();
    char *form = format_text("query=%s%s%s", escaped, time ? "&time=" : "", time ? time : "");
    curl_free(escaped);
    curl_easy_setopt(http->curl, CURLOPT_POSTFIELDS, form);
    http->length = 0;
    CURLcode code = curl_easy_perform(http->curl);
    free(form);
    if (code != CURLE_OK)
        return explain(http, code, reply);

    http->body[http->length] = '\0';
    reply->body = http->body;
    reply->length = http->length;
    curl_easy_getinfo(http->curl, CURLINFO_RESPONSE_CODE, &reply->status);
    curl_easy_getinfo(http->curl, CURLINFO_REDIRECT_URL, &reply->redirect);
    if (reply->status != 200)
        hide_secrets(http, reply->body);
    return HTTP_ANSWERED;
}

enum http_outcome http_post_query(struct http *http, const char *query, const char *time,
                                  struct http_reply *reply)
{
    *reply = (struct http_reply){0};
    enum http_outcome outcome =
        set_credentials(http, reply) ? post(http, query, time, reply) : HTTP_UNUSABLE;
    forget(&http->headers);
    forget(&http->secrets);
    return outcome;
}
