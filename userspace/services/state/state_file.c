// SPDX-License-Identifier: MIT
/* The state file: a line with the format, its version and the CRC-32 of the rest; a line of JSON;
 * then the controller's own bytes, which as JSON would be several times larger and slower. */
#include "userspace/base/memory.h"
#include "userspace/base/outfile.h"
#include "userspace/services/state/state_json.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

static const char FORMAT[] = "racktree-watch-state ";
enum { VERSION = 2 };

int state_write(const struct watch_state *state, const char *path)
{
    struct outfile file;
    if (outfile_open(&file, path) != 0)
        return -1;
    struct draft json;
    state_write_json(draft_begin(&json), state);
    char *line = draft_finish(&json);
    void *learned;
    size_t size;
    require_ok(rt_controller_save(state->controller, &learned, &size));

    unsigned long sum = crc32_z(crc32_z(0, (Bytef *)line, json.length), learned, size);
    fprintf(file.stream, "%s%d %08lx\n%s", FORMAT, VERSION, sum, line);
    fwrite(learned, 1, size, file.stream);
    free(line);
    free(learned);
    return outfile_commit(&file);
}

/* With a NUL after the last byte. NULL on a failure. */
static char *read_whole(const char *path, size_t *size)
{
    FILE *in = fopen(path, "re");
    struct stat status;
    char *bytes = NULL;
    if (in && fstat(fileno(in), &status) == 0) {
        bytes = allocate((size_t)status.st_size + 1, 1);
        *size = fread(bytes, 1, (size_t)status.st_size, in);
    }
    if (!bytes || ferror(in)) {
        message_error("%s: cannot read: %s", path, strerror(errno));
        free(bytes);
        bytes = NULL;
    }
    if (in)
        fclose(in);
    return bytes;
}

static int damaged(const char *path, const char *fault)
{
    return failure("%s: the state is damaged (%s) and was left as it is: restore the folder from a "
                   "copy, or start a new one with --current and the last topology.json",
                   path, fault);
}

static rt_status load_controller(const char *bytes, size_t size,
                                 const struct rt_controller_options *options,
                                 struct watch_state *state)
{
    struct rt_build_options build = *options->build;
    struct rt_controller_options with_saved_k = *options;
    build.k = state->k;
    with_saved_k.build = &build;
    rt_status status = rt_controller_load(&with_saved_k, bytes, size, &state->controller);
    if (status == RT_NO_MEMORY)
        out_of_memory();
    return status;
}

static int decode_body(const char *path, const char *body, size_t size, unsigned long version,
                       const struct rt_controller_options *options, struct watch_state *state)
{
    const char *line_end = memchr(body, '\n', size);
    size_t length = line_end ? (size_t)(line_end - body) : 0;
    json_t *json = json_loadb(body, length, 0, NULL);
    const char *fault = NULL;
    if (!json || !state_from_json(json, state))
        fault = "its JSON is not a state's";
    else if (load_controller(body + length + 1, size - length - 1, options, state) != RT_OK ||
             rt_controller_racks(state->controller) != state->racks.count ||
             !state_wirings_from_json(json, version, state))
        fault = "its wirings and demand do not fit its racks";
    json_decref(json);
    return fault ? damaged(path, fault) : 0;
}

static int decode(const char *path, const char *bytes, size_t size,
                  const struct rt_controller_options *options, struct watch_state *state)
{
    if (strncmp(bytes, FORMAT, strlen(FORMAT)) != 0)
        return damaged(path, size ? "it does not begin as a state file does" : "it is empty");
    char *after;
    unsigned long version = strtoul(bytes + strlen(FORMAT), &after, 10);
    if (version > VERSION)
        return failure("%s: the state is of version %lu, and this racktree reads up to %d: upgrade "
                       "racktree, or use another --state folder",
                       path, version, VERSION);
    unsigned long sum = strtoul(after, &after, 16);
    if (version == 0 || *after != '\n')
        return damaged(path, "its first line is broken");
    const char *body = after + 1;
    size -= (size_t)(body - bytes);
    if (crc32_z(0, (const Bytef *)body, size) != sum)
        return damaged(path, "its checksum does not match");
    return decode_body(path, body, size, version, options, state);
}

struct watch_state *state_read(const char *path, const struct rt_controller_options *options)
{
    size_t size = 0;
    char *bytes = read_whole(path, &size);
    if (!bytes)
        return NULL;
    struct watch_state *state = allocate(1, sizeof *state);
    if (decode(path, bytes, size, options, state) != 0) {
        state_free(state);
        state = NULL;
    }
    free(bytes);
    return state;
}
