# SPDX-License-Identifier: GPL-2.0-or-later
# Programs to read and copy from. They are built and tested, but not installed.

O ?= .
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config

all: $(O)/follow-controls

$(O)/follow-controls: follow-controls.c Makefile
	$(CC) -std=gnu11 -D_GNU_SOURCE -Wall -Wextra $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $< \
		$$($(PKG_CONFIG) --cflags --libs alsa)

clean:
	rm -f $(O)/follow-controls

install uninstall:

.PHONY: all clean install uninstall
