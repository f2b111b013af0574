/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The USB side: an instance in configfs, and its link into each configuration. */

#ifndef F_UAC3_H
#define F_UAC3_H

#include <linux/mutex.h>
#include <linux/usb/composite.h>

#include "../alsa/card.h"
#include "../uac3_ctrl.h"
#include "../uac3_desc.h"

/**
 * struct uac3_instance - a directory functions/uac3.NAME
 * @base: libcomposite's part
 * @entities: the folder entities/
 * @lock: guards the members below. It nests inside the gadget's mutex.
 * @opts: the attributes; constant while @links is not 0, but for the removal of entities
 * @last_error: why the last write or bind was refused
 * @links: how many configurations link the instance
 * @binds: how many of those are bound
 * @card: exists while any is
 * @first_string: the USB index of the model's first string, while @card exists
 */
struct uac3_instance {
	struct usb_function_instance base;
	struct config_group entities;
	struct mutex lock;	/* see above */
	struct uac3_options *opts;
	struct uac3_reason last_error;
	unsigned int links;
	unsigned int binds;
	struct uac3_card *card;
	u8 first_string;
};

/**
 * struct f_uac3 - the function in one configuration
 * @function: libcomposite's part
 * @card: the shared card. This and all up to @view are set at bind.
 * @protocol: what this configuration speaks
 * @usb_ids: its numbers
 * @data: the data pipe of each direction, or NULL
 * @feedback: the feedback pipe, or NULL
 * @interrupt: the interrupt pipe, or NULL
 * @view: set while the host has chosen this configuration. It changes under
 *	cdev->lock; unbind clears it and then waits for RCU readers.
 * @notification: the message under way on @interrupt; guarded by that pipe's lock
 * @setup: the SET that awaits its data; ep0 handles one request at a time
 * @request: the same, decoded
 */
struct f_uac3 {
	struct usb_function function;
	struct uac3_card *card;
	enum uac3_protocol protocol;
	struct uac3_usb_ids usb_ids;
	struct uac3_ep_queue *data[UAC3_DIRS];
	struct uac3_ep_queue *feedback;
	struct uac3_ep_queue *interrupt;

	const struct uac3_view *view;
	struct uac3_notification notification;
	struct usb_ctrlrequest setup;
	struct uac3_request request;
};

static inline struct uac3_instance *to_uac3_instance(const struct usb_function_instance *base)
{
	return container_of(base, struct uac3_instance, base);
}

static inline struct f_uac3 *func_to_uac3(struct usb_function *function)
{
	return container_of(function, struct f_uac3, function);
}

/* configfs does not tell a callback which file it serves, so each needs its own pair. */
#define UAC3_DEFINE_FILE(name, show, store) \
static ssize_t uac3_##name##_show(struct config_item *item, char *page); \
static ssize_t uac3_##name##_store(struct config_item *item, const char *page, size_t length); \
CONFIGFS_ATTR(uac3_, name); \
\
static ssize_t uac3_##name##_show(struct config_item *item, char *page) \
{ \
	return show(item, #name, page); \
} \
\
static ssize_t uac3_##name##_store(struct config_item *item, const char *page, size_t length) \
{ \
	return store(item, #name, page, length); \
}

/* configfs_entities.c */
extern const struct config_item_type uac3_entities_type;

/* configfs.c */
int uac3_check_unlinked(struct uac3_instance *instance, const char *what, struct uac3_reason *why);
struct usb_function_instance *uac3_alloc_instance(void);
void uac3_report(struct uac3_instance *instance, const struct uac3_reason *why);

/* bind.c */
int uac3_bind(struct usb_configuration *config, struct usb_function *function);
void uac3_unbind(struct usb_configuration *config, struct usb_function *function);

/* udc_limits.c */
unsigned int uac3_limits_fifo(const struct usb_function *own, const struct uac3_quirks *quirks,
			      enum uac3_dir dir);
int uac3_limits_check(const struct f_uac3 *uac3, struct uac3_reason *why);

/* ep0.c */
int uac3_setup(struct usb_function *function, const struct usb_ctrlrequest *setup);
int uac3_ep0_queue(struct usb_composite_dev *cdev, const struct usb_ctrlrequest *setup,
		   unsigned int length);

/* interrupt.c; the user is the link. */
extern const struct uac3_ep_queue_ops uac3_interrupt_ops;
void uac3_interrupt_defer_unsent(struct f_uac3 *uac3);

/* bos_override.c */
int uac3_bos_install(struct usb_composite_dev *cdev);
void uac3_bos_remove(struct usb_composite_dev *cdev);

#endif /* F_UAC3_H */
