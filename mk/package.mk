# SPDX-License-Identifier: MIT
# What `make install` adds for operators, and `make deb`, which leaves build/racktree_*.deb.

DATADIR ?= $(PREFIX)/share
UNITDIR ?= $(PREFIX)/lib/systemd/system
UNITS := racktree-capture.service racktree-watch.service
DEB_FOLDER ?= $(BUILD)/deb

.PHONY: deb install-operations uninstall-operations

install: install-operations
uninstall: uninstall-operations

$(BUILD)/man/racktree.1: $(BUILD)/racktree $(wildcard packaging/man/*)
	packaging/man/build $< $(VERSION) $(@D)

install-operations: $(BUILD)/man/racktree.1
	install -Dm644 -t "$(DESTDIR)$(DATADIR)/man/man1" $(BUILD)/man/*.1
	install -Dm644 packaging/racktree.bash "$(DESTDIR)$(DATADIR)/bash-completion/completions/racktree"
	install -Dm644 -t "$(DESTDIR)$(DATADIR)/racktree" packaging/prometheus/* packaging/grafana/* \
		packaging/systemd/racktree.default
	install -Dm755 -t "$(DESTDIR)$(DATADIR)/racktree" packaging/hooks/rewire-frr
	install -Dm644 -t "$(DESTDIR)$(DATADIR)/doc/racktree" $(wildcard docs/*.*)
	for unit in $(UNITS); do \
		sed 's|@BINDIR@|$(BINDIR)|' packaging/systemd/$$unit.in packaging/systemd/common.conf | \
		install -Dm644 /dev/stdin "$(DESTDIR)$(UNITDIR)/$$unit" || exit; \
	done

uninstall-operations:
	rm -f "$(DESTDIR)$(DATADIR)"/man/man1/racktree.1 "$(DESTDIR)$(DATADIR)"/man/man1/racktree-*.1 \
		"$(DESTDIR)$(DATADIR)/bash-completion/completions/racktree" \
		$(patsubst %,"$(DESTDIR)$(UNITDIR)/%",$(UNITS))
	rm -rf "$(DESTDIR)$(DATADIR)/racktree" "$(DESTDIR)$(DATADIR)/doc/racktree"

deb:
	scripts/install-packages build package
	rm -rf $(DEB_FOLDER)/debian
	$(MAKE) install DESTDIR=$(abspath $(DEB_FOLDER))/debian/racktree PREFIX=/usr \
		LIBDIR=/usr/lib/$$(dpkg-architecture -qDEB_HOST_MULTIARCH) UNITDIR=/lib/systemd/system
	packaging/debian/build $(DEB_FOLDER) $(VERSION)
