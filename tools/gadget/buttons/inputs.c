// SPDX-License-Identifier: GPL-2.0-or-later
/* The board's input devices that the key buttons_from names: keys, and knobs for the volume. */

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../bridge/clock.h"
#include "inputs.h"

#define EVENT_DEVICE	"/dev/input/event"
#define SEARCH_INTERVAL	0.5
/* Of one event, so that an axis with fine steps does not go to full volume at a touch. */
#define MAX_STEPS	8

/* An entry takes a character and a comma. */
static_assert(UAC3_NAME_SIZE / 2 <= 64);

static const u16 key_codes[NR_BUTTONS] = {
	[BUTTON_VOLUME_UP] = KEY_VOLUMEUP,
	[BUTTON_VOLUME_DOWN] = KEY_VOLUMEDOWN,
	[BUTTON_MUTE] = KEY_MUTE,
	[BUTTON_PLAY_PAUSE] = KEY_PLAYPAUSE,
	[BUTTON_NEXT] = KEY_NEXTSONG,
	[BUTTON_PREVIOUS] = KEY_PREVIOUSSONG,
	[BUTTON_HOOK] = KEY_PHONE,
	[BUTTON_MIC_MUTE] = KEY_MICMUTE,
};

/* A button stays down while any device holds it. */
static void release(struct inputs *inputs, struct input *input, enum button button)
{
	u8 held = 0;

	if (!(input->keys & BIT(button)))
		return;
	input->keys &= ~BIT(button);
	for (unsigned int i = 0; i < inputs->count; i++)
		held |= inputs->devices[i].keys;
	if (!(held & BIT(button)))
		sender_set(inputs->sender, button, false);
}

static void release_all(struct inputs *inputs, struct input *input)
{
	for (enum button button = 0; button < NR_BUTTONS; button++)
		release(inputs, input, button);
}

/* Repeats, whose value is 2, are left to the host. */
static void take_key(struct inputs *inputs, struct input *input, enum button button, int value)
{
	if (!value) {
		release(inputs, input, button);
	} else if (value == 1 && button >= FIRST_CALL_BUTTON) {
		/* A held microphone mute would toggle again with each report of the hook. */
		sender_tap(inputs->sender, button, NO_CLIENT);
	} else if (value == 1) {
		input->keys |= BIT(button);
		sender_hold(inputs->sender, button);
	}
}

/*
 * A jump by more than half the range is an encoder that rolls over. The kernel's rotary-encoder
 * then never reports its maximum, and others do.
 */
static s64 steps_to(struct input_absinfo *position, int value)
{
	s64 range = (s64)position->maximum - position->minimum;
	s64 steps = (s64)value - position->value;

	position->value = value;
	if (range < 2 || llabs(steps) * 2 <= range)
		return steps;
	return steps < 0 ? max(steps + range, 1) : min(steps - range, -1);
}

static void take_event(struct inputs *inputs, struct input *input, const struct input_event *event)
{
	s64 steps;

	if (event->type == EV_SYN) {
		/* A release may be among the events that were lost. */
		if (event->code == SYN_DROPPED)
			release_all(inputs, input);
	} else if (event->type == EV_KEY) {
		for (enum button button = 0; button < NR_BUTTONS; button++)
			if (event->code == key_codes[button] && set_has_button(inputs->set, button))
				take_key(inputs, input, button, event->value);
	} else if (event->type == input->axis_type && event->code == input->axis) {
		steps = event->type == EV_REL ? event->value :
						steps_to(&input->position, event->value);
		for (s64 left = min(llabs(steps), MAX_STEPS); left; left--)
			sender_tap(inputs->sender,
				   steps > 0 ? BUTTON_VOLUME_UP : BUTTON_VOLUME_DOWN, NO_CLIENT);
	}
}

/* Returns false if the device has gone. */
static bool read_events(struct inputs *inputs, struct input *input)
{
	struct input_event events[32];
	ssize_t size = read(input->fd, events, sizeof(events));

	if (size < 0)
		return errno == EAGAIN;
	for (size_t i = 0; i < size / sizeof(*events); i++)
		take_event(inputs, input, &events[i]);
	return true;
}

/* One that is meant for a knob, or else the only one, so that moving a mouse does nothing. */
static bool pick_axis(struct input *input, u16 type, u16 best, u16 second_best)
{
	unsigned long axes[BITS_TO_LONGS(ABS_CNT)] = {};
	unsigned int count = 0;

	ioctl(input->fd, EVIOCGBIT(type, sizeof(axes)), axes);
	for (unsigned int axis = 0; axis < ABS_CNT; axis++) {
		if (test_bit(axis, axes)) {
			input->axis = axis;
			count++;
		}
	}
	if (test_bit(best, axes))
		input->axis = best;
	else if (test_bit(second_best, axes))
		input->axis = second_best;
	else if (count != 1)
		return false;
	input->axis_type = type;
	return true;
}

static void open_input(struct inputs *inputs, struct input *input, int number)
{
	*input = (struct input){ .number = number };
	input->fd = open(PATH(EVENT_DEVICE "%d", number), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (input->fd < 0)
		return;
	if (!pick_axis(input, EV_REL, REL_DIAL, REL_WHEEL) &&
	    pick_axis(input, EV_ABS, ABS_VOLUME, ABS_WHEEL))
		ioctl(input->fd, EVIOCGABS(input->axis), &input->position);
	inputs->count++;
}

/* Returns NULL if it cannot be opened. */
static struct input *find_or_open(struct inputs *inputs, int number)
{
	unsigned int i = 0;

	while (i < inputs->count && inputs->devices[i].number != number)
		i++;
	if (i == inputs->count && i < MAX_INPUTS)
		open_input(inputs, &inputs->devices[i], number);
	return i < inputs->count ? &inputs->devices[i] : NULL;
}

static bool names_device(const char *entry, int number)
{
	struct stat named, device;
	char name[256];

	if (*entry == '/')
		return !stat(entry, &named) && !stat(PATH(EVENT_DEVICE "%d", number), &device) &&
		       S_ISCHR(named.st_mode) && named.st_rdev == device.st_rdev;
	read_line(PATH("/sys/class/input/event%d/device/name", number), name, sizeof(name));
	return !strcmp(strim(name), entry);
}

/* Opens every device that @entry names, since a keyboard can be several of one name. */
static bool open_entry(struct inputs *inputs, const char *entry, const glob_t *devices)
{
	bool found = false;
	int number;

	for (size_t i = 0; i < devices->gl_pathc; i++)
		if (!kstrtoint(devices->gl_pathv[i] + strlen(EVENT_DEVICE), 10, &number) &&
		    names_device(entry, number) && find_or_open(inputs, number))
			found = true;
	return found;
}

static void search(struct inputs *inputs)
{
	char list[sizeof(inputs->list)], *rest = list, *entry;
	u64 missing = 0, bit = 1;
	glob_t devices;

	strscpy(list, inputs->list, sizeof(list));
	find_paths(EVENT_DEVICE "*", &devices);
	while ((entry = strsep(&rest, ","))) {
		entry = strim(entry);
		if (!*entry)
			continue;
		if (!open_entry(inputs, entry, &devices))
			missing |= bit;
		if (missing & ~inputs->missing & bit)
			warning("buttons_from: waiting for the input device \"%s\"", entry);
		bit <<= 1;
	}
	globfree(&devices);
	inputs->missing = missing;
}

static bool is_present(const char *entry, const glob_t *devices)
{
	int number;

	for (size_t i = 0; i < devices->gl_pathc; i++)
		if (!kstrtoint(devices->gl_pathv[i] + strlen(EVENT_DEVICE), 10, &number) &&
		    names_device(entry, number))
			return true;
	return false;
}

/* Only a warning, because the relay waits for a device that comes later. */
void buttons_warn_of_inputs(const char *from)
{
	char list[UAC3_NAME_SIZE], *rest = list, *entry;
	glob_t devices;

	strscpy(list, from, sizeof(list));
	find_paths(EVENT_DEVICE "*", &devices);
	while ((entry = strsep(&rest, ","))) {
		entry = strim(entry);
		if (*entry && !is_present(entry, &devices))
			warning("buttons_from: there is no input device \"%s\" yet", entry);
	}
	globfree(&devices);
}

static void close_input(struct inputs *inputs, struct input *input)
{
	release_all(inputs, input);
	close(input->fd);
	*input = inputs->devices[--inputs->count];
}

/* Returns when to be called again, unless a device becomes readable sooner. */
double inputs_update(struct inputs *inputs, double now)
{
	for (unsigned int i = inputs->count; i--;) {
		if (read_events(inputs, &inputs->devices[i]))
			continue;
		close_input(inputs, &inputs->devices[i]);
		inputs->search_at = now;
	}
	if (now >= inputs->search_at) {
		search(inputs);
		inputs->search_at = inputs->missing ? now + SEARCH_INTERVAL : NEVER;
	}
	return inputs->search_at;
}

void inputs_close(struct inputs *inputs)
{
	while (inputs->count)
		close_input(inputs, inputs->devices);
	inputs->search_at = NEVER;
}
