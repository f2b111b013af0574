// SPDX-License-Identifier: GPL-2.0-or-later
/* --wakeup: the standard requests for remote wake-up (USB 2.0 and 3.2, 9.4.5 and 9.4.9). */

#include <errno.h>

#include "../request.h"

/* The device's status has this bit where a function's has it. */
#define ENABLED		USB_INTRF_STAT_FUNC_RW
#define CAPABLE		USB_INTRF_STAT_FUNC_RW_CAP

/* The device, or an interface. */
struct recipient {
	uint8_t type, interface;
};

static const struct recipient whole_device = { USB_RECIP_DEVICE, 0 };

static struct recipient interface(uint8_t number)
{
	return (struct recipient){ USB_RECIP_INTERFACE, number };
}

static bool is_announced(const struct run *run)
{
	return u8_at(run->configuration->all, 7) & USB_CONFIG_ATT_WAKEUP;
}

static bool expect_ending(struct run *run, const char *step, struct setup setup, int status)
{
	char what[TEXT_SIZE], expected[TEXT_SIZE], seen[TEXT_SIZE];

	snprintf(what, sizeof(what), "%s [%02x %02x %04x %04x %04x]",
		 setup.request == USB_REQ_GET_STATUS ? "GET_STATUS" :
		 setup.request == USB_REQ_SET_FEATURE ? "SET_FEATURE" : "CLEAR_FEATURE",
		 setup.type, setup.request, setup.value, setup.index, setup.length);
	if (expect_text(run, step, status == setup.length, what,
			describe_transfer(setup.length, expected), describe_transfer(status, seen)))
		return true;
	run->result->abandoned |= status == -ETIMEDOUT;
	return false;
}

static struct setup status_request(struct recipient to)
{
	return (struct setup){ USB_DIR_IN | to.type, USB_REQ_GET_STATUS, 0, to.interface, 2 };
}

/* Returns a negative number after a failure. */
static int get_status(struct run *run, const char *step, struct recipient to)
{
	struct setup setup = status_request(to);
	uint8_t data[2];

	if (!expect_ending(run, step, setup, send_request(run, setup, data)))
		return -1;
	return u16_at((struct bytes){ data, sizeof(data) }, 0);
}

static void expect_enabled(struct run *run, const char *step, struct recipient to, bool enabled)
{
	int status = get_status(run, step, to);

	if (status >= 0)
		expect_equal(run, step, "the remote wake-up bit of the status",
			     !!(status & ENABLED), enabled);
}

/* A function takes both of its options in one request. */
static struct setup feature(struct recipient to, bool enable, bool suspend)
{
	if (to.type == USB_RECIP_DEVICE)
		return (struct setup){
			to.type, enable ? USB_REQ_SET_FEATURE : USB_REQ_CLEAR_FEATURE,
			USB_DEVICE_REMOTE_WAKEUP, 0, 0
		};
	return (struct setup){
		to.type, USB_REQ_SET_FEATURE, USB_INTRF_FUNC_SUSPEND,
		to.interface | (enable ? USB_INTRF_FUNC_SUSPEND_RW : 0) |
		(suspend ? USB_INTRF_FUNC_SUSPEND_LP : 0), 0
	};
}

static void change(struct run *run, const char *step, struct recipient to, bool enable,
		   bool suspend)
{
	struct setup setup = feature(to, enable, suspend);

	if (expect_ending(run, step, setup, send_request(run, setup, NULL)))
		expect_enabled(run, step, to, enable);
}

/* Without send_request(), which would stop at a signal or a failure. */
static void restore(struct run *run, struct recipient to, int status, bool supported)
{
	if (bus_control(feature(to, status & ENABLED, false), NULL) && supported)
		note(run, "could not put remote wake-up back as it was");
}

/* Where there is no support, a request may stall or succeed, but must have no effect. */
static void check_switching(struct run *run, struct recipient to, bool supported)
{
	if (supported) {
		change(run, "set", to, true, false);
		change(run, "clear", to, false, false);
	} else {
		send_request(run, feature(to, true, false), NULL);
		expect_enabled(run, "unannounced", to, false);
	}
}

/* Any function may be the one that wakes the host, such as that of the buttons. */
static void check_capable_functions(struct run *run)
{
	struct bytes rest = run->configuration->all, descriptor;
	bool any = false, first = false;

	while (next_descriptor(&rest, &descriptor)) {
		uint8_t number = u8_at(descriptor, 2), data[2] = {};

		if (type_of(descriptor) != USB_DT_INTERFACE || u8_at(descriptor, 3) ||
		    send_request(run, status_request(interface(number)), data) != sizeof(data))
			continue;
		any |= data[0] & CAPABLE;
		first |= data[0] & CAPABLE && !number;
	}
	expect_text(run, "capable", any == is_announced(run),
		    "functions that are capable of wake-up", is_announced(run) ?
		    "one, as bmAttributes announces" : "none, as bmAttributes announces none",
		    any ? "one" : "none");
	if (any && !first)
		note(run, "Linux enables the wake-up of interface 0 only, which is not capable");
}

static void device(struct run *run)
{
	int status = get_status(run, "status", whole_device);

	if (status < 0)
		return;
	if (run->device->speed == SPEED_SUPER) {
		expect_equal(run, "reserved", "bit 1 of the status", !!(status & ENABLED), 0);
		check_capable_functions(run);
		return;
	}
	check_switching(run, whole_device, is_announced(run));
	restore(run, whole_device, status, is_announced(run));
}

static bool has_function_suspend(const struct run *run)
{
	return run->device->speed == SPEED_SUPER && run->function->setting_count;
}

static void function(struct run *run)
{
	struct recipient to;
	int status;

	if (!has_function_suspend(run))
		return;
	to = interface(run->function->settings->interface);
	status = get_status(run, "status", to);
	if (status < 0)
		return;
	expect_equal(run, "reserved", "bits 15..2 of the status", status >> 2, 0);
	check_switching(run, to, status & CAPABLE);
	change(run, "suspend", to, status & CAPABLE, true);
	change(run, "resume", to, false, false);
	restore(run, to, status, true);
}

static void interfaces(struct run *run)
{
	const struct setting *setting = NULL;

	while (has_function_suspend(run) && next_setting(run, &setting)) {
		int status;

		if (setting->alternate || setting->interface == run->function->settings->interface)
			continue;
		status = get_status(run, "status", interface(setting->interface));
		if (status >= 0)
			expect_equal(run, "zero", "the status", status, 0);
	}
}

const struct test wakeup_tests[] = {
	{ "wakeup.device", "The device's remote wake-up", AUDIO_CONFIGURATION, LIVE, device, NULL },
	{ "wakeup.function", "Function suspend and wake", AUDIO_FUNCTION, LIVE, function,
	  "not at SuperSpeed" },
	{ "wakeup.interfaces", "Status of a function's other interfaces", AUDIO_FUNCTION, LIVE,
	  interfaces, "not at SuperSpeed, or no other interface" },
	{}
};
