/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Every difference between the supported kernels, and the only place for one. */

#ifndef UAC3_COMPAT_H
#define UAC3_COMPAT_H

#include <linux/hrtimer.h>
#include <linux/version.h>

/* sparse does not know it. Linux 6.12 has each of the headers in question. */
#ifndef __has_include
#define __has_include(...) (KERNEL_VERSION(6, 12, 0) <= LINUX_VERSION_CODE)
#endif

#if __has_include("linux/unaligned.h")
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

#if __has_include("linux/hex.h")
#include <linux/hex.h>
#endif

#if __has_include("kunit/visibility.h")
#include <kunit/visibility.h>
#else
#define EXPORT_SYMBOL_IF_KUNIT(...)
#endif

#if KERNEL_VERSION(6, 13, 0) > LINUX_VERSION_CODE
#define UAC3_IMPORT_KUNIT_EXPORTS() MODULE_IMPORT_NS(EXPORTED_FOR_KUNIT_TESTING)
#else
#define UAC3_IMPORT_KUNIT_EXPORTS() MODULE_IMPORT_NS("EXPORTED_FOR_KUNIT_TESTING")
#endif

/* Heads a function that returns a KUnit case's parameter after prev, and names it in desc. */
#if KERNEL_VERSION(6, 18, 0) > LINUX_VERSION_CODE
#define UAC3_KUNIT_GENERATOR(name) const void *(name)(const void *prev, char *desc)
#else
#define UAC3_KUNIT_GENERATOR(name) \
	const void *(name)(struct kunit *test, const void *prev, char *desc)
#endif

#if __has_include("linux/usb/webusb.h")
#define UAC3_HAVE_WEBUSB
#endif

/* Linux 6.1.y gained these in a stable release, of which this is the oldest that was checked. */
#if KERNEL_VERSION(6, 4, 0) <= LINUX_VERSION_CODE || \
	(KERNEL_VERSION(6, 1, 195) <= LINUX_VERSION_CODE && \
	 KERNEL_VERSION(6, 2, 0) > LINUX_VERSION_CODE)
#define uac3_gadget_wakeup_capable(gadget)	((gadget)->wakeup_capable)
#define uac3_gadget_wakeup_armed(gadget)	((gadget)->wakeup_armed)
#define uac3_func_wakeup_arm(function, armed)	((function)->func_wakeup_armed = (armed))
#define uac3_func_wakeup(function)		usb_func_wakeup(function)
#else
#define uac3_gadget_wakeup_capable(gadget)	((void)(gadget), false)
#define uac3_gadget_wakeup_armed(gadget)	((void)(gadget), false)
#define uac3_func_wakeup_arm(function, armed)	((void)(function), (void)(armed))
#define uac3_func_wakeup(function)		((void)(function), -EOPNOTSUPP)
#endif

/* A macro, so that it also serves where a stable kernel has the function. */
#if KERNEL_VERSION(6, 13, 0) > LINUX_VERSION_CODE
static inline void uac3_hrtimer_setup(struct hrtimer *timer,
				      enum hrtimer_restart (*function)(struct hrtimer *),
				      clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}

#define hrtimer_setup uac3_hrtimer_setup
#endif

#endif /* UAC3_COMPAT_H */
