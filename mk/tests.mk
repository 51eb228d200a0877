# SPDX-License-Identifier: MIT
# tests/**/test_*.c are cmocka suites, tests/tools/*.c programs that tests and benchmarks run, and
# tests/support/*.c code that they share. scripts/test runs them.

SUITES := $(patsubst %.c,$(BUILD)/%,$(call sources,tests,test_*.c))
TOOLS := $(patsubst tests/%.c,$(BUILD)/%,$(wildcard tests/tools/*.c))
TEST_ARCHIVES := $(BUILD)/support.a $(ARCHIVES)

.PHONY: suites tools test check

suites: $(SUITES)
tools: $(TOOLS)

test:
	scripts/test

# The quick round: the C suites and the manual's examples, without the sanitizers.
check: all suites
	RACKTREE=$(abspath $(BUILD))/racktree $(PYTHON) -m tests.support.runner $(BUILD)/tests test_docs

$(BUILD)/support.a: $(call objects,$(call sources,tests/support,*.c))

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(TEST_ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(LIBRARIES) -lcmocka

$(BUILD)/tools/%: $(BUILD)/obj/tests/tools/%.o $(TEST_ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(LIBRARIES)

# The demo and the lab send traffic with it, so it must build without cmocka.
$(BUILD)/tools/traffic: $(BUILD)/obj/tests/tools/traffic.o
	@mkdir -p $(@D)
	$(LINK) -o $@ $^

# racktree with its kernel program built by a second clang. Only kernel*.c see the skeleton.
OTHER_CLANG ?= clang-19
OTHER := $(BUILD)/$(OTHER_CLANG)
OTHER_OBJECTS := $(patsubst userspace/sources/live/%.c,$(OTHER)/%.o,\
	$(wildcard userspace/sources/live/kernel*.c))

tools: $(if $(shell command -v $(OTHER_CLANG)),$(OTHER)/racktree)

$(OTHER)/racktree.skel.h: $(wildcard bpf/*)
	@mkdir -p $(@D)
	$(OTHER_CLANG) $(BPF_FLAGS) -c -o $(@D)/racktree.bpf.o bpf/racktree.bpf.c
	$(BPFTOOL) gen object $(@D)/racktree.linked.o $(@D)/racktree.bpf.o
	$(BPFTOOL) gen skeleton $(@D)/racktree.linked.o name racktree_bpf > $@

$(OTHER)/%.o: userspace/sources/live/%.c $(BUILD)/obj/userspace/sources/live/%.o \
		$(OTHER)/racktree.skel.h
	$(CC) -isystem $(OTHER) $(SOURCE_FLAGS) $(CPPFLAGS) $(CFLAGS) $(SANITIZERS) -c -o $@ $<

$(OTHER)/racktree: $(BUILD)/obj/userspace/cli/main.o $(OTHER_OBJECTS) $(ARCHIVES)
	$(LINK) -o $@ $^ $(LIBRARIES)

# It is also built for arm64, where only the library is.
$(BUILD)/obj/tests/tools/seeded_trees.o: PACKAGE_FLAGS :=
$(BUILD)/tools/seeded_trees: $(BUILD)/obj/tests/tools/seeded_trees.o $(BUILD)/libracktree.a
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ -lm
