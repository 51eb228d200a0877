# SPDX-License-Identifier: MIT
# Each tests/fuzz/fuzz_NAME.c is a libFuzzer target, `make fuzz-NAME`, which runs under ASan and UBSan
# for FUZZ_SECONDS. It starts from what seeds() in tests/fuzz/seeds_NAME.py yields. An input that
# fails is kept in build/fuzz/. `make fuzz` runs them all.

FUZZ_SECONDS ?= 5
FUZZERS := $(patsubst tests/fuzz/fuzz_%.c,fuzz-%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ_FLAGS := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -DRACKTREE_COSTLY_CHECKS

# Only the code that reads input is built again; anything else comes from the ordinary archives.
FUZZED_FOLDERS := $(addprefix userspace/,base model formats sources/files)
FUZZED_OBJECTS := $(patsubst %.c,build/fuzz/obj/%.o,$(call sources,$(FUZZED_FOLDERS),*.c))

.PHONY: fuzz $(FUZZERS)

fuzz: $(FUZZERS)

build/fuzz/obj/%.o: %.c | $(OMP_HEADER)
	@mkdir -p $(@D)
	$(CLANG) $(filter-out -fopenmp,$(SOURCE_FLAGS)) -w $(FUZZ_FLAGS) -fsanitize=fuzzer-no-link \
		$(OMP_INCLUDE) -MMD -MP -c -o $@ $<

build/fuzz/fuzzed.a: $(FUZZED_OBJECTS)
	@rm -f $@
	@$(AR) rcs $@ $^

build/fuzz/fuzz_%: build/fuzz/obj/tests/fuzz/fuzz_%.o build/fuzz/fuzzed.a build/userspace.a \
		build/libracktree.a
	$(CLANG) $(FUZZ_FLAGS) -fsanitize=fuzzer -Wl,--as-needed $(LDFLAGS) -o $@ $^ $(LIBRARIES) -lgomp

# libzstd may rightly ask for a window of 2 GB, which is just past libFuzzer's usual limit.
$(FUZZERS): fuzz-%: build/fuzz/fuzz_%
	@$(PYTHON) -m tests.fuzz.write_seeds $* build/fuzz/corpus/$*
	@$< -max_total_time=$(FUZZ_SECONDS) -max_len=8192 -timeout=20 -malloc_limit_mb=4096 \
		-artifact_prefix=build/fuzz/$*- build/fuzz/corpus/$* >build/fuzz/$*.log 2>&1 \
		|| { tail -n 60 build/fuzz/$*.log; exit 1; }
	@echo "$@: $$(grep '^Done' build/fuzz/$*.log)"

-include $(call sources,build/fuzz/obj,*.d)
