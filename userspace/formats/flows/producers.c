// SPDX-License-Identifier: MIT
#include "userspace/formats/flows/producers.h"

#include "userspace/base/memory.h"

#include <fnmatch.h>
#include <string.h>

/* IPFIX's forwardingStatus: dropped, for each of its reasons. */
#define FORWARDING_DROPPED "128 129 130 131 132 133 134 135 136 137 138 139 140 141 142 143"

/* Long lists are several literals in a row. NOLINTBEGIN(bugprone-suspicious-missing-comma) */
const struct producer plain_table = {
    .name = "a plain table",
    .headings =
        {
            [ROLE_SRC] =
                "srcip sourceip ipsrc srcaddr sourceaddress srcaddress srcipaddr "
                "sourceipaddress sourceipv4address ipv4srcaddr saddr sa sip idorigh srcnet "
                "ipv6src",
            [ROLE_DST] = "dstip destip destinationip ipdst dstaddr destaddr destinationaddress "
                         "dstaddress dstipaddr destinationipaddress destinationipv4address "
                         "ipv4dstaddr daddr da dip idresph dstnet ipv6dst",
            [ROLE_TIME] = "start time timestamp ts starttime timestart timestampstart stime "
                          "firstseen flowstart timeflowstart frametimeepoch frametime "
                          "frametimerelative stampinserted timestamparrival timereceived datetime "
                          "epoch unixtime date",
            [ROLE_END] = "end",
            [ROLE_WEIGHT] = "weight count weights demand",
            [ROLE_FLOWS] = "flows fl flowcount numflows",
            [ROLE_PACKETS] = "packets pkts ipkt pkt inpkts inpackets dpkts packetcount numpackets "
                             "totalpackets totpkts packetdeltacount origpkts",
            [ROLE_BYTES] = "bytes ibyt byt inbytes octets doctets bytecount numbytes totalbytes "
                           "totbytes octetdeltacount origipbytes packetsize packetlength pktsize "
                           "pktlen iplen framelen flowsize sizebytes size length len",
            [ROLE_LAST] = "end endtime timeend timestampend te etime ltime lasttime lastseen last "
                          "flowend flowendtime timeflowend stop stoptime finish finishtime",
            [ROLE_DURATION] = "duration dur td elapsed elapsedtime",
            [ROLE_SAMPLING] = "samplingrate samplerate sampling samplinginterval sampleinterval "
                              "samplingpacketinterval samplerrandominterval samplingratio "
                              "samplingmultiplier samplingfactor samplingprobability meanskipcount",
            [ROLE_EXPORTER] =
                "exporter exporteraddress exporterip exporteripv4address exportername "
                "exporterid sampleraddress sampler peersrcip peeripsrc agent agentip "
                "agentaddress router routerip sensor probe observer observerip "
                "observername observationpointid interfaceid eniid",
            [ROLE_ACTION] = "action verdict disposition decision flowstatus fwaction deviceaction "
                            "eventaction act",
            [ROLE_SRC_IPV6] = "ipv6src ipv6srcaddr sourceipv6address src6addr srcipv6",
            [ROLE_DST_IPV6] = "ipv6dst ipv6dstaddr destinationipv6address dst6addr dstipv6",
            [ROLE_IPV6_PAYLOAD] = "ipv6plen",
            [ROLE_DATE] = "date",
            [ROLE_SIDE] = "reporter flowdirection samplingdirection",
            [ROLE_SRC_PORT] = "srcport sourceport sport sp portsrc l4srcport sourcetransportport "
                              "idorigp",
            [ROLE_DST_PORT] = "dstport destport destinationport dport dp portdst l4dstport "
                              "destinationtransportport idrespp",
            [ROLE_PROTOCOL] =
                "proto protocol pr pro ipproto ipprotocol protocolidentifier l4protocol",
        },
    .directions = "*/reverse* */*reverse */rev* */reply* */*reply */return* *sent/*received "
                  "*sent/*rcvd *sent/*recv sent*/received* sent*/recv* src*/dst* src*/dest* "
                  "source*/destination* *src/*dst s*/d* fwd*/bwd* fwd*/rev* *fwd/*bwd *fwd/*rev "
                  "forward*/reverse* forward*/backward* totfwd*/totbwd* totalfwd*/totalbackward* "
                  "orig*/reply* src2dst*/dst2src* srctodst*/dsttosrc* *srctodst/*dsttosrc "
                  "client*/server* *fromclient/*fromserver c2s*/s2c* *c2s/*s2c request*/response*",
    .both = "bidirectional*",
};
/* NOLINTEND(bugprone-suspicious-missing-comma) */

const struct producer producers[] = {
    {"AWS VPC flow logs", .signs = "srcaddr interfaceid | srcaddr logstatus",
     .implied = "version=2 account-id interface-id=eni-* srcaddr dstaddr srcport dstport protocol "
                "packets bytes start end action log-status"},
    {"Google Cloud VPC flow logs", .signs = "reporter destip", .directions = "*sent/*received"},
    {"Azure flow tuples",
     .implied = "time=[0-9]* srcip dstip srcport dstport protocol=[TU0-9]* "
                "flow-direction=[IO] state=[ABCDE] detail packets-sent bytes-sent packets-received "
                "bytes-received",
     /* A flow's first row has no counts. Security groups mark it in one column, networks in the
      * other. */
     .rules = {{"state", "d", RULE_REJECTED},
               {"state", "b", RULE_NO_FLOW},
               {"detail", "b", RULE_NO_FLOW}}},
    {"Azure Traffic Analytics", .signs = "bytessrctodest | packetssrctodest",
     .headings = {[ROLE_TIME] = "flowstarttime timegenerated", [ROLE_EXPORTER] = "macaddress"},
     .directions = "*srctodest/*desttosrc", .rules = {{"flowstatus", "d", RULE_REJECTED}}},
    {"Zeek", .signs = "idorigh",
     /* orig_bytes is the payload alone, and serves only where orig_ip_bytes was cut away. */
     .directions = "origip*/respip* orig*/resp*", .spare = "origbytes respbytes"},
    {"Suricata's netflow events", .signs = "eventtype netflowpkts !age",
     .headings = {[ROLE_TIME] = "netflowstart",
                  [ROLE_LAST] = "netflowend",
                  [ROLE_PACKETS] = "netflowpkts",
                  [ROLE_BYTES] = "netflowbytes",
                  [ROLE_EXPORTER] = "host"},
     .spare = "flow* stats*", .rules = {{"eventtype", "netflow", RULE_ONLY}}},
    /* Alerts repeat the counts of their flow so far. */
    {"Suricata", .signs = "eventtype flowid | eventtype pktstoserver | eventtype statsuptime",
     .headings =
         {[ROLE_TIME] = "flowstart", [ROLE_EXPORTER] = "host", [ROLE_ACTION] = "flowaction"},
     .directions = "*toserver/*toclient", .spare = "flowbypassed* netflow* stats*",
     .rules = {{"eventtype", "flow", RULE_ONLY}}},
    {"Argus", .signs = "srcaddr totpkts | srcaddr totbytes | srcaddr srcbytes | srcaddr srcpkts",
     .headings = {[ROLE_EXPORTER] = "srcid"}, .both = "tot*", .spare = "*appbytes",
     .rules = {{"proto", "man", RULE_NO_FLOW}}},
    {"SiLK", .signs = "sip dip",
     .headings = {[ROLE_EXPORTER] = "sensor sen", [ROLE_FLOWS] = "records"}},
    /* nfcapd has scaled the counts of sampled flows already. */
    {"nfdump",
     .signs =
         "sa da | firstseen srcaddr | src4addr | src6addr | srcaddr inbytes | srcaddr inpackets",
     .headings = {[ROLE_SRC] = "src4addr",
                  [ROLE_DST] = "dst4addr",
                  [ROLE_TIME] = "first tfirst",
                  [ROLE_LAST] = "last tlast",
                  [ROLE_EXPORTER] = "ra routerip ip4router ip6router",
                  [ROLE_ACTION] = "event evt",
                  [ROLE_SIDE] = "dir direction"},
     .directions = "i*/o* in*/out* */out*", .spare = "count cnt",
     .rules = {{"fwd fwdstatus", FORWARDING_DROPPED, RULE_REJECTED}}, .merges_directions = true},
    {"pmacct", .signs = "eventtype ipsrc | eventtype writerid | peersrcip | srcip stampinserted",
     .rules = {{"eventtype", "purgeinit purgeclose", RULE_NO_FLOW}}},
    {"goflow2 or Akvorado",
     .signs = "sampleraddress | srcaddr timereceivedns | srcaddr timereceived",
     .headings = {[ROLE_TIME] = "timeflowstartns timeflowstart timereceivedns timereceived"},
     .spare = "packetsize", .rules = {{"forwardingstatus", FORWARDING_DROPPED, RULE_REJECTED}}},
    {"nProbe", .signs = "ipv4srcaddr | ipv6srcaddr",
     .headings = {[ROLE_TIME] = "flowstartmilliseconds firstswitched",
                  [ROLE_LAST] = "flowendmilliseconds lastswitched",
                  [ROLE_SIDE] = "direction"},
     .directions = "in*/out*", .spare = "num* longest* shortest* ooo* *secondbytes"},
    /* Each row has the flow's running total beside what is new, and the time of its first row. */
    {"Antrea", .signs = "sourceip flowendseconds | sourceip sourcepodname", .spare = "*totalcount",
     .rules = {{"ingressnetworkpolicyruleaction", "2 3 drop reject", RULE_REJECTED},
               {"egressnetworkpolicyruleaction", "2 3 drop reject", RULE_REJECTED}}},
    {"IPFIX", .signs = "sourceipv4address | sourceipv6address | octetdeltacount | octettotalcount",
     .directions = "*deltacount/reverse*deltacount initiator*/responder* "
                   "*totalcount/reverse*totalcount",
     .spare = "*totalcount post* initiator* responder*",
     .rules = {{"forwardingstatus", FORWARDING_DROPPED, RULE_REJECTED},
               {"firewallevent", "3", RULE_REJECTED}}},
    {"Cilium Hubble", .signs = "ipsource verdict",
     .headings = {[ROLE_SRC] = "ipsource",
                  [ROLE_DST] = "ipdestination",
                  [ROLE_EXPORTER] = "nodename",
                  [ROLE_SIDE] = "traceobservationpoint",
                  [ROLE_SRC_PORT] = "l4tcpsourceport l4udpsourceport",
                  [ROLE_DST_PORT] = "l4tcpdestinationport l4udpdestinationport"},
     .rules = {{"verdict", "traced translated", RULE_NO_FLOW}, {"verdict", "error", RULE_REJECTED}},
     .caveat = "Hubble logs events, not traffic, so each counts as one flow and one packet"},
    {"Palo Alto's traffic log", .signs = "sourceaddress receivetime | sourceaddress generatetime",
     .implied = "domain receive-time serial type=TRAFFIC subtype version generate-time "
                "source-address destination-address nat-source nat-destination rule source-user "
                "destination-user application system source-zone destination-zone inbound outbound "
                "log-action time-logged session repeats source-port destination-port "
                "nat-source-port nat-destination-port flags protocol action bytes bytes-sent "
                "bytes-received packets start-time elapsed-time category padding sequence "
                "action-flags source-country destination-country padding packets-sent "
                "packets-received",
     .headings =
         {[ROLE_LAST] = "generatetime receivetime", [ROLE_EXPORTER] = "serial serialnumber"},
     .both = "*",
     .rules = {{"type", "threat url data wildfire decryption system config userid globalprotect",
                RULE_NO_FLOW},
               {"subtype threatcontenttype", "start", RULE_NO_FLOW}}},
    /* A session is logged when it ends. */
    {"FortiGate's traffic log", .signs = "srcip sentbyte | logid devid | logid vd",
     .headings = {[ROLE_TIME] = NO_HEADING,
                  [ROLE_LAST] = "eventtime itime time",
                  [ROLE_EXPORTER] = "devid devname"},
     .directions = "sent*/rcvd*", .spare = "count *delta",
     .rules = {{"type", "event utm anomaly", RULE_NO_FLOW},
               {"action", "start", RULE_NO_FLOW},
               {"logid", "0000000020 20", RULE_INTERIM}}},
    /* Total Packets is the count before the display filter. */
    {"Wireshark's Conversations", .signs = "addressa addressb",
     .headings = {[ROLE_SRC] = "addressa", [ROLE_DST] = "addressb"},
     .directions = "*a\u2192b/*b\u2192a *a>b/*b>a *a?b/*b?a *ab/*ba", .both = "*",
     .spare = "total*"},
    {"tshark", .signs = "frametimeepoch | framelen | iplen | wscolsource",
     .headings =
         {[ROLE_SRC] = "wscolsource wscoldefsrc", [ROLE_DST] = "wscoldestination wscoldefdst"},
     .spare = "*tcp* *udp*",
     /* -T ek writes an object with the name of an index before each packet. */
     .rules = {{"indexindex", "", RULE_ONLY}}},
    {"sflowtool -l",
     .implied = "type=@(FLOW|CNTR) agent=*[.:]* input output src-mac dst-mac ethertype in-vlan "
                "out-vlan srcip dstip protocol tos ttl srcport dstport tcp-flags frame-size "
                "ip-len sampling-rate",
     .rules = {{"type", "cntr", RULE_NO_FLOW}}, .sampling = SAMPLING_SCALE},
    {0},
};

static bool shows_signs(const char *signs, const struct heading_index *headings)
{
    bool all = signs != NULL;
    for (struct heading_key sign; heading_next(&signs, &sign);) {
        bool banned = *sign.text == '!';
        if (*sign.text == '|' && all)
            break;
        all = *sign.text == '|' ||
              (all &&
               banned == (heading_index_find(headings, sign.text + banned, NULL) == NO_COLUMN));
    }
    return all;
}

const struct producer *producer_of_header(const struct heading_index *headings)
{
    for (const struct producer *producer = producers; producer->name; producer++)
        if (shows_signs(producer->signs, headings))
            return producer;
    return &plain_table;
}

static bool row_fits(const struct record *row, const char *implied)
{
    size_t column = 0;
    for (struct heading_key word; heading_next(&implied, &word); column++) {
        const char *glob = strchr(word.text, '=');
        if (column == row->count ||
            (glob && (row->fields[column].length >= sizeof word.text ||
                      fnmatch(glob + 1, row->fields[column].text, FNM_EXTMATCH))))
            return false;
    }
    return column > 0;
}

static void imply_header(struct table *table, const char *implied)
{
    char *headings = allocate(strlen(implied) + 2, 1), *out = headings;
    for (struct heading_key word; heading_next(&implied, &word); *out++ = ' ')
        out = mempcpy(out, word.text, strcspn(word.text, "="));
    table_imply_header(table, headings);
    free(headings);
}

const struct producer *producer_of_rows(struct table *table)
{
    const struct sample *sample = &table->sample;
    for (size_t r = 0; r < sample->row_count && !sample->header.count; r++)
        for (const struct producer *producer = producers; producer->name; producer++)
            if (row_fits(&sample->rows[r], producer->implied)) {
                imply_header(table, producer->implied);
                return producer;
            }
    return NULL;
}
