/* cmocka, with the headers that it needs before it. */
#ifndef RACKTREE_SUITE_H
#define RACKTREE_SUITE_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#endif
