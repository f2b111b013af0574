# SPDX-License-Identifier: GPL-2.0-or-later
# The commands for users. What the module is made of is in Kbuild.

KDIR ?= /lib/modules/$(shell uname -r)/build
KERNEL ?= 6.12

# Through the environment and unexpanded, so that any file name survives.
override WAV := $(value WAV)
export WAV

.PHONY: modules clean tools demo check lint soak shell help

modules clean:
	$(MAKE) -C $(KDIR) M=$(CURDIR) $@

tools:
	$(MAKE) -C tools

demo:
	@tests/demo.sh $${WAV:+"$$WAV"}

check:
	@tests/check.sh

lint:
	@tests/lint.sh

soak:
	@tests/run.sh -k $(KERNEL) -t soak

shell:
	@tests/run.sh -k $(KERNEL) -s

help:
	@echo 'make [KDIR=folder]   build usb_f_uac3.ko, by default for the running kernel'
	@echo 'make tools           build uac3-gadget and uac3-verify'
	@echo 'make clean           remove what that built'
	@echo 'make demo [WAV=file] carry audio both ways between a host and the gadget, in QEMU'
	@echo 'make check           lint, KUnit and the end-to-end cases on three kernels'
	@echo 'make lint            the lint part alone'
	@echo 'make soak            the long cases'
	@echo 'make shell           a shell in the test guest'
	@echo 'soak and shell take KERNEL=6.1, 6.12 (the default) or debug.'
