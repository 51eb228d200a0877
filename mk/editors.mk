# SPDX-License-Identifier: MIT
# `make compile_commands.json` tells clangd and other editors how each source is compiled.

.PHONY: compile_commands.json

compile_commands.json: $(SKELETONS)
	@$(PYTHON) -c 'import json, os, sys; \
		print(json.dumps([{"directory": os.getcwd(), "file": path, \
			"command": sys.argv[1 + path.endswith(".bpf.c")] + " -c " + path} \
			for path in sys.argv[3:]], indent=1))' \
		'$(CC) $(SOURCE_FLAGS)' '$(CLANG) $(BPF_FLAGS)' \
		$(call sources,bpf optimizer userspace tests,*.c) >$@
