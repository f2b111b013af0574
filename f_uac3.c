// SPDX-License-Identifier: GPL-2.0-or-later
/* The USB Audio Class function: configurations, alternate settings and suspend. */

#include <linux/module.h>
#include <linux/slab.h>

#include "gadget/function.h"

static enum uac3_speed current_speed(const struct uac3_link *link)
{
	enum usb_device_speed speed = link->function.config->cdev->gadget->speed;

	if (speed >= USB_SPEED_SUPER)
		return UAC3_SUPER_SPEED;
	return speed == USB_SPEED_HIGH ? UAC3_HIGH_SPEED : UAC3_FULL_SPEED;
}

/* Returns the direction of a streaming interface, or UAC3_DIRS for any other number. */
static enum uac3_dir interface_dir(const struct uac3_link *link, unsigned int interface)
{
	enum uac3_dir dir;

	uac3_for_each_dir(dir)
		if (link->data[dir] && link->usb_ids.interface[dir] == interface)
			break;
	return dir;
}

static void stop_stream(struct uac3_link *link, enum uac3_dir dir)
{
	uac3_ep_queue_stop(link->data[dir]);
	if (dir == UAC3_OUT && link->feedback)
		uac3_ep_queue_stop(link->feedback);
	uac3_card_select(link->card, link->view, dir, 0, NULL);
}

static int start_stream(struct uac3_link *link, enum uac3_dir dir, unsigned int setting)
{
	const struct uac3_view *view = link->view;
	const struct uac3_alt *alt = &view->as[dir].alts[setting - 1];
	int err;

	uac3_card_select(link->card, view, dir, setting, link->data[dir]);
	err = uac3_ep_queue_start(link->data[dir],
				  uac3_data_endpoint(view, dir, alt, link->usb_ids.data_ep[dir]),
				  uac3_queue_depth(view->model, alt));
	if (!err && dir == UAC3_OUT && link->feedback)
		err = uac3_ep_queue_start(link->feedback,
					  uac3_feedback_endpoint(view, link->usb_ids.feedback_ep),
					  UAC3_FEEDBACK_REQUESTS);
	if (err) {
		stop_stream(link, dir);
		dev_err_ratelimited(&link->function.config->cdev->gadget->dev,
				    "uac3: the controller refused packets of %u bytes (%d); see max_packet\n",
				    uac3_packet_bytes(alt), err);
	}
	return err;
}

/* The first call after a disable is the host choosing this configuration. */
static int start_control(struct uac3_link *link)
{
	const struct uac3_model *model = &link->card->model;

	if (!link->view) {
		enum uac3_speed speed = current_speed(link);

		if (speed > model->controller.top_speed)
			return -EINVAL;
		WRITE_ONCE(link->view, &model->views[link->protocol][speed]);
		uac3_card_attach(link->card, link->view, link->interrupt);
	}
	if (!link->interrupt)
		return 0;
	return uac3_ep_queue_start(link->interrupt,
				   uac3_interrupt_endpoint(link->view, link->usb_ids.interrupt_ep), 1);
}

/* libcomposite checks neither the high byte of @interface nor @setting. */
static int uac3_set_alt(struct usb_function *function, unsigned int interface,
			unsigned int setting)
{
	struct uac3_link *link = to_uac3_link(function);
	enum uac3_dir dir = interface_dir(link, interface);

	lockdep_assert_held(&function->config->cdev->lock);

	if (interface == link->usb_ids.control_interface)
		return setting ? -EINVAL : start_control(link);
	if (dir == UAC3_DIRS || !link->view || setting > link->view->as[dir].nr_alts)
		return -EINVAL;

	stop_stream(link, dir);
	return setting ? start_stream(link, dir, setting) : 0;
}

static int uac3_get_alt(struct usb_function *function, unsigned int interface)
{
	struct uac3_link *link = to_uac3_link(function);
	enum uac3_dir dir = interface_dir(link, interface);

	if (dir == UAC3_DIRS)
		return interface == link->usb_ids.control_interface ? 0 : -EINVAL;
	return uac3_value(&link->card->values,
			  uac3_dir_control(&link->card->model, dir, UAC3_CTL_ACTIVE_ALT),
			  UAC3_MASTER);
}

static void uac3_disable(struct usb_function *function)
{
	struct uac3_link *link = to_uac3_link(function);
	enum uac3_dir dir;

	if (!link->view)
		return;

	uac3_for_each_dir(dir)
		if (link->data[dir])
			stop_stream(link, dir);
	if (link->interrupt) {
		uac3_ep_queue_stop(link->interrupt);
		uac3_notify_put_back(link);
	}
	uac3_card_attach(link->card, NULL, NULL);
	WRITE_ONCE(link->view, NULL);
}

static void set_suspended(struct uac3_link *link, bool suspended)
{
	struct uac3_ep_queue *pipes[] = {
		link->data[UAC3_OUT], link->data[UAC3_IN], link->feedback, link->interrupt,
	};
	enum uac3_dir dir;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(pipes); i++) {
		if (pipes[i] && suspended)
			uac3_ep_queue_suspend(pipes[i]);
		else if (pipes[i])
			uac3_ep_queue_resume(pipes[i]);
	}
	uac3_for_each_dir(dir)
		if (link->data[dir])
			uac3_stream_suspend(&link->card->streams[dir], suspended);
}

static void uac3_suspend(struct usb_function *function)
{
	set_suspended(to_uac3_link(function), true);
}

static void uac3_resume(struct usb_function *function)
{
	set_suspended(to_uac3_link(function), false);
}

static void uac3_free_link(struct usb_function *function)
{
	struct uac3_instance *instance = to_uac3_instance(function->fi);

	mutex_lock(&instance->lock);
	instance->links--;
	mutex_unlock(&instance->lock);
	kfree(to_uac3_link(function));
}

static struct usb_function *uac3_alloc_link(struct usb_function_instance *base)
{
	struct uac3_instance *instance = to_uac3_instance(base);
	struct uac3_link *link = kzalloc(sizeof(*link), GFP_KERNEL);

	if (!link)
		return ERR_PTR(-ENOMEM);

	link->function.name = "uac3";
	link->function.bind = uac3_bind;
	link->function.unbind = uac3_unbind;
	link->function.set_alt = uac3_set_alt;
	link->function.get_alt = uac3_get_alt;
	link->function.disable = uac3_disable;
	link->function.setup = uac3_setup;
	link->function.suspend = uac3_suspend;
	link->function.resume = uac3_resume;
	link->function.free_func = uac3_free_link;

	mutex_lock(&instance->lock);
	instance->links++;
	mutex_unlock(&instance->lock);
	return &link->function;
}

DECLARE_USB_FUNCTION(uac3, uac3_alloc_instance, uac3_alloc_link);

static int __init uac3_init(void)
{
	return usb_function_register(&uac3usb_func);
}
module_init(uac3_init);

static void __exit uac3_exit(void)
{
	usb_function_unregister(&uac3usb_func);
	uac3_card_wait_all_freed();
}
module_exit(uac3_exit);

MODULE_DESCRIPTION("USB Audio Class 1.0, 2.0 and 3.0 gadget function");
MODULE_LICENSE("GPL");
MODULE_VERSION(UAC3_VERSION);
