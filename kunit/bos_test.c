// SPDX-License-Identifier: GPL-2.0-or-later
/* No request can reach the BOS override once a function has begun to free what it reads. */

#include <kunit/test.h>

#include "../gadget/instance.h"

#define INSTANCES	2

struct fake_ep {
	struct usb_ep ep;
	struct fake *fake;
};

/* A gadget with two microphones in one configuration. */
struct fake {
	struct usb_gadget gadget;
	struct fake_ep eps[INSTANCES];
	struct usb_composite_driver driver;
	struct usb_composite_dev cdev;
	struct usb_configuration config;
	struct usb_function_instance *instances[INSTANCES];
	struct usb_function *functions[INSTANCES];
	unsigned int freed, freed_with_override;
};

static int own_setup(struct usb_gadget *gadget, const struct usb_ctrlrequest *setup)
{
	return -EOPNOTSUPP;
}

static bool has_override(const struct fake *fake)
{
	return fake->driver.gadget_driver.setup != own_setup;
}

static struct usb_request *fake_alloc(struct usb_ep *ep, gfp_t flags)
{
	return kzalloc(sizeof(struct usb_request), flags);
}

/* An unbind frees its requests just before its descriptors. */
static void fake_free(struct usb_ep *ep, struct usb_request *req)
{
	struct fake *fake = container_of(ep, struct fake_ep, ep)->fake;

	fake->freed++;
	fake->freed_with_override += has_override(fake);
	kfree(req);
}

static const struct usb_ep_ops ep_ops = { .alloc_request = fake_alloc, .free_request = fake_free };
static const struct usb_gadget_ops gadget_ops;

static void release_gadget(struct device *dev)
{
}

static void add_microphone(struct kunit *test, struct fake *fake, unsigned int i, bool summary)
{
	static const char *const names[INSTANCES] = { "ep1", "ep2" };
	struct usb_ep *ep = &fake->eps[i].ep;
	struct uac3_options *opts;

	fake->eps[i].fake = fake;
	*ep = (struct usb_ep) {
		.name = names[i],
		.ops = &ep_ops,
		.caps = USB_EP_CAPS(USB_EP_CAPS_TYPE_ISO, USB_EP_CAPS_DIR_IN),
		.maxpacket_limit = 1024,
	};
	list_add_tail(&ep->ep_list, &fake->gadget.ep_list);

	fake->instances[i] = usb_get_function_instance("uac3");
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, fake->instances[i]);
	opts = to_uac3_instance(fake->instances[i])->opts;
	opts->streams[UAC3_OUT].chmask.count = 0;
	opts->interrupt_present = 0;
	opts->bos_summary = summary;
	fake->functions[i] = usb_get_function(fake->instances[i]);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, fake->functions[i]);
	KUNIT_ASSERT_EQ(test, usb_add_function(&fake->config, fake->functions[i]), 0);
}

static struct fake *new_gadget(struct kunit *test)
{
	struct fake *fake = kunit_kzalloc(test, sizeof(*fake), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, fake);
	fake->gadget.name = "fake";
	fake->gadget.ops = &gadget_ops;
	fake->gadget.max_speed = USB_SPEED_FULL;
	fake->gadget.dev.init_name = "uac3-bos-test";
	fake->gadget.dev.release = release_gadget;
	INIT_LIST_HEAD(&fake->gadget.ep_list);
	fake->driver.gadget_driver.setup = own_setup;
	fake->cdev.gadget = &fake->gadget;
	fake->cdev.driver = &fake->driver;
	spin_lock_init(&fake->cdev.lock);
	INIT_LIST_HEAD(&fake->cdev.gstrings);
	fake->config.cdev = &fake->cdev;
	INIT_LIST_HEAD(&fake->config.functions);
	KUNIT_ASSERT_EQ(test, device_register(&fake->gadget.dev), 0);
	return fake;
}

static void remove_gadget(struct fake *fake)
{
	struct usb_gadget_string_container *strings, *next;

	list_for_each_entry_safe(strings, next, &fake->cdev.gstrings, list)
		kfree(strings);
	device_unregister(&fake->gadget.dev);
}

/* The function that unbinds first is not the one that asked for the override. */
static void override_goes_before_any_descriptor(struct kunit *test)
{
	struct fake *fake = new_gadget(test);
	unsigned int i;

	for (i = 0; i < INSTANCES; i++)
		add_microphone(test, fake, i, i == 0);
	KUNIT_EXPECT_TRUE(test, has_override(fake));

	while (i--) {
		usb_remove_function(&fake->config, fake->functions[i]);
		usb_put_function(fake->functions[i]);
		usb_put_function_instance(fake->instances[i]);
	}
	KUNIT_EXPECT_GT(test, fake->freed, 0);
	KUNIT_EXPECT_EQ(test, fake->freed_with_override, 0);
	remove_gadget(fake);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(override_goes_before_any_descriptor),
	{}
};

static struct kunit_suite bos_suite = {
	.name = "uac3_bos",
	.test_cases = cases,
};

kunit_test_suite(bos_suite);
