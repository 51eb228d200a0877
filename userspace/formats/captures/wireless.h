// SPDX-License-Identifier: MIT
/* 802.11 frames, and the radio headers that monitor mode puts before them. */
#pragma once

#include "userspace/formats/captures/link_type.h"

link_step step_802_11, step_radiotap;

/* Prism or AVS. */
link_step step_prism;
