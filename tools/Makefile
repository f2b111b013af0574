# SPDX-License-Identifier: GPL-2.0-or-later
# Each folder but shim has a Makefile with these targets too, which takes
# O (an absolute path for the results), DESTDIR and PREFIX.

folders := $(patsubst %/Makefile,%,$(wildcard */Makefile))
targets := all clean install uninstall

$(targets):
	@set -e; for folder in $(folders); do $(MAKE) -C $$folder $@; done

.PHONY: $(targets)
