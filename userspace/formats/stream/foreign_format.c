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
static const char UNPACK[] = "unpack it, and give the folder";

static const struct foreign_format foreign_formats[] = {
    {MAGIC(0, "\xfd\x37zXZ\0"), "compressed with xz", "pipe it in: `xz -dc FILE | racktree ... -`"},
    {MAGIC(4, "1AY&SY"), "compressed with bzip2", "pipe it in: `bzip2 -dc FILE | racktree ... -`"},
    {MAGIC(0, "\x04\x22\x4d\x18"), "compressed with lz4",
     "pipe it in: `lz4 -dc FILE | racktree ... -`"},
    {MAGIC(30, "[Content_Types].xml"), "an Excel workbook (xlsx)", SAVE_AS_CSV},
    {MAGIC(30, "mimetype"), "an OpenDocument spreadsheet", SAVE_AS_CSV},
    {MAGIC(0, "PK\x03\x04"), "a zip archive or an Excel workbook (xlsx)",
     "unpack it, or save it as CSV"},
    {MAGIC(0, "\xd0\xcf\x11\xe0"), "an Excel workbook (xls)", SAVE_AS_CSV},
    {MAGIC(0, "7z\xbc\xaf\x27\x1c"), "a 7-Zip archive", UNPACK},
    {MAGIC(0, "Rar!\x1a\x07"), "a RAR archive", UNPACK},
    {MAGIC(257, "ustar\0"), "a tar archive", UNPACK},
    {MAGIC(257, "ustar  \0"), "a tar archive", UNPACK},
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

enum { SNIFFED_BYTES = 265 };

int foreign_format_refuse(struct stream *stream)
{
    const uint8_t *bytes;
    ssize_t size = stream_peek(stream, SNIFFED_BYTES, &bytes);
    for (size_t i = 0; size >= 0 && i < COUNT_OF(foreign_formats); i++) {
        const struct foreign_format *format = &foreign_formats[i];
        if (format->offset + format->size <= (size_t)size &&
            memcmp(bytes + format->offset, format->magic, format->size) == 0)
            return failure("%s is %s, which racktree does not read: %s", stream_name(stream),
                           format->what, format->cure);
    }
    return size < 0 ? -1 : 0;
}
