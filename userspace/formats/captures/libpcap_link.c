// SPDX-License-Identifier: MIT
#include "userspace/formats/captures/libpcap_link.h"

#include "userspace/base/memory.h"
#include "userspace/formats/captures/link_type.h"

#include <pcap/pcap.h>
#include <stdlib.h>

struct link_program {
    const struct link_type *link;
    bool big_endian;
    struct bpf_program code;
};

/* Opens `header` as an empty file. Unlike pcap_open_dead, this takes a link type as files number
 * it, and compiles filters for the file's byte order and for any system's address families. */
static pcap_t *open_empty_file(uint8_t header[static 24], uint16_t number, bool big_endian)
{
    uint32_t words[] = {0xa1b2c3d4, big_endian ? 0x20004 : 0x40002, 0, 0, 256 * 1024, number};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        words[i] = big_endian ? htobe32(words[i]) : htole32(words[i]);
    memcpy(header, words, sizeof words);
    char error[PCAP_ERRBUF_SIZE];
    FILE *file = fmemopen(header, sizeof words, "r");
    pcap_t *pcap = file ? pcap_fopen_offline(file, error) : NULL;
    if (!pcap)
        out_of_memory();
    return pcap;
}

struct link_text libpcap_link_name(uint16_t number)
{
    uint8_t header[24];
    pcap_t *pcap = open_empty_file(header, number, false);
    const char *name = pcap_datalink_val_to_name(pcap_datalink(pcap));
    const char *description = pcap_datalink_val_to_description(pcap_datalink(pcap));
    pcap_close(pcap);

    struct link_text result = {"which is unknown"};
    if (name && description)
        snprintf(result.text, sizeof result.text, "%s (%s)", name, description);
    else if (number >= DLT_USER0 && number <= DLT_USER15)
        snprintf(result.text, sizeof result.text, "USER%d (for private use)", number - DLT_USER0);
    return result;
}

static bool compile(const char *expression, uint16_t number, bool big_endian,
                    struct bpf_program *code, struct link_text *reason)
{
    uint8_t header[24];
    pcap_t *pcap = open_empty_file(header, number, big_endian);
    bool compiled = pcap_compile(pcap, code, expression, true, 0) == 0;
    snprintf(reason->text, sizeof reason->text, "%s", compiled ? "" : pcap_geterr(pcap));
    pcap_close(pcap);
    return compiled;
}

bool frame_filter_valid(const char *expression, struct link_text *reason)
{
    /* Between them these have every keyword. Ethernet is last, so that its reason stays. */
    static const uint16_t links[] = {DLT_LINUX_SLL2, DLT_IEEE802_11_RADIO, DLT_PFLOG, DLT_EN10MB};
    for (size_t i = 0; i < COUNT_OF(links); i++) {
        struct bpf_program code;
        if (compile(expression, links[i], false, &code, reason)) {
            pcap_freecode(&code);
            return true;
        }
    }
    return false;
}

static const struct link_program *program_for(struct frame_filter *filter, const char *file,
                                              const struct frame *frame)
{
    for (size_t i = 0; i < filter->program_count; i++)
        if (filter->programs[i].link == frame->link &&
            filter->programs[i].big_endian == frame->big_endian)
            return &filter->programs[i];

    struct link_program program = {.link = frame->link, .big_endian = frame->big_endian};
    struct link_text reason;
    uint16_t number = frame->link->number;
    if (!compile(filter->expression, number, frame->big_endian, &program.code, &reason)) {
        /* Such as `arp` on raw IP: another interface of the file may well match. */
        if (!strstr(reason.text, "rejects all packets")) {
            message_error("%s: --filter '%s' does not fit link type %s: %s", file,
                          filter->expression, libpcap_link_name(number).text, reason.text);
            return NULL;
        }
        program.code = (struct bpf_program){0};
    }
    filter->programs = grow_array(filter->programs, &filter->program_capacity,
                                  filter->program_count + 1, sizeof program);
    filter->programs[filter->program_count] = program;
    return &filter->programs[filter->program_count++];
}

ssize_t frame_filter_apply(struct frame_filter *filter, const char *file, struct frame *frames,
                           size_t count)
{
    ssize_t kept = 0;
    for (const struct frame *frame = frames; frame < frames + count; frame++) {
        const struct link_program *program = program_for(filter, file, frame);
        if (!program)
            return -1;
        struct pcap_pkthdr record = {.caplen = frame->captured.size, .len = frame->length};
        if (program->code.bf_insns &&
            pcap_offline_filter(&program->code, &record, frame->captured.bytes))
            frames[kept++] = *frame;
    }
    return kept;
}

void frame_filter_free(struct frame_filter *filter)
{
    for (size_t i = 0; i < filter->program_count; i++)
        pcap_freecode(&filter->programs[i].code);
    free(filter->programs);
}
