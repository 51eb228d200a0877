# SPDX-License-Identifier: MIT
# `make lint` checks everything; `make lint FILES="a.c b.py"` only those files.

FILES ?= $(shell find bpf common optimizer userspace tests scripts .ci $(wildcard packaging) -type f \
	-not -name '*.pyc')
LINT_C := $(filter %.c %.h,$(FILES))
LINT_SHELL = $(shell grep -lE '^.!.*\b(ba)?sh$$|^. shellcheck shell=' $(FILES) /dev/null)
# Tests need no type annotations; scripts, benchmarks and the helpers they share do.
LINT_PYTHON = $(filter-out $(call sources,tests,test_*.py),$(filter %.py,$(FILES))) \
	$(shell grep -lE '^.!.*python3$$' $(filter-out %.py,$(FILES)) /dev/null)
LINT_PROGRAM := $(filter optimizer/%.c userspace/%.c,$(FILES))
TIDY := $(addprefix tidy/,$(filter %.c,$(LINT_C)))

.PHONY: lint lint-clang lint-layers lint-format lint-shell lint-python format $(TIDY)

lint: lint-clang lint-layers lint-format lint-shell lint-python $(TIDY)

format:
	$(if $(LINT_C),clang-format -i $(LINT_C))

# `make CC=clang-19` must stay free of warnings too.
lint-clang: | $(SKELETONS) $(OMP_HEADER)
	@$(if $(LINT_PROGRAM),clang-19 -fsyntax-only -Werror $(OMP_INCLUDE) $(SOURCE_FLAGS) $(LINT_PROGRAM))

lint-layers:
	@scripts/check-layers

lint-format:
	@$(if $(LINT_C),clang-format --dry-run --Werror $(LINT_C))

lint-shell:
	@$(if $(LINT_SHELL),shellcheck --external-sources $(LINT_SHELL))

lint-python:
	@$(if $(strip $(LINT_PYTHON)),$(PYTHON) -m mypy --strict --scripts-are-modules \
		--explicit-package-bases --cache-dir build/mypy $(LINT_PYTHON))

$(TIDY): tidy/%: % | $(SKELETONS) $(OMP_HEADER)
	@out=$$(clang-tidy --quiet $< -- $(OMP_INCLUDE) \
		$(if $(filter %.bpf.c,$<),$(BPF_FLAGS),$(SOURCE_FLAGS)) 2>&1) || { echo "$$out"; exit 1; }
