# SPDX-License-Identifier: MIT
# tests/**/test_*.c are cmocka suites, tests/tools/*.c programs that tests and benchmarks run, and
# tests/support/*.c code that they share. scripts/test runs them.

SUITES := $(patsubst %.c,$(BUILD)/%,$(call sources,tests,test_*.c))
TOOLS := $(patsubst tests/%.c,$(BUILD)/%,$(wildcard tests/tools/*.c))
TEST_ARCHIVES := $(BUILD)/support.a $(ARCHIVES)

.PHONY: suites tools test

suites: $(SUITES)
tools: $(TOOLS)

test:
	scripts/test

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
