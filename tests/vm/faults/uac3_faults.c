// SPDX-License-Identifier: GPL-2.0-or-later
/* Commits a bug when loaded, to show that the test harness notices. */

#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/slab.h>
#include <linux/string.h>

static char *fault = "";
module_param(fault, charp, 0);
MODULE_PARM_DESC(fault, "warn, overflow, deadlock or leak");

static DEFINE_MUTEX(first);
static DEFINE_MUTEX(second);

static void overflow(void)
{
	char *block = kzalloc(24, GFP_KERNEL);

	if (!block)
		return;
	OPTIMIZER_HIDE_VAR(block);
	pr_info("beyond the end: %d\n", block[24]);
	kfree(block);
}

static void lock_both(struct mutex *outer, struct mutex *inner)
{
	mutex_lock(outer);
	mutex_lock(inner);
	mutex_unlock(inner);
	mutex_unlock(outer);
}

/* Several blocks, because a stale pointer on some stack can hide one. */
static void leak(void)
{
	int i;

	for (i = 0; i < 8; i++) {
		void *block = kzalloc(200, GFP_KERNEL);

		barrier_data(block);
	}
}

static int __init faults_init(void)
{
	if (!strcmp(fault, "warn")) {
		WARN_ON(1);
	} else if (!strcmp(fault, "overflow")) {
		overflow();
	} else if (!strcmp(fault, "deadlock")) {
		lock_both(&first, &second);
		lock_both(&second, &first);
	} else if (!strcmp(fault, "leak")) {
		leak();
	} else {
		return -EINVAL;
	}
	return 0;
}
module_init(faults_init);

/* Without this the module could not be unloaded for the next fault. */
static void __exit faults_exit(void)
{
}
module_exit(faults_exit);

MODULE_DESCRIPTION("Deliberate bugs for the test harness to find");
MODULE_LICENSE("GPL");
