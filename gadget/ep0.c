// SPDX-License-Identifier: GPL-2.0-or-later
/* The setup and data stages of class requests. */

#include "../alsa/request_log.h"
#include "../class/desc.h"
#include "composite.h"
#include "ep0.h"
#include "function.h"
#include "instance.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

/*
 * The only way to refuse a value is to halt ep0 after the data stage. Where that
 * can upset the next request, the value is dropped but acknowledged.
 */
static void stall_late(struct usb_gadget *gadget, const struct uac3_model *model)
{
	if (uac3_stalls_late(model))
		usb_ep_set_halt(gadget->ep0);
}

/* Any standard string of the gadget can be fetched as a class-specific one (CTS 3.2.60). */
static int get_string(struct usb_composite_dev *cdev, const struct uac3_request *request, u8 *buf)
{
	u8 index = request->number > U8_MAX ? request->number >> 8 : request->number;
	u8 standard[UAC3_STRING_DESC_SIZE];

	if (!index || (request->number != index && request->number != uac3_class_string_id(index)))
		return -ENOENT;
	if (!uac3_composite_get_string(cdev, index, standard))
		return -ENOENT;
	return uac3_request_get_string(request, standard, buf);
}

static int get_value(struct uac3_card *card, const struct uac3_request *request, u8 *buf)
{
	const struct uac3_control *control = request->control;
	int length = uac3_request_get(request, &card->values, buf);

	if (length > 0 && control && control->type->flags & UAC3_READ_CLEARS && buf[0])
		uac3_card_changed(card, control);
	return length;
}

static int apply(struct f_uac3 *uac3, const struct usb_request *req)
{
	const struct uac3_request *request = &uac3->request;
	const struct uac3_control *control = request->control;
	int changed;

	if (req->actual != request->length)
		return -EMSGSIZE;
	changed = uac3_request_set(request, &uac3->card->values, req->buf);
	if (changed <= 0)
		return changed;

	if (request->attribute == UAC3_ATTR_INTEN) {
		if (uac3->interrupt)
			uac3_ep_queue_kick(uac3->interrupt);
		return 0;
	}

	uac3_card_changed(uac3->card, control);
	/* Audio 1.0 hosts set the rate after the setting, when packets are already queued. */
	if (control == request->view->as[UAC3_IN].clock->rate && uac3->data[UAC3_IN])
		uac3_ep_queue_flush(uac3->data[UAC3_IN]);
	if (control == request->view->as[UAC3_OUT].clock->rate && uac3->feedback)
		uac3_ep_queue_flush(uac3->feedback);
	return 0;
}

/*
 * gi->spinlock does not keep this from an unbind. That clears the view and waits
 * for RCU readers; the struct f_uac3 itself outlasts the request.
 *
 * Context: a completion of ep0. Takes the endpoint lock.
 */
static void data_stage_complete(struct usb_ep *ep0, struct usb_request *req)
{
	struct f_uac3 *uac3 = uac3_composite_ep0_done(ep0, req);

	if (!uac3)
		return;

	rcu_read_lock();
	if (!req->status && READ_ONCE(uac3->view) == uac3->request.view) {
		int err = apply(uac3, req);

		trace_uac3_request(uac3->card->alsa->number, &uac3->setup, err ?: req->actual);
		uac3_log_request(uac3->card, &uac3->setup, err ? UAC3_LOG_REFUSED : UAC3_LOG_OK,
				 req->buf, req->actual);
		if (err)
			stall_late(uac3_cdev(uac3)->gadget, &uac3->card->model);
	}
	rcu_read_unlock();
}

/* Returns the length of the data stage, for which @req is then ready. */
static int prepare_data(struct f_uac3 *uac3, const struct usb_ctrlrequest *setup,
			struct usb_request *req, bool *is_string)
{
	const struct uac3_view *view = READ_ONCE(uac3->view);
	struct uac3_request request;
	int err;

	if (!view)
		return -ESHUTDOWN;
	err = uac3_request_decode(&request, view, &uac3->usb_ids, setup);
	if (err)
		return err;
	request.length = min_t(u16, request.length, USB_COMP_EP0_BUFSIZ);

	*is_string = request.attribute == UAC3_ATTR_STRING;
	if (*is_string)
		return get_string(uac3_cdev(uac3), &request, req->buf);
	if (!request.set)
		return get_value(uac3->card, &request, req->buf);

	uac3->setup = *setup;
	uac3->request = request;
	req->context = uac3;
	req->complete = data_stage_complete;
	return request.length;
}

/* Context: atomic, under gi->spinlock but not the endpoint lock. */
int uac3_setup(struct usb_function *function, const struct usb_ctrlrequest *setup)
{
	struct usb_composite_dev *cdev = function->config->cdev;
	struct f_uac3 *uac3 = func_to_uac3(function);
	bool is_string = false;
	int length = prepare_data(uac3, setup, cdev->req, &is_string);

	to_uac3_instance(function->fi)->logs_request = true;
	/* A SET that gets this far is traced and logged after its data stage. */
	if (length < 0 || setup->bRequestType & USB_DIR_IN) {
		trace_uac3_request(uac3->card->alsa->number, setup, length);
		uac3_log_request(uac3->card, setup, length < 0 ? UAC3_LOG_STALL : UAC3_LOG_OK,
				 is_string ? NULL : cdev->req->buf, max(length, 0));
	}
	return length < 0 ? length : uac3_composite_ep0_queue(cdev, setup, length);
}
