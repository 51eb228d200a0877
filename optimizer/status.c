// SPDX-License-Identifier: MIT
#include "optimizer/racktree.h"

const char *rt_version(void)
{
    return RT_VERSION;
}

const char *rt_status_text(rt_status status)
{
    switch (status) {
    case RT_OK:
        return "success";
    case RT_INVALID:
        return "an argument is invalid";
    case RT_NO_MEMORY:
        return "out of memory";
    case RT_TOO_LARGE:
        return "the problem needs more memory than the limit allows";
    case RT_CANCELLED:
        return "cancelled";
    case RT_NOT_A_TREE:
        return "the links do not form one tree";
    case RT_TOO_MANY_CHILDREN:
        return "a rack has more than k children";
    case RT_NOT_A_SEARCH_TREE:
        return "a subtree's identifiers are not one contiguous run";
    case RT_TOO_FEW_CHANGES:
        return "no tree was found within that many link changes";
    case RT_NOT_CONNECTED:
        return "the links do not connect all the racks";
    case RT_TOO_FEW_PORTS:
        return "the racks have too few ports";
    case RT_CANNOT_KEEP:
        return "the links that must stay do not fit the ports";
    }
    return "unknown status";
}
