// SPDX-License-Identifier: GPL-2.0-or-later
/* Reading the request log, /proc/asound/cardN/requests. */

#include "doctor.h"

/* What Windows alone is known to ask for. */
#define MS_OS_VENDOR_CODE	0xa3
#define MS_OS_STRING		(USB_DT_STRING << 8 | 0xee)
#define WINDOWS_FIRST_LENGTH	0xff

/**
 * struct request - a line of the log
 * @type: bmRequestType
 * @code: bRequest
 * @value: wValue
 * @index: wIndex
 * @length: wLength
 * @outcome: ok, stall or refused
 * @moved: the length of the data stage
 */
struct request {
	unsigned int type;
	unsigned int code;
	unsigned int value;
	unsigned int index;
	unsigned int length;
	char outcome[16];
	unsigned int moved;
};

static bool is_standard(const struct request *request, unsigned int code)
{
	return (request->type & USB_TYPE_MASK) == USB_TYPE_STANDARD && request->code == code;
}

static bool has_type(const struct request *request, unsigned int type)
{
	return (request->type & USB_TYPE_MASK) == type;
}

static bool is_like_windows(const struct request *request)
{
	if (has_type(request, USB_TYPE_VENDOR))
		return request->code == MS_OS_VENDOR_CODE;
	return is_standard(request, USB_REQ_GET_DESCRIPTOR) &&
	       (request->value == MS_OS_STRING ||
		(request->value == USB_DT_CONFIG << 8 && request->length == WINDOWS_FIRST_LENGTH));
}

static const char *name_of(const struct request *request)
{
	if (has_type(request, USB_TYPE_VENDOR))
		return "a vendor request";
	if (has_type(request, USB_TYPE_CLASS))
		return "a class request";
	if (is_standard(request, USB_REQ_SET_CONFIGURATION))
		return request->value ? "SET_CONFIGURATION" : "giving up its configuration";
	if (!is_standard(request, USB_REQ_GET_DESCRIPTOR))
		return "a standard request";

	switch (request->value >> 8) {
	case USB_DT_DEVICE:
		return "reading the device descriptor";
	case USB_DT_CONFIG:
		return "reading a configuration descriptor";
	case USB_DT_STRING:
		return "reading a string";
	case USB_DT_BOS:
		return "reading the BOS";
	default:
		return "reading a descriptor";
	}
}

static void set_configuration(struct requests *requests, unsigned int value)
{
	requests->configuration = value;
	requests->has_driver = false;
	requests->refusals = 0;
}

/* In a gadget that is @shared with other functions, only the length tells whose a request is. */
static void note_request(struct requests *requests, const struct request *request, bool shared)
{
	bool accepted = !strcmp(request->outcome, "ok");

	if (is_standard(request, USB_REQ_SET_CONFIGURATION) && accepted)
		set_configuration(requests, request->value);
	if (has_type(request, USB_TYPE_CLASS) && (!shared || request->moved)) {
		requests->has_driver = true;
		requests->refusals += !accepted;
	}
	requests->has_driver |= is_standard(request, USB_REQ_SET_INTERFACE) && !shared;
	requests->like_windows |= is_like_windows(request);
	scnprintf(requests->last, sizeof(requests->last), "%s (%02x %02x %04x %04x %04x)%s",
		  name_of(request), request->type, request->code, request->value, request->index,
		  request->length, accepted ? "" : ", which the gadget refused");
}

static void note_line(struct requests *requests, const char *line, bool shared)
{
	bool was_disconnected = requests->disconnected;
	struct request request;
	unsigned int value;
	char event[16];

	if (sscanf(line, "lost %*u configuration %u", &value) == 1) {
		/* No host sends that many requests without a driver. */
		requests->configuration = value;
		requests->has_driver = value;
		return;
	}
	if (sscanf(line, "%*s %15s", event) != 1)
		return;
	requests->events++;
	requests->disconnected = !strcmp(event, "disconnect");
	/* A cable may have been moved, so what the former host did says nothing of this one. */
	if (was_disconnected && !requests->disconnected) {
		requests->like_windows = false;
		*requests->last = '\0';
	}
	if (requests->disconnected || !strcmp(event, "reset"))
		set_configuration(requests, 0);
	else if (sscanf(line, "%*s %x %x %x %x %x %15s %u", &request.type, &request.code,
			&request.value, &request.index, &request.length, request.outcome,
			&request.moved) == 7)
		note_request(requests, &request, shared);
}

static bool logs_all(const struct subject *subject)
{
	static const char *const attributes[] = { "log_all_requests", "bos_summary", "ms_os" };
	char value[8];

	for (size_t i = 0; i < ARRAY_SIZE(attributes); i++) {
		read_line(PATH("%s/%s", subject->function.text, attributes[i]), value,
			  sizeof(value));
		if (!strcmp(value, "1"))
			return true;
	}
	return false;
}

void read_requests(const struct subject *subject, struct requests *requests)
{
	FILE *file = fopen(PATH("/proc/asound/card%d/requests", subject->card), "re");
	char line[256];
	bool shared;

	*requests = (struct requests){};
	if (!file) {
		requests->unread = errno == ENOENT ? "the loaded module keeps no request log" :
						     "only root can read the request log; try sudo";
		return;
	}
	requests->complete = logs_all(subject);
	shared = requests->complete && subject_has_other_functions(subject);
	while (fgets(line, sizeof(line), file))
		note_line(requests, line, shared);
	fclose(file);
}
