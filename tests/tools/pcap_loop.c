// SPDX-License-Identifier: MIT
/* The baseline for convert: reads a capture with libpcap and only counts its packets. */
#include <pcap/pcap.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    char error[PCAP_ERRBUF_SIZE] = "usage: pcap_loop FILE";
    pcap_t *pcap = argc == 2 ? pcap_open_offline(argv[1], error) : NULL;
    if (!pcap) {
        fprintf(stderr, "%s\n", error);
        return 1;
    }
    struct pcap_pkthdr *record;
    const u_char *frame;
    unsigned long packets = 0;
    while (pcap_next_ex(pcap, &record, &frame) == 1)
        packets++;
    pcap_close(pcap);
    printf("%lu\n", packets);
    return 0;
}
