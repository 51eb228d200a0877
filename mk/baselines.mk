# SPDX-License-Identifier: MIT
# dp's speed is stated as a ratio to this loop at -O3.
$(call objects,tests/support/plain_dp.c): OBJECT_FLAGS += -O3
