// SPDX-License-Identifier: MIT
/* Files and folders as a source of windows. */
#pragma once

#include "userspace/sources/interface/source.h"

/* It is followed if the request asks for that and names a folder. */
window_source file_source;
