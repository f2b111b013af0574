/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Every use of libcomposite's private state, and of the controller's operations,
 * is here or in composite.c. Each stands for an interface that the kernel lacks,
 * and is to be checked against a new kernel.
 */

#ifndef UAC3_GADGET_COMPOSITE_H
#define UAC3_GADGET_COMPOSITE_H

#include <linux/usb/composite.h>

#define UAC3_STRING_DESC_SIZE		256
#define UAC3_MAX_LISTED_CONFIGS		32

typedef int (*uac3_gadget_setup_t)(struct usb_gadget *gadget, const struct usb_ctrlrequest *setup);

enum usb_device_speed uac3_composite_max_speed(struct usb_composite_dev *cdev);
int uac3_composite_ep0_queue(struct usb_composite_dev *cdev, const struct usb_ctrlrequest *setup,
			     unsigned int length);
void *uac3_composite_ep0_done(struct usb_ep *ep0, struct usb_request *req);
bool uac3_composite_ep0_is_busy(struct usb_gadget *gadget);
bool uac3_composite_get_string(struct usb_composite_dev *cdev, u8 index, u8 *buf);

/*
 * The lock under which libcomposite calls set_alt and disable. An endpoint passes
 * between the functions of different configurations, so a work item that restarts
 * one must exclude all of theirs, which a lock of this driver's could not.
 */
static inline spinlock_t *uac3_composite_ep_lock(struct usb_composite_dev *cdev)
{
	return &cdev->lock;
}

/*
 * The functions of @config that are bound or being bound; for use in bind. Nothing
 * else tells how much of the FIFOs and of ep0's buffer they have taken.
 */
#define uac3_composite_for_each_function(function, config) \
	list_for_each_entry(function, &(config)->functions, list)

/* The rest is for bos_override.c: a function has no say in the device's descriptors. */

int uac3_composite_ep0_reply(struct usb_composite_dev *cdev, const struct usb_ctrlrequest *setup,
			     unsigned int length);
unsigned int uac3_composite_list_configs(struct usb_composite_dev *cdev,
					 enum usb_device_speed speed,
					 struct usb_configuration **list);
void uac3_composite_config_params(struct usb_composite_dev *cdev,
				  struct usb_dcd_config_params *params);

/* libcomposite answers GET_DESCRIPTOR without asking any function, so only this sees it. */
static inline uac3_gadget_setup_t uac3_composite_get_setup(struct usb_composite_dev *cdev)
{
	return cdev->driver->gadget_driver.setup;
}

/* configfs gives each gadget a driver struct of its own, so no other is affected. */
static inline void uac3_composite_set_setup(struct usb_composite_dev *cdev,
					    uac3_gadget_setup_t setup)
{
	WRITE_ONCE(cdev->driver->gadget_driver.setup, setup);
}

/* That callback gets only the gadget. Returns NULL after the unbind. */
static inline struct usb_composite_dev *uac3_composite_of(struct usb_gadget *gadget)
{
	return get_gadget_data(gadget);
}

/* What the gadget's attributes have set. No other copy exists. */
static inline const struct usb_device_descriptor *
uac3_composite_device_desc(const struct usb_composite_dev *cdev)
{
	return &cdev->desc;
}

/*
 * The function that has @interface, or NULL. Unlike the list of functions, this
 * can be read while an unbind is under way, which some controllers allow.
 */
static inline struct usb_function *
uac3_composite_function_at(const struct usb_configuration *config, unsigned int interface)
{
	return READ_ONCE(config->interface[interface]);
}

#endif /* UAC3_GADGET_COMPOSITE_H */
