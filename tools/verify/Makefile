# SPDX-License-Identifier: GPL-2.0-or-later

O ?= .
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config

version := $(shell cat ../../VERSION)
flags := -std=gnu11 -D_GNU_SOURCE -DVERSION='"$(version)"' -Wall -Wextra -Wshadow \
	-Wmissing-prototypes $(shell $(PKG_CONFIG) --cflags alsa libusb-1.0)
libraries := $(shell $(PKG_CONFIG) --libs alsa libusb-1.0) -lm

# The other tools may build into $(O) too.
build := $(O)/.uac3-verify
objects := $(patsubst %.c,$(build)/%.o,$(wildcard *.c audio/*.c tests/*.c))

program := $(DESTDIR)$(PREFIX)/bin/uac3-verify
manual := $(DESTDIR)$(PREFIX)/share/man/man1/uac3-verify.1
completion := $(DESTDIR)$(PREFIX)/share/bash-completion/completions/uac3-verify

all: $(O)/uac3-verify

$(O)/uac3-verify: $(objects)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(libraries)

$(build)/%.o: %.c $(wildcard *.h audio/*.h) ../gadget/bridge/echo_frame.h Makefile ../../VERSION
	@mkdir -p $(@D)
	$(CC) $(flags) $(CPPFLAGS) $(CFLAGS) -c -o $@ $<

install: all
	install -D -m 755 $(O)/uac3-verify "$(program)"
	install -D -m 644 uac3-verify.1 "$(manual)"
	install -D -m 644 completion.bash "$(completion)"

uninstall:
	rm -f "$(program)" "$(manual)" "$(completion)"

clean:
	rm -rf $(O)/uac3-verify $(build)

.PHONY: all install uninstall clean
