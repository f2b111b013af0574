// SPDX-License-Identifier: GPL-2.0-or-later
/* One class request, handled as ep0 handles it, and the invariants of its outcome. */

#include "fuzz.h"

const struct uac3_usb_ids usb_ids = {
	.interface = { 1, 2 },
	.data_ep = { USB_DIR_OUT | 1, USB_DIR_IN | 1 },
	.feedback_ep = USB_DIR_IN | 2,
	.interrupt_ep = USB_DIR_IN | 3,
	.first_string = 4,
};

static size_t slot_bytes(const struct uac3_values *values)
{
	return values->model->nr_values * sizeof(*values->slots);
}

/* The buffer is no longer than wLength, and begins as all @fill. */
static int get_into(const struct uac3_request *request, struct uac3_values *values, u8 **buf,
		    u8 fill)
{
	static const u8 string[] = { 6, USB_DT_STRING, 'o', 0, 'k', 0 };

	*buf = memset(malloc(request->length), fill, request->length);
	if (request->attribute == UAC3_ATTR_STRING)
		return uac3_request_get_string(request, string, *buf);
	return uac3_request_get(request, values, *buf);
}

static int get(const struct uac3_request *request, struct uac3_values *values, const s32 *before)
{
	u8 *first, *second;
	int length = get_into(request, values, &first, 0), again;

	/* Reading an alarm clears it. */
	if (request->control && request->control->type->flags & UAC3_READ_CLEARS)
		memcpy(values->slots, before, slot_bytes(values));
	assert(!memcmp(values->slots, before, slot_bytes(values)));

	again = get_into(request, values, &second, U8_MAX);
	assert(length <= request->length && again == length);
	assert(length < 0 || !memcmp(first, second, length));
	free(first);
	free(second);
	return length;
}

static void check_range(const struct uac3_control *control, const struct uac3_values *values)
{
	const struct uac3_range *range = &control->range;

	for (unsigned int i = 0; i < control->nr_values; i++) {
		s32 value = values->slots[control->first_value + i];
		bool silent = control->type->flags & UAC3_TAKES_SILENCE &&
			      value == UAC3_VOLUME_SILENCE;

		if (control->type->id == UAC3_CTL_FREQUENCY && !control->entity)
			assert(uac3_rate_bit(values->model->streams[control->dir].clock, value));
		else if (!silent)
			assert(value >= range->min && value <= range->max);
	}
}

static int set(const struct uac3_request *request, struct uac3_values *values, const s32 *before,
	       const u8 *data)
{
	u8 *exact = kmemdup(data, request->length, GFP_KERNEL);
	int changed = uac3_request_set(request, values, exact);

	free(exact);
	if (request->attribute != UAC3_ATTR_INTEN) {
		assert((changed > 0) == !!memcmp(values->slots, before, slot_bytes(values)));
		check_range(request->control, values);
	}
	return changed;
}

/* Returns a negative error code for a stall. A SET takes its bytes from @data, a whole page. */
int exchange(const struct uac3_view *view, struct uac3_values *values,
	     const struct usb_ctrlrequest *setup, const u8 *data)
{
	struct uac3_request request;
	int result = uac3_request_decode(&request, view, &usb_ids, setup);
	s32 *before;

	if (result)
		return result;
	assert(!request.set || request.length <= PAGE);
	request.length = min_t(u16, request.length, PAGE);

	before = kmemdup(values->slots, slot_bytes(values), GFP_KERNEL);
	result = request.set ? set(&request, values, before, data) : get(&request, values, before);
	free(before);
	return result;
}
