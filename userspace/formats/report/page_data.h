/* What the report page's scripts draw from. Its size follows the racks, not the pairs. */
#ifndef RACKTREE_PAGE_DATA_H
#define RACKTREE_PAGE_DATA_H

#include <stdio.h>

/* `context` is a struct assessment. Racks go by position: their identifier less one. */
void write_page_data(FILE *out, const void *context);

#endif
