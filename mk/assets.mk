# SPDX-License-Identifier: MIT
# EMBED_TEXT includes files behind the compiler's back, so objects depend on the assets beside them.
$(foreach folder,$(call sources,userspace,assets),\
	$(eval $(call objects,$(wildcard $(dir $(folder))*.c)): $(wildcard $(folder)/*)))
