/* 802.11 frames, and the radio headers that monitor mode puts before them. */
#ifndef RACKTREE_WIRELESS_H
#define RACKTREE_WIRELESS_H

#include "userspace/formats/captures/link_type.h"

link_step step_802_11, step_radiotap;

/* Prism or AVS. */
link_step step_prism;

#endif
