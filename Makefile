# SPDX-License-Identifier: MIT
# `make` builds build/racktree. SANITIZE=1 builds the same targets under build/sanitize with ASan
# and UBSan; WERROR=1 makes warnings errors. Sources are found by folder, so a new file needs no
# edit here. mk/ holds the rules for tests, benchmarks, linters and installation.

VERSION := $(shell sed -n 's/^.define RT_VERSION "\(.*\)"/\1/p' optimizer/racktree.h)
BUILD := build$(if $(SANITIZE),/sanitize)
GENERATED := build/generated

CLANG ?= clang
BPFTOOL ?= $(firstword $(shell command -v bpftool) /usr/sbin/bpftool)
PYTHON ?= /usr/bin/python3
CFLAGS ?= -O2 -g

PACKAGES := libbpf libpcap zlib libzstd jansson libmicrohttpd libcurl libcap libmnl libutf8proc \
	libarchive
# Enumerators serve as named numbers, which clang would warn of as it does in C++.
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wformat=2 -Wstrict-prototypes \
	-Wmissing-prototypes -Wno-enum-float-conversion -Wno-enum-enum-conversion \
	$(if $(WERROR),-Werror)
SANITIZERS := $(if $(SANITIZE),-fsanitize=address -fsanitize=undefined -fno-sanitize-recover=all \
	-fno-omit-frame-pointer -DRACKTREE_COSTLY_CHECKS)
PACKAGE_FLAGS := $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(PACKAGES)))
SOURCE_FLAGS = -std=gnu11 -D_GNU_SOURCE -I. -isystem $(GENERATED) -fopenmp $(WARNINGS) \
	$(PACKAGE_FLAGS)
# The BPF target has no asm/ headers of its own, so it borrows them from where CC looks.
HOST_HEADERS := $(shell $(CC) -E -v -xc /dev/null 2>&1 | grep '^ /usr/include/')
BPF_FLAGS := -target bpf -mcpu=v3 -O2 -g -I. $(addprefix -idirafter ,$(HOST_HEADERS)) \
	-fdebug-prefix-map=$(CURDIR)=. -Wall -Wextra -Wconversion $(if $(WERROR),-Werror)
LIBRARIES := $(shell pkg-config --libs $(PACKAGES)) -lm -pthread
LINK = $(CC) $(CFLAGS) $(SANITIZERS) -fopenmp -Wl,--as-needed $(LDFLAGS)

sources = $(sort $(shell find $(1) -name '$(2)' 2>/dev/null))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))

OPTIMIZER_OBJECTS := $(call objects,$(call sources,optimizer,*.c))
USERSPACE_OBJECTS := $(call objects,$(filter-out userspace/cli/main.c,$(call sources,userspace,*.c)))
SKELETONS := $(patsubst bpf/%.bpf.c,$(GENERATED)/%.skel.h,$(wildcard bpf/*.bpf.c))
ARCHIVES := $(BUILD)/userspace.a $(BUILD)/libracktree.a

.PHONY: all clean
.DELETE_ON_ERROR:
.SECONDARY:

all: $(BUILD)/racktree

$(BUILD)/racktree: $(BUILD)/obj/userspace/cli/main.o $(ARCHIVES)
	$(LINK) -o $@ $^ $(LIBRARIES)

$(BUILD)/libracktree.a: $(OPTIMIZER_OBJECTS)
$(BUILD)/userspace.a: $(USERSPACE_OBJECTS)
$(BUILD)/%.a:
	@rm -f $@
	@$(AR) rcs $@ $^

# The library needs no package, so it cross-builds: make library CC=aarch64-linux-gnu-gcc
$(OPTIMIZER_OBJECTS): PACKAGE_FLAGS :=
# Fused multiply-adds round differently, so a seed would give other trees on other processors.
$(OPTIMIZER_OBJECTS): OBJECT_FLAGS += -fPIC -fvisibility=hidden -fno-semantic-interposition \
	-ffp-contract=off
$(call objects,$(call sources,userspace/sources/live,*.c)): $(SKELETONS)

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(SOURCE_FLAGS) $(CPPFLAGS) $(CFLAGS) $(SANITIZERS) $(OBJECT_FLAGS) -MMD -MP -c -o $@ $<

$(GENERATED)/%.bpf.o: bpf/%.bpf.c $(wildcard bpf/*.h)
	@mkdir -p $(@D)
	$(CLANG) $(BPF_FLAGS) -c -o $@ $<

# Linking through bpftool drops DWARF and keeps BTF, so the embedded object stays small.
$(GENERATED)/%.skel.h: $(GENERATED)/%.bpf.o
	$(BPFTOOL) gen object $(GENERATED)/$*.linked.o $<
	$(BPFTOOL) gen skeleton $(GENERATED)/$*.linked.o name $*_bpf > $@

# Debian installs omp.h for only one clang at a time, and the linters use more than one.
OMP_HEADER := $(GENERATED)/omp/omp.h
OMP_INCLUDE := -idirafter $(dir $(OMP_HEADER))
$(OMP_HEADER):
	@mkdir -p $(@D)
	@$(foreach header,$(wildcard /usr/lib/llvm-*/lib/clang/*/include/omp.h),ln -sf $(header) $@;)

clean:
	rm -rf build

include $(sort $(wildcard mk/*.mk))
-include $(call sources,$(BUILD)/obj,*.d)
