# SPDX-License-Identifier: GPL-2.0-or-later
# The driver's portable files as a library for user space, built with the CC,
# CPPFLAGS and CFLAGS of the Makefile that includes this one. That sets
# driver_build to a folder of its own, and gets:
#   $(driver_library)  to link with
#   $(driver_flags)    to compile a file that includes the driver's headers
#   $(driver_headers)  for such a file to depend on

driver_shim := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
driver_source := $(driver_shim)/../..
driver_library := $(driver_build)/libuac3.a

driver_files := syntax options spec profile model format layout controls values graph basic \
	custom declare attach writer desc desc_v1 desc_v2 desc_v3 desc_hc decode ctrl quirks fifo
driver_objects := $(driver_files:%=$(driver_build)/uac3_%.o) $(driver_build)/kernel.o

# kernel.h stands in for all of these, so they only have to exist.
driver_stubs := $(patsubst %,$(driver_build)/linux/%.h,bitmap bitops bits ctype lockdep log2 \
	math64 minmax nls overflow slab sort spinlock time64)
driver_headers := $(driver_stubs) $(wildcard $(driver_source)/*.h $(driver_shim)/*.h \
	$(driver_shim)/linux/usb/*.h) $(driver_shim)/driver.mk
driver_flags := -std=gnu11 -D_GNU_SOURCE -funsigned-char -fno-strict-aliasing \
	-include $(driver_shim)/kernel.h -iquote $(driver_source) -I$(driver_shim) -I$(driver_build)

$(driver_library): $(driver_objects)
	rm -f $@
	$(AR) rcs $@ $^

$(driver_build)/uac3_%.o: $(driver_source)/uac3_%.c $(driver_headers)
	$(CC) $(driver_flags) -Wall -Wno-pointer-sign -Werror=implicit-function-declaration \
		$(CPPFLAGS) $(CFLAGS) -c -o $@ $<

$(driver_build)/kernel.o: $(driver_shim)/kernel.c $(driver_headers)
	$(CC) $(driver_flags) -Wall -Wextra $(CPPFLAGS) $(CFLAGS) -c -o $@ $<

$(driver_stubs):
	@mkdir -p $(@D)
	@touch $@
