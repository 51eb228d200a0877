# SPDX-License-Identifier: MIT
# `make reproduce` measures what the paper measured and rewrites docs/reproduction.md. It fails if
# a figure is outside its bound.

.PHONY: reproduce

reproduce: all $(BUILD)/tools/all_to_all
	$(PYTHON) -B -m scripts.reproduce.main docs/reproduction.md
