// SPDX-License-Identifier: GPL-2.0-or-later
/* See composite.h. Each function says why no public interface will do. */

#include "composite.h"

/*
 * Returns the highest speed at which the gadget can connect. A function is not
 * told of the gadget's max_speed attribute, nor whether the controller obeys it.
 */
enum usb_device_speed uac3_composite_max_speed(struct usb_composite_dev *cdev)
{
	struct usb_gadget *gadget = cdev->gadget;

	if (gadget->ops->udc_set_speed && cdev->driver->max_speed != USB_SPEED_UNKNOWN)
		return min(gadget->max_speed, cdev->driver->max_speed);
	return gadget->max_speed;
}

/*
 * Queues cdev->req as the data stage of @setup. libcomposite dequeues that
 * request before freeing it only if setup_pending is set, and does not export
 * the function that sets it.
 *
 * Context: a setup callback.
 */
int uac3_composite_ep0_queue(struct usb_composite_dev *cdev, const struct usb_ctrlrequest *setup,
			     unsigned int length)
{
	int err;

	cdev->req->length = length;
	cdev->req->zero = length < le16_to_cpu(setup->wLength);
	cdev->setup_pending = true;
	err = usb_ep_queue(cdev->gadget->ep0, cdev->req, GFP_ATOMIC);
	if (err)
		cdev->setup_pending = false;
	return err;
}

/*
 * The completion of a request from a function's setup must begin with this. It
 * returns the request's context, or NULL if the request is not the caller's any more:
 * usb_composite_setup_continue() reuses it with cdev as the context, but leaves
 * the callback in it. Only ep0 leads to cdev in both cases.
 *
 * Context: a completion of ep0.
 */
void *uac3_composite_ep0_done(struct usb_ep *ep0, struct usb_request *req)
{
	struct usb_composite_dev *cdev = ep0->driver_data;

	cdev->setup_pending = false;
	return req->context == cdev ? NULL : req->context;
}

/*
 * Whether libcomposite or this function has a request queued on ep0. That misses a status
 * stage and other functions' requests, but nothing else tells of a control transfer.
 *
 * Context: any, while the function is bound.
 */
bool uac3_composite_ep0_is_busy(struct usb_gadget *gadget)
{
	struct usb_composite_dev *cdev = uac3_composite_of(gadget);

	/* No lock of libcomposite's guards these, and a wrong answer only moves a restart. */
	return data_race(cdev->setup_pending || cdev->os_desc_pending);
}

/*
 * ep0->driver_data is of no use here. Functions such as acm put their own data in
 * it, and only libcomposite's setup, which this request has bypassed, restores it.
 *
 * Context: a completion of ep0.
 */
static void reply_complete(struct usb_ep *ep0, struct usb_request *req)
{
	struct usb_composite_dev *cdev = req->context;

	cdev->setup_pending = false;
}

/*
 * Replies to a request that libcomposite has not seen. cdev->req then still has
 * the callback of the request before, and libcomposite's own is not exported.
 *
 * Context: the gadget driver's setup callback.
 */
int uac3_composite_ep0_reply(struct usb_composite_dev *cdev, const struct usb_ctrlrequest *setup,
			     unsigned int length)
{
	cdev->req->context = cdev;
	cdev->req->complete = reply_complete;
	return uac3_composite_ep0_queue(cdev, setup, length);
}

/*
 * Writes a string descriptor of any function or of the gadget, in its first
 * language, to the UAC3_STRING_DESC_SIZE bytes at @buf. Returns whether it
 * exists. libcomposite looks strings up only for GET_DESCRIPTOR.
 *
 * Context: a function's setup callback, which an unbind cannot overlap.
 */
bool uac3_composite_get_string(struct usb_composite_dev *cdev, u8 index, u8 *buf)
{
	struct usb_gadget_string_container *container;

	list_for_each_entry(container, &cdev->gstrings, list) {
		struct usb_gadget_strings **languages = (void *)container->stash;

		if (usb_gadget_get_string(languages[0], index, buf) > 0)
			return true;
	}
	return false;
}

static bool works_at(const struct usb_configuration *config, enum usb_device_speed speed)
{
	if (speed >= USB_SPEED_SUPER)
		return speed == USB_SPEED_SUPER ? config->superspeed : config->superspeed_plus;
	return speed == USB_SPEED_HIGH ? config->highspeed : config->fullspeed;
}

/*
 * Fills @list with up to UAC3_MAX_LISTED_CONFIGS configurations in the order of
 * their descriptor indexes at @speed, and returns how many. A function is shown
 * only its own configuration, and not that one's index.
 */
unsigned int uac3_composite_list_configs(struct usb_composite_dev *cdev,
					 enum usb_device_speed speed,
					 struct usb_configuration **list)
{
	struct usb_configuration *config = cdev->os_desc_config;
	unsigned int count = 0;

	if (config && works_at(config, speed))
		list[count++] = config;
	list_for_each_entry(config, &cdev->configs, list)
		if (config != cdev->os_desc_config && works_at(config, speed) &&
		    count < UAC3_MAX_LISTED_CONFIGS)
			list[count++] = config;
	return count;
}

/* The controller's latencies for the BOS. The UDC core has no wrapper for this operation. */
void uac3_composite_config_params(struct usb_composite_dev *cdev,
				  struct usb_dcd_config_params *params)
{
	struct usb_gadget *gadget = cdev->gadget;

	*params = (struct usb_dcd_config_params) {
		.bU1devExitLat = USB_DEFAULT_U1_DEV_EXIT_LAT,
		.bU2DevExitLat = cpu_to_le16(USB_DEFAULT_U2_DEV_EXIT_LAT),
		.besl_baseline = USB_DEFAULT_BESL_UNSPECIFIED,
		.besl_deep = USB_DEFAULT_BESL_UNSPECIFIED,
	};
	if (gadget->ops->get_config_params)
		gadget->ops->get_config_params(gadget, params);
}

/* libcomposite answers GET_DESCRIPTOR without asking any function, so only these see it. */
void uac3_composite_get_callbacks(struct usb_composite_dev *cdev,
				  struct uac3_gadget_callbacks *callbacks)
{
	const struct usb_gadget_driver *driver = &cdev->driver->gadget_driver;

	callbacks->setup = driver->setup;
	callbacks->reset = driver->reset;
	callbacks->disconnect = driver->disconnect;
	callbacks->unbind = driver->unbind;
}

/* configfs gives each gadget a driver struct of its own, so no other is affected. */
void uac3_composite_set_callbacks(struct usb_composite_dev *cdev,
				  const struct uac3_gadget_callbacks *callbacks)
{
	struct usb_gadget_driver *driver = &cdev->driver->gadget_driver;

	WRITE_ONCE(driver->setup, callbacks->setup);
	WRITE_ONCE(driver->reset, callbacks->reset);
	WRITE_ONCE(driver->disconnect, callbacks->disconnect);
	WRITE_ONCE(driver->unbind, callbacks->unbind);
}
