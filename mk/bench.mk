# SPDX-License-Identifier: MIT
# Each tests/bench/bench_NAME.c or bench_NAME.py is one benchmark, `make bench-NAME`. It prints each
# figure beside its baseline and target, and fails if it misses one. `make bench` runs them all, one
# at a time.

C_BENCHES := $(patsubst tests/bench/bench_%.c,bench-%,$(wildcard tests/bench/bench_*.c))
PYTHON_BENCHES := $(patsubst tests/bench/bench_%.py,bench-%,$(wildcard tests/bench/bench_*.py))
BENCH_PROGRAMS := $(patsubst bench-%,$(BUILD)/tests/bench/bench_%,$(C_BENCHES))

.PHONY: bench bench-programs $(C_BENCHES) $(PYTHON_BENCHES)

bench-programs: $(BENCH_PROGRAMS)

bench:
	scripts/install-packages build test bench
	$(MAKE) all tools bench-programs
	$(MAKE) --no-print-directory -j1 --keep-going $(sort $(C_BENCHES) $(PYTHON_BENCHES))

$(C_BENCHES): bench-%: $(BUILD)/tests/bench/bench_%
	@$<

$(PYTHON_BENCHES): bench-%: all tools
	@$(PYTHON) -m tests.bench.bench_$*
