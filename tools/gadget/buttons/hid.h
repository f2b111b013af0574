/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The host, as f_hid's character devices and the controller's files in sysfs show it. */

#ifndef BUTTONS_HID_H
#define BUTTONS_HID_H

#include "../tool.h"
#include "reports.h"

/**
 * struct hid - the HID functions of a gadget
 * @gadget: its name
 * @udc: its controller
 * @fd: an epoll instance, readable when hid_update() is due
 * @state_fd: the controller's state
 * @devices: the character devices, which are open only while @configured
 * @nr_devices: entries in @devices
 * @configured: a host has chosen a configuration
 * @current: the one of @devices that is in that configuration, or -1 until that is known
 * @busy: the host has not yet taken the last report
 * @just_taken: it took one just before the last update, and so is reading
 * @lamps: BIT(lamp) for each that the host has lit
 */
struct hid {
	const char *gadget;
	char udc[UAC3_NAME_SIZE];
	int fd;
	int state_fd;
	int devices[BUTTONS_MAX_FUNCTIONS];
	unsigned int nr_devices;
	bool configured;
	int current;
	bool busy;
	bool just_taken;
	u8 lamps;
};

static inline bool hid_can_send(const struct hid *hid)
{
	return hid->current >= 0 && !hid->busy;
}

int hid_open(struct hid *hid, const char *gadget, struct failure *failure);
void hid_close(struct hid *hid);
bool hid_update(struct hid *hid);
bool hid_send(struct hid *hid, enum report_id id, u8 bits);
void hid_set_answer(const struct hid *hid, enum report_id id, u8 bits);
bool hid_is_suspended(const struct hid *hid);
int hid_wake_host(const struct hid *hid);

#endif /* BUTTONS_HID_H */
