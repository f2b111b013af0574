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

# Every layer below stream/.
driver_patterns := $(addprefix $(driver_source)/,model/* config/* class/* uac3_* u_*)
driver_objects := $(patsubst $(driver_source)/%.c,$(driver_build)/%.o, \
	$(wildcard $(driver_patterns:=.c)))

# kernel.h stands in for all of these, so they only have to exist.
driver_stubs := $(patsubst %,$(driver_build)/linux/%.h,bitmap bitops bits bsearch ctype lockdep \
	log2 math64 minmax nls overflow slab sort spinlock time64)
driver_headers := $(driver_stubs) $(wildcard $(driver_patterns:=.h) $(driver_shim)/*.h \
	$(driver_shim)/linux/usb/*.h) $(driver_shim)/driver.mk
driver_flags := -std=gnu11 -D_GNU_SOURCE -funsigned-char -fno-strict-aliasing \
	-include $(driver_shim)/kernel.h -iquote $(driver_source) -I$(driver_shim) -I$(driver_build)

$(driver_library): $(driver_objects) $(driver_build)/kernel.o
	rm -f $@
	$(AR) rcs $@ $^

$(driver_objects): $(driver_build)/%.o: $(driver_source)/%.c $(driver_headers)
	@mkdir -p $(@D)
	$(CC) $(driver_flags) -Wall -Wno-pointer-sign -Werror=implicit-function-declaration \
		$(CPPFLAGS) $(CFLAGS) -c -o $@ $<

$(driver_build)/kernel.o: $(driver_shim)/kernel.c $(driver_headers)
	$(CC) $(driver_flags) -Wall -Wextra $(CPPFLAGS) $(CFLAGS) -c -o $@ $<

$(driver_stubs):
	@mkdir -p $(@D)
	@touch $@
