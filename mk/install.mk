# SPDX-License-Identifier: MIT
# `make install` and `make uninstall`, under $(DESTDIR)$(PREFIX).

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
PKGCONFIGDIR ?= $(LIBDIR)/pkgconfig

# Releases only ever add to the library, so this stays.
SONAME := libracktree.so.0
SHARED_LIBRARY := libracktree.so.$(VERSION)

# The loader finds a library in its own folders only through its cache.
REFRESH_LOADER = if [ -z "$(DESTDIR)" ] && [ -w /etc/ld.so.cache ] && \
	/sbin/ldconfig -vNX 2>/dev/null | cut -d: -f1 | grep -qxF "$(LIBDIR)"; then /sbin/ldconfig; fi

.PHONY: library install install-program install-library uninstall

library: $(BUILD)/libracktree.a $(BUILD)/$(SHARED_LIBRARY)

$(BUILD)/$(SHARED_LIBRARY): $(OPTIMIZER_OBJECTS) optimizer/racktree.map
	$(LINK) -shared -Wl,-soname,$(SONAME) -Wl,--no-undefined -Wl,--no-undefined-version \
		-Wl,--version-script,optimizer/racktree.map -o $@ $(OPTIMIZER_OBJECTS) -lm

install: install-program install-library

install-program: $(BUILD)/racktree
	install -Dm755 -t "$(DESTDIR)$(BINDIR)" $<

install-library: library
	install -Dm644 -t "$(DESTDIR)$(INCLUDEDIR)" optimizer/racktree.h
	install -Dm644 -t "$(DESTDIR)$(INCLUDEDIR)/racktree" optimizer/racktree/*.h
	install -Dm644 -t "$(DESTDIR)$(LIBDIR)" $(BUILD)/libracktree.a $(BUILD)/$(SHARED_LIBRARY)
	ln -sf $(SHARED_LIBRARY) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libracktree.so"
	{ printf '%s\n' "prefix=$(PREFIX)" "libdir=$(LIBDIR)" "includedir=$(INCLUDEDIR)" | sed 's/ /\\ /g'; \
		sed 's/@VERSION@/$(VERSION)/' optimizer/racktree.pc.in; } | \
		install -Dm644 /dev/stdin "$(DESTDIR)$(PKGCONFIGDIR)/racktree.pc"
	@$(REFRESH_LOADER)

uninstall:
	rm -f "$(DESTDIR)$(BINDIR)/racktree" "$(DESTDIR)$(INCLUDEDIR)/racktree.h" \
		"$(DESTDIR)$(PKGCONFIGDIR)/racktree.pc" \
		$(patsubst %,"$(DESTDIR)$(LIBDIR)/%",libracktree.a libracktree.so $(SONAME) $(SHARED_LIBRARY))
	rm -rf "$(DESTDIR)$(INCLUDEDIR)/racktree"
	@$(REFRESH_LOADER)
