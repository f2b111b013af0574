# SPDX-License-Identifier: GPL-2.0-or-later
# The programs that the cases run in the guest: make O=outdir
# A program NAME is made of NAME.c and every NAME_*.c.

O ?= .
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config

flags := -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Wshadow -Wmissing-prototypes
libraries := -Wl,--as-needed $(shell $(PKG_CONFIG) --cflags --libs alsa libusb-1.0) -lm
programs := $(addprefix $(O)/,$(filter-out $(basename $(wildcard *_*.c)),$(basename $(wildcard *.c))))

all: $(programs)

.SECONDEXPANSION:
$(programs): $(O)/%: %.c $$(wildcard $$*_*.c $$**.h) Makefile | $(O)
	$(CC) $(flags) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.c,$^) $(libraries)

$(O):
	mkdir -p $@

clean:
	rm -f $(programs)

.PHONY: all clean
