// SPDX-License-Identifier: GPL-2.0-or-later
/* All suites link into one module. Each registers itself with kunit_test_suite(). */

#include <linux/module.h>

#include "../compat.h"

UAC3_IMPORT_KUNIT_EXPORTS();
MODULE_DESCRIPTION("KUnit tests for the USB Audio Class 3.0 gadget function");
MODULE_LICENSE("GPL");
