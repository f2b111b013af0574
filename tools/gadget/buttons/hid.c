// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The host, as f_hid's character devices and the controller's files in sysfs show it.
 *
 * A device becomes writable when the host chooses its configuration, and again each time the
 * host has taken a report. Only such edges are watched, because a device whose configuration
 * was left can stay readable or writable and fail every call.
 */

#include <fcntl.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "hid.h"

#define STATE_EVENT	BUTTONS_MAX_FUNCTIONS

/* The argument of f_hid's GADGET_HID_WRITE_GET_REPORT, which headers before Linux 6.12 lack. */
struct get_report_answer {
	u8 id;
	u8 only_once;
	u16 length;
	u8 data[64];
	u8 padding[4];
};

#define SET_ANSWER	_IOW('g', 0x42, struct get_report_answer)

/* Returns the descriptor, or -1. */
static int open_watched(const struct hid *hid, const char *path, int mode, u32 events, u32 tag)
{
	struct epoll_event event = { .events = events | EPOLLET, .data.u32 = tag };
	int fd = open(path, mode | O_NONBLOCK | O_CLOEXEC);

	if (fd < 0 || !epoll_ctl(hid->fd, EPOLL_CTL_ADD, fd, &event))
		return fd;
	close(fd);
	return -1;
}

static void open_device(struct hid *hid, const char *function)
{
	char numbers[32], *minor;
	struct path path;
	int fd;

	read_line(PATH("%s/dev", function), numbers, sizeof(numbers));
	minor = strchr(numbers, ':');
	if (!minor)
		return;
	path = make_path("/dev/hidg%s", minor + 1);
	fd = open_watched(hid, path.text, O_RDWR, EPOLLIN | EPOLLOUT, hid->nr_devices);
	if (fd < 0)
		warning("cannot open %s for the buttons: %s", path.text, strerror(errno));
	else
		hid->devices[hid->nr_devices++] = fd;
}

static void open_devices(struct hid *hid)
{
	glob_t found;

	find_paths(PATH(GADGETS "/%s/functions/" BUTTONS_FUNCTION ".*", hid->gadget), &found);
	for (size_t i = 0; i < found.gl_pathc && hid->nr_devices < BUTTONS_MAX_FUNCTIONS; i++)
		open_device(hid, found.gl_pathv[i]);
	globfree(&found);
}

/* Older kernels set a device's wait queues up anew at each bind, so none may be watched by then. */
static void close_devices(struct hid *hid)
{
	while (hid->nr_devices)
		close(hid->devices[--hid->nr_devices]);
	hid->current = -1;
	hid->busy = false;
}

int hid_open(struct hid *hid, const char *gadget, struct failure *failure)
{
	*hid = (struct hid){ .gadget = gadget, .current = -1 };
	read_line(PATH(GADGETS "/%s/UDC", gadget), hid->udc, sizeof(hid->udc));
	hid->fd = epoll_create1(EPOLL_CLOEXEC);
	if (hid->fd < 0)
		return fail(failure, "cannot wait for the host: %s", strerror(errno));
	/* A gadget that has just been unbound has no such file, and no host. */
	hid->state_fd = open_watched(hid, PATH(CONTROLLERS "/%s/state", hid->udc), O_RDONLY,
				     EPOLLPRI, STATE_EVENT);
	return 0;
}

void hid_close(struct hid *hid)
{
	close_devices(hid);
	if (hid->state_fd >= 0)
		close(hid->state_fd);
	close(hid->fd);
}

/* Some controllers report a suspend as a state, in which the configuration lasts. */
static bool read_configured(const struct hid *hid)
{
	char state[32] = "";

	if (pread(hid->state_fd, state, sizeof(state) - 1, 0) < 0)
		return false;
	return str_has_prefix(state, "configured") || str_has_prefix(state, "suspended");
}

static void read_lamps(struct hid *hid, int device)
{
	u8 report[REPORT_BYTES];

	if (read(hid->devices[device], report, sizeof(report)) == sizeof(report) &&
	    report[0] == REPORT_LAMPS)
		hid->lamps = report[1] & (BIT(NR_LAMPS) - 1);
}

/* Returns whether the host has gone from one configuration to another. */
static bool note_writable(struct hid *hid, int device)
{
	bool moved = hid->current >= 0 && hid->current != device;

	if (moved)
		hid->lamps = 0;
	hid->just_taken = hid->busy && !moved;
	hid->current = device;
	hid->busy = false;
	return moved;
}

/* Returns true if the host, should there be one, knows of no key that was sent so far. */
bool hid_update(struct hid *hid)
{
	struct epoll_event events[BUTTONS_MAX_FUNCTIONS + 1];
	int count = epoll_wait(hid->fd, events, ARRAY_SIZE(events), 0);
	bool moved = false;

	hid->just_taken = false;
	for (int i = 0; i < count; i++) {
		int device = (int)events[i].data.u32;

		if (device == STATE_EVENT)
			continue;
		if (events[i].events & EPOLLOUT)
			moved |= note_writable(hid, device);
		if (events[i].events & EPOLLIN)
			read_lamps(hid, device);
	}

	hid->configured = read_configured(hid);
	if (hid->configured && !hid->nr_devices)
		open_devices(hid);
	if (hid->configured)
		return moved;
	close_devices(hid);
	hid->lamps = 0;
	return true;
}

/* There is no taking it back: the report waits in the controller until the host asks for it. */
bool hid_send(struct hid *hid, enum report_id id, u8 bits)
{
	const u8 report[REPORT_BYTES] = { id, bits };

	hid->busy = write(hid->devices[hid->current], report, sizeof(report)) == sizeof(report);
	return hid->busy;
}

/* Without an answer at hand, Linux 6.12 holds up GET_REPORT for 2.5 s. Linux 6.1 sends zeros. */
void hid_set_answer(const struct hid *hid, enum report_id id, u8 bits)
{
	struct get_report_answer answer = {
		.id = id, .length = REPORT_BYTES, .data = { id, bits }
	};

	if (hid->current >= 0)
		ioctl(hid->devices[hid->current], SET_ANSWER, &answer);
}

bool hid_is_suspended(const struct hid *hid)
{
	char line[8] = "";
	glob_t found;

	find_paths(PATH(CONTROLLERS "/%s/device/gadget*/suspended", hid->udc), &found);
	if (found.gl_pathc)
		read_line(found.gl_pathv[0], line, sizeof(line));
	globfree(&found);
	return *line == '1';
}

/* Returns an errno. Any of the audio functions may be the one with remote_wakeup. */
int hid_wake_host(const struct hid *hid)
{
	struct failure unused;
	int err = EOPNOTSUPP;
	glob_t found;

	find_paths(PATH(CONTROLLERS "/%s/device/gadget*/sound/card*/wake_host", hid->udc), &found);
	for (size_t i = 0; err && i < found.gl_pathc; i++) {
		int cause = write_file(found.gl_pathv[i], "1", &unused) ? errno : 0;

		if (cause != EOPNOTSUPP)
			err = cause;
	}
	globfree(&found);
	return err;
}
