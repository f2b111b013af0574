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

/* The callbacks of the gadget driver that device_override.c wraps. */
struct uac3_gadget_callbacks {
	int (*setup)(struct usb_gadget *gadget, const struct usb_ctrlrequest *setup);
	void (*reset)(struct usb_gadget *gadget);
	void (*disconnect)(struct usb_gadget *gadget);
	void (*unbind)(struct usb_gadget *gadget);
};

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
 * The functions of @config that are bound or being bound; for use in bind, and while
 * the override is installed. Nothing else tells what the others have taken or present.
 */
#define uac3_composite_for_each_function(function, config) \
	list_for_each_entry(function, &(config)->functions, list)

/* How many string indexes are gone. Taking more is the only other way to learn that. */
static inline u8 uac3_composite_used_strings(const struct usb_composite_dev *cdev)
{
	return cdev->next_string_id;
}

/* The configuration that has the descriptor index 0, and that Windows takes. */
static inline struct usb_configuration *uac3_composite_first_config(struct usb_composite_dev *cdev)
{
	return cdev->os_desc_config ?:
	       list_first_entry_or_null(&cdev->configs, struct usb_configuration, list);
}

/* usb_gadget_wakeup() tells only by trying. */
static inline bool uac3_composite_has_wakeup(const struct usb_gadget *gadget)
{
	return gadget->ops->wakeup;
}

/* The rest is for device_override.c: a function has no say in the device's descriptors. */

int uac3_composite_ep0_reply(struct usb_composite_dev *cdev, const struct usb_ctrlrequest *setup,
			     unsigned int length);
unsigned int uac3_composite_list_configs(struct usb_composite_dev *cdev,
					 enum usb_device_speed speed,
					 struct usb_configuration **list);
void uac3_composite_config_params(struct usb_composite_dev *cdev,
				  struct usb_dcd_config_params *params);
void uac3_composite_get_callbacks(struct usb_composite_dev *cdev,
				  struct uac3_gadget_callbacks *callbacks);
void uac3_composite_set_callbacks(struct usb_composite_dev *cdev,
				  const struct uac3_gadget_callbacks *callbacks);

/* gadget->state is the controller's to keep, and not every one does. */
static inline bool uac3_composite_is_configured(struct usb_composite_dev *cdev)
{
	lockdep_assert_held(uac3_composite_ep_lock(cdev));

	return cdev->config;
}

/* The configuration whose functions have Microsoft OS 1.0 descriptors, or NULL. */
static inline struct usb_configuration *uac3_composite_os_desc(struct usb_composite_dev *cdev)
{
	return cdev->use_os_string ? cdev->os_desc_config : NULL;
}

/* Those callbacks get only the gadget. Returns NULL after the unbind. */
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

#endif /* UAC3_GADGET_COMPOSITE_H */
