// SPDX-License-Identifier: MIT
#include "userspace/formats/topology/ports_file.h"

#include "userspace/base/memory.h"
#include "userspace/formats/flows/flow_table_shape.h"
#include "userspace/formats/tables/heading.h"
#include "userspace/formats/tables/name.h"
#include "userspace/formats/tables/numeral.h"
#include "userspace/model/wiring.h"

#include <stdlib.h>

enum { RACK, PORTS };

static bool find_headings(const struct record *header, size_t columns[2])
{
    columns[RACK] = heading_find(header, "rack rackname name node device switch", NULL);
    columns[PORTS] =
        heading_find(header, "ports portcount numports numberofports port uplinks degree", NULL);
    return columns[RACK] != NO_COLUMN && columns[PORTS] != NO_COLUMN;
}

static bool is_header(const struct record *record, const void *unused)
{
    (void)unused;
    return find_headings(record, (size_t[2]){0});
}

static int find_columns(struct table *table, size_t columns[2])
{
    const struct sample *sample = &table->sample;
    if (find_headings(&sample->header, columns))
        return 0;
    if (sample_used_columns(sample, columns, 2) != 2)
        return text_failure(&table->text, sample->rows[0].line,
                            "\"%s\" is not a rack and its ports: write rows such as r1,8, or head "
                            "the columns \"rack\" and \"ports\"",
                            excerpt_of_record(&sample->rows[0]).text);
    struct field first = record_field(&sample->rows[0], columns[PORTS]);
    if (sample->row_count > 1 && first.length && !field_is_value(first) &&
        sample_opening(sample) != OPENS_WITH_DATA)
        table_take_header(table);
    return 0;
}

/* A spreadsheet's last row, which would else become a spine. */
static bool is_total(const struct port_list *list, struct field label, uint64_t ports)
{
    if (!label_is_total(label))
        return false;
    for (uint32_t rack = 0; rack < list->racks.count; rack++)
        ports -= list->ports[rack];
    return ports == 0;
}

static int read_row(struct table *table, const size_t columns[2], struct port_list *list,
                    size_t *capacity)
{
    struct name_text storage;
    const char *name = table_check_width(table) < 0
                           ? NULL
                           : name_read(table, record_field(&table->row, columns[RACK]), &storage);
    if (!name)
        return -1;
    if (!*name || !name_is_rack(name))
        return row_failure(table, "no rack can be named \"%s\": remove this row", name);
    struct field field = record_field(&table->row, columns[PORTS]);
    uint64_t ports;
    if (!numeral_is_whole(field, &ports) || ports < 1 || ports > MAX_PORTS)
        return row_failure(table, "%s has \"%s\" ports: give a whole number from 1 to %d%s", name,
                           excerpt_of(field.text).text, MAX_PORTS,
                           field.text[0] == '0' ? ", or leave the rack out with --without" : "");
    if (is_total(list, record_field(&table->row, columns[RACK]), ports))
        return 0;
    uint32_t known = list->racks.count, rack = names_add(&list->racks, name);
    if (rack < known && list->ports[rack] != ports)
        return row_failure(table, "%s has %u ports in an earlier row: keep one of the two", name,
                           list->ports[rack]);
    if (rack >= MAX_RACKS)
        return row_failure(table, "there are more racks than the limit of %d", MAX_RACKS);
    list->ports = grow_array(list->ports, capacity, list->racks.count, sizeof *list->ports);
    list->ports[rack] = (uint32_t)ports;
    return 0;
}

int ports_stream_read(struct stream *stream, struct port_list *list)
{
    static const struct table_kind kind = {.is_header = is_header, .usual_width = 2};
    struct table table;
    size_t columns[2] = {0}, capacity = 0;
    int status = table_open(&table, stream, NULL, &kind);
    if (status == 0 && !table_is_empty(&table))
        status = find_columns(&table, columns);
    while (status == 0 && (status = table_next(&table)) > 0)
        status = read_row(&table, columns, list, &capacity);
    if (status == 0 && list->racks.count == 0)
        status = failure("%s lists no racks: it needs rows such as r1,8", table.text.name);
    table_close(&table);
    return status;
}

int ports_file_read(const char *path, struct port_list *list)
{
    struct stream *stream = stream_open(path);
    int status = stream ? ports_stream_read(stream, list) : -1;
    stream_close(stream);
    return status;
}

void port_list_clear(struct port_list *list)
{
    names_clear(&list->racks);
    free(list->ports);
    *list = (struct port_list){0};
}
