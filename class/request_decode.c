// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From a SETUP packet to the control that it addresses. The packet is
 * untrusted, and libcomposite delivers whatever no one else takes, so every
 * field is checked here. Only the value of a SET is left to check later.
 */

#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/usb/audio.h>
#include <linux/usb/audio-v2.h>
#include <linux/usb/audio-v3.h>

#include "../compat.h"
#include "../model/badd.h"
#include "request.h"

#define V1_FREQUENCY_SIZE	3
#define FIRST_SELECTOR		1
#define SINCE_V2		(UAC3_MASK_ALL & ~UAC3_MASK_UAC1)

#define READS			BIT(0)
#define WRITES			BIT(1)

static const struct {
	u8 code;
	u8 protocols;
	u8 access;
	enum uac3_attribute attribute;
} request_codes[] = {
	{ UAC_SET_CUR, UAC3_MASK_UAC1, WRITES, UAC3_ATTR_CUR },
	{ UAC_GET_CUR, UAC3_MASK_UAC1, READS, UAC3_ATTR_CUR },
	{ UAC_GET_MIN, UAC3_MASK_UAC1, READS, UAC3_ATTR_MIN },
	{ UAC_GET_MAX, UAC3_MASK_UAC1, READS, UAC3_ATTR_MAX },
	{ UAC_GET_RES, UAC3_MASK_UAC1, READS, UAC3_ATTR_RES },
	{ UAC_SET_MEM, UAC3_MASK_UAC1, WRITES, UAC3_ATTR_MEMORY },
	{ UAC_GET_MEM, UAC3_MASK_UAC1, READS, UAC3_ATTR_MEMORY },
	{ UAC_GET_STAT, UAC3_MASK_UAC1, READS, UAC3_ATTR_STATUS },
	{ UAC2_CS_CUR, SINCE_V2, READS | WRITES, UAC3_ATTR_CUR },
	{ UAC2_CS_RANGE, SINCE_V2, READS, UAC3_ATTR_RANGE },
	{ UAC2_CS_MEM, SINCE_V2, READS | WRITES, UAC3_ATTR_MEMORY },
	{ UAC3_CS_REQ_INTEN, UAC3_MASK_UAC3, READS | WRITES, UAC3_ATTR_INTEN },
	{ UAC3_CS_REQ_STRING, UAC3_MASK_UAC3, READS, UAC3_ATTR_STRING },
	{ UAC3_CS_REQ_HIGH_CAPABILITY_DESCRIPTOR, UAC3_MASK_UAC3, READS, UAC3_ATTR_DESCRIPTOR },
};

static int decode_attribute(struct uac3_request *request, u8 code)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(request_codes); i++) {
		if (request_codes[i].code == code &&
		    request_codes[i].protocols & BIT(request->view->protocol) &&
		    request_codes[i].access & (request->set ? WRITES : READS)) {
			request->attribute = request_codes[i].attribute;
			return 0;
		}
	}
	return -EOPNOTSUPP;
}

static bool has_selector(const struct uac3_view *view, const struct uac3_control *control,
			 u8 selector)
{
	return uac3_shows_control(view, control) && control->type->id != UAC3_CTL_MEMORY &&
	       control->type->selector[view->protocol] == selector;
}

/* Returns the stream that has @number in @numbers, or UAC3_DIRS. */
static enum uac3_dir find_stream(const struct uac3_view *view, const u8 *numbers, u16 number)
{
	enum uac3_dir dir;

	uac3_for_each_dir(dir)
		if (view->as[dir].nr_alts && numbers[dir] == number)
			break;
	return dir;
}

/* CTS 3.2.58 leaves the direction out of an endpoint's address. */
static enum uac3_dir find_endpoint(const struct uac3_request *request, u16 address)
{
	const struct uac3_view *view = request->view;
	enum uac3_dir dir = find_stream(view, request->usb_ids->data_ep, address);

	if (dir == UAC3_DIRS && view->protocol == UAC3_PROTO_UAC3)
		return find_stream(view, request->usb_ids->data_ep, address | USB_DIR_IN);
	return dir;
}

/* A control of a stream's UAC3_KIND_INTERFACE or UAC3_KIND_ENDPOINT. @dir may be UAC3_DIRS. */
static const struct uac3_control *find_stream_control(const struct uac3_view *view,
						      enum uac3_dir dir,
						      enum uac3_entity_kind part, u8 selector)
{
	const struct uac3_control *control;

	if (dir == UAC3_DIRS)
		return NULL;
	/* Audio 1.0 has no clocks, and keeps the rate on the data endpoint. */
	if (view->protocol == UAC3_PROTO_UAC1 && part == UAC3_KIND_ENDPOINT &&
	    has_selector(view, view->as[dir].clock->rate, selector))
		return view->as[dir].clock->rate;
	uac3_for_each_control(control, &view->model->streams[dir])
		if (control->type->kinds & BIT(part) && has_selector(view, control, selector))
			return control;
	return NULL;
}

/*
 * CTS 3.2.58 sends an endpoint's requests to the interface that has its number.
 * An interface of the function keeps its own controls, as CTS 3.2.57 demands.
 */
static const struct uac3_control *find_interface_control(const struct uac3_request *request,
							 u16 index, u8 selector)
{
	const struct uac3_view *view = request->view;
	enum uac3_dir dir = find_stream(view, request->usb_ids->interface, index);

	if (dir == UAC3_DIRS && view->protocol == UAC3_PROTO_UAC3)
		return find_stream_control(view, find_endpoint(request, index), UAC3_KIND_ENDPOINT,
					   selector);
	return find_stream_control(view, dir, UAC3_KIND_INTERFACE, selector);
}

static const struct uac3_control *find_control(const struct uac3_request *request, u8 recipient,
					       u16 index, u8 selector)
{
	const struct uac3_view *view = request->view;
	const struct uac3_control *control;

	if (recipient == USB_RECIP_ENDPOINT)
		return find_stream_control(view, find_endpoint(request, index), UAC3_KIND_ENDPOINT,
					   selector);
	if (recipient != USB_RECIP_INTERFACE)
		return NULL;
	if ((index & 0xff) != request->usb_ids->control_interface)
		return find_interface_control(request, index, selector);
	if (view->protocol == UAC3_PROTO_BADD)
		return uac3_badd_control(view->model, index >> 8, selector);
	if (!request->entity)
		return NULL;

	uac3_for_each_control(control, request->entity)
		if (has_selector(view, control, selector))
			return control;
	return NULL;
}

/* Audio 1.0 names a crosspoint by its input and output channels; later versions by a number. */
static int decode_v1_crosspoint(const struct uac3_request *request, u16 *value)
{
	struct uac3_mixer mixer = uac3_entity_mixer(request->view, request->entity);
	unsigned int input = *value >> 8, output = *value & 0xff;

	if (!input || input > mixer.inputs || !output || output > mixer.outputs)
		return -EINVAL;
	*value = UAC2_MU_MIXER << 8 | ((input - 1) * mixer.outputs + output - 1);
	return 0;
}

/* Rewrites wValue as in Audio 2.0, for the units that have no selectors in Audio 1.0. */
static int decode_v1_value(const struct uac3_request *request, u16 *value)
{
	if (request->entity->kind == UAC3_KIND_MIXER)
		return decode_v1_crosspoint(request, value);
	if (request->entity->kind != UAC3_KIND_SELECTOR)
		return 0;
	if (*value)
		return -EINVAL;
	*value = UAC2_SU_SELECTOR << 8;
	return 0;
}

static bool has_channel(const struct uac3_request *request)
{
	const struct uac3_control *control = request->control;
	const struct uac3_view *view = request->view;
	bool per_channel = control->per_channel & BIT(view->protocol);

	if (control->type->id == UAC3_CTL_CROSSPOINT) {
		struct uac3_mixer mixer = uac3_control_mixer(view, control);

		return request->number < mixer.inputs * mixer.outputs;
	}
	if (request->number > uac3_control_layout(view, control)->channels)
		return false;

	/* With no descriptor to go by, CTS 3.2.32 asks for mute and volume on every channel. */
	if (view->protocol == UAC3_PROTO_BADD &&
	    (per_channel || (control->type->id == UAC3_CTL_MUTE && !request->set)))
		return true;
	return per_channel == (request->number != UAC3_MASTER);
}

/* The size of the addressed control's value on the wire. */
unsigned int uac3_value_size(const struct uac3_request *request)
{
	const struct uac3_control_type *type = request->control->type;

	if (request->view->protocol == UAC3_PROTO_UAC1 && type->value_type == UAC3_VALUE_HERTZ)
		return V1_FREQUENCY_SIZE;
	return type->size;
}

static bool has_range(const struct uac3_request *request)
{
	const struct uac3_control *control = request->control;
	enum uac3_value_type type = control->type->value_type;

	if (type == UAC3_VALUE_CROSSPOINT)
		return control->host_writes;
	/* Since Audio 2.0 the descriptor gives the number of pins or modes. */
	if (type == UAC3_VALUE_PIN || type == UAC3_VALUE_MODE)
		return request->view->protocol == UAC3_PROTO_UAC1;
	return control->type->flags & UAC3_HAS_RANGE;
}

static bool is_writable(const struct uac3_request *request)
{
	return request->control->host_writes & BIT(request->view->protocol);
}

/* A graphic equalizer takes a bitmap of some of its bands, and then a byte for each of those. */
static bool has_set_length(const struct uac3_request *request)
{
	if (request->control->type->value_type == UAC3_VALUE_BANDS)
		return request->length > sizeof(__le32) &&
		       request->length <= sizeof(__le32) + request->control->nr_values;
	return request->length == uac3_value_size(request);
}

static int decode_control(struct uac3_request *request, u8 recipient, u16 index, u16 value)
{
	const struct uac3_view *view = request->view;

	if (view->protocol == UAC3_PROTO_UAC1 && request->entity &&
	    decode_v1_value(request, &value))
		return -EINVAL;
	/*
	 * Up to 5.10, Linux enables the pitch of Audio 3.0 with the selector of Audio 1.0.
	 * That is now the number of Data Overrun, which no host has reason to set.
	 */
	if (view->protocol == UAC3_PROTO_UAC3 && recipient == USB_RECIP_ENDPOINT && request->set &&
	    value == UAC_EP_CS_ATTR_PITCH_CONTROL << 8)
		value = UAC2_EP_CS_PITCH << 8;

	request->control = find_control(request, recipient, index, value >> 8);
	request->number = value & 0xff;
	if (!request->control || !has_channel(request))
		return -EINVAL;
	if (request->attribute != UAC3_ATTR_CUR && !has_range(request))
		return -EOPNOTSUPP;
	if (request->set && !is_writable(request))
		return -EPERM;
	if (request->set && !has_set_length(request))
		return -EMSGSIZE;

	/* A stream's clock source only grants access: its clock domain holds the rate. */
	if (!request->control->nr_values)
		request->control = view->as[request->control->dir].clock->rate;
	return 0;
}

static int decode_memory(struct uac3_request *request, u16 offset)
{
	const struct uac3_control *block = uac3_entity_control(request->entity, UAC3_CTL_MEMORY);

	request->control = block;
	request->number = offset;
	if (!uac3_shows_control(request->view, block) || offset >= block->nr_values)
		return -EINVAL;
	if (request->set && !is_writable(request))
		return -EPERM;
	return request->set && request->length > block->nr_values - offset ? -EMSGSIZE : 0;
}

/* An offset below 256 cannot be taken for a selector, so it needs no memory behind it. */
static bool is_offset(const struct uac3_entity *entity, u16 value)
{
	const struct uac3_control *block = uac3_entity_control(entity, UAC3_CTL_MEMORY);

	return value <= U8_MAX || (block && value < block->nr_values);
}

/*
 * The CTS sends INTEN to a whole entity (3.2.62), with a memory offset (3.2.59), and
 * as an attribute of one control (3.2.40). The first two switch the entity. An
 * interface or an endpoint has no ID, so its first control stands for it.
 */
static int decode_inten(struct uac3_request *request, u8 recipient, u16 index, u16 value)
{
	if (request->set && request->length != 1)
		return -EMSGSIZE;
	if (!request->entity && value <= U8_MAX)
		value = FIRST_SELECTOR << 8;

	request->control = find_control(request, recipient, index, value >> 8);
	request->number = value & 0xff;
	if (!request->control)
		return request->entity && is_offset(request->entity, value) ? 0 : -EINVAL;
	if (request->control->type->flags & UAC3_NO_INTEN)
		return -EOPNOTSUPP;
	return has_channel(request) ? 0 : -EINVAL;
}

/**
 * uac3_request_decode() - work out what a class request asks for
 * @request: gets the result
 * @view: the view of the current configuration and speed
 * @usb_ids: that configuration's interface and endpoint numbers
 * @setup: the SETUP packet
 *
 * A SET must have the exact length of its value. A GET may have any length,
 * as the class demands, and its reply is cut to fit.
 *
 * Context: Any.
 * Return: 0, or a negative error code if the request is to stall.
 */
int uac3_request_decode(struct uac3_request *request, const struct uac3_view *view,
			const struct uac3_usb_ids *usb_ids, const struct usb_ctrlrequest *setup)
{
	u8 recipient = setup->bRequestType & USB_RECIP_MASK;
	u16 value = le16_to_cpu(setup->wValue);
	u16 index = le16_to_cpu(setup->wIndex);

	*request = (struct uac3_request) {
		.view = view,
		.usb_ids = usb_ids,
		.length = le16_to_cpu(setup->wLength),
		.set = !(setup->bRequestType & USB_DIR_IN),
	};
	if ((setup->bRequestType & USB_TYPE_MASK) != USB_TYPE_CLASS ||
	    decode_attribute(request, setup->bRequest))
		return -EOPNOTSUPP;
	/* Audio 1.0 lets a host acknowledge an interrupt without reading anything. */
	if (!request->length && request->attribute != UAC3_ATTR_STATUS)
		return -EMSGSIZE;

	/* A string's language would be in the high byte of wIndex, but there is only one. */
	if (request->attribute == UAC3_ATTR_STRING || request->attribute == UAC3_ATTR_DESCRIPTOR) {
		request->number = value;
		if (recipient != USB_RECIP_INTERFACE || index != usb_ids->control_interface)
			return -EINVAL;
		return 0;
	}

	if (recipient == USB_RECIP_INTERFACE && (index & 0xff) == usb_ids->control_interface)
		request->entity = uac3_find_entity(view, index >> 8);
	if (request->attribute <= UAC3_ATTR_RES)
		return decode_control(request, recipient, index, value);
	if (request->attribute == UAC3_ATTR_INTEN)
		return decode_inten(request, recipient, index, value);

	if (!request->entity)
		return -EINVAL;
	if (request->attribute == UAC3_ATTR_MEMORY)
		return decode_memory(request, value);
	return value ? -EINVAL : 0;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_request_decode);
