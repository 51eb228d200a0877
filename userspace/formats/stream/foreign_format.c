// SPDX-License-Identifier: MIT
#include "userspace/formats/stream/foreign_format.h"

#include "userspace/base/memory.h"

#include <string.h>

struct foreign_format {
    size_t offset;
    const char *magic;
    size_t size;
    const char *what, *cure;
};

#define MAGIC(offset, bytes) (offset), (bytes), sizeof(bytes) - 1

static const char EDITCAP[] = "convert it with `editcap -F pcapng FILE NEW.pcapng`";
static const char SAVE_AS_CSV[] = "save it as CSV";
static const char XLSX[] = "an Excel workbook (xlsx)";
static const char UNPACK[] = "unpack it, and give the folder";

static const struct foreign_format foreign_formats[] = {
    /* A workbook is a zip archive, and any of these may be its first member. */
    {MAGIC(30, "[Content_Types].xml"), XLSX, SAVE_AS_CSV},
    {MAGIC(30, "_rels/.rels"), XLSX, SAVE_AS_CSV},
    {MAGIC(30, "docProps/"), XLSX, SAVE_AS_CSV},
    {MAGIC(30, "xl/"), XLSX, SAVE_AS_CSV},
    {MAGIC(30, "mimetype"), "an OpenDocument spreadsheet", SAVE_AS_CSV},
    {MAGIC(0, "\xd0\xcf\x11\xe0"), "an Excel workbook (xls)", SAVE_AS_CSV},
    {MAGIC(0, "7z\xbc\xaf\x27\x1c"), "a 7-Zip archive", UNPACK},
    {MAGIC(0, "Rar!\x1a\x07"), "a RAR archive", UNPACK},
    {MAGIC(0, "PAR1\x15"), "a Parquet file", SAVE_AS_CSV},
    {MAGIC(0, "SQLite format 3\0"), "an SQLite database", SAVE_AS_CSV},
    {MAGIC(0, "\x93NUMPY"), "a NumPy array", "write it with numpy.savetxt"},
    {MAGIC(0, "%%MatrixMarket"), "a Matrix Market file", "write it with numpy.savetxt"},
    {MAGIC(0, "\x0c\xa5"), "an nfdump file", "export it with `nfdump -r FILE -o csv`"},
    {MAGIC(0, "snoop\0\0\0"), "a snoop capture", EDITCAP},
    {MAGIC(0, "GMBU"), "a Network Monitor capture", EDITCAP},
    {MAGIC(0, "RTSS\x01"), "a Network Monitor capture", EDITCAP},
    {MAGIC(0, "XCP\0"), "a NetXRay capture", EDITCAP},
    {MAGIC(0, "TRSNIFF data"), "a Sniffer capture", EDITCAP},
    {MAGIC(0, "\x7fver"), "an OmniPeek capture", EDITCAP},
    {MAGIC(0, "ObserverPktBuffer"), "an Observer capture", EDITCAP},
    {MAGIC(0, "iptrace "), "an AIX iptrace capture", EDITCAP},
    {MAGIC(0, "btsnoop\0"), "a Bluetooth capture", "capture on an Ethernet or IP interface"},
    {MAGIC(0, "version https://git-lfs"), "a Git LFS pointer", "fetch it with `git lfs pull`"},
};

enum { SNIFFED_BYTES = 64, ZIP_NAME_OFFSET = 30 };

static const struct foreign_format *foreign_format_of(struct stream *stream)
{
    const uint8_t *bytes;
    ssize_t size = stream_peek_soon(stream, SNIFFED_BYTES, &bytes);
    for (size_t i = 0; size >= 0 && i < COUNT_OF(foreign_formats); i++) {
        const struct foreign_format *format = &foreign_formats[i];
        if (format->offset + format->size <= (size_t)size &&
            memcmp(bytes + format->offset, format->magic, format->size) == 0 &&
            (format->offset != ZIP_NAME_OFFSET || memcmp(bytes, "PK", 2) == 0))
            return format;
    }
    return NULL;
}

bool stream_is_foreign(struct stream *stream)
{
    return foreign_format_of(stream) != NULL;
}

int foreign_format_refuse(struct stream *stream)
{
    const struct foreign_format *format = foreign_format_of(stream);
    if (format)
        return failure("%s is %s, which racktree does not read: %s", stream_name(stream),
                       format->what, format->cure);
    return stream_peek(stream, 1, &(const uint8_t *){0}) < 0 ? -1 : 0;
}
