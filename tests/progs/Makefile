# SPDX-License-Identifier: GPL-2.0-or-later
# The programs that the cases run in the guest: make O=outdir

O ?= .
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config

flags := -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Wshadow -Wmissing-prototypes
steps_packages := alsa libusb-1.0

pattern_sources := pattern.c pattern_check.c pattern_source.c
steps_sources := steps.c steps_alsa.c steps_iso.c steps_layout.c steps_usb.c

all: $(O)/pattern $(O)/steps

$(O)/pattern: $(pattern_sources) pattern.h Makefile | $(O)
	$(CC) $(flags) $(CFLAGS) $(LDFLAGS) -o $@ $(pattern_sources)

$(O)/steps: $(steps_sources) steps.h steps_usb.h Makefile | $(O)
	$(CC) $(flags) $(CFLAGS) $(LDFLAGS) -o $@ $(steps_sources) \
		$$($(PKG_CONFIG) --cflags --libs $(steps_packages))

$(O):
	mkdir -p $@

clean:
	rm -f $(O)/pattern $(O)/steps

.PHONY: all clean
