/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The port of the virtual bus that the script has taken from Linux. */

#ifndef STEPS_PORT_H
#define STEPS_PORT_H

#include <linux/usb/ch9.h>

#include "../../vbus/script.h"

#define MAX_DATA_STAGE	0xffff

enum usb_device_speed port_speed(void);
void port_start(struct vbus_script_transfer *transfer);
void port_finish(struct vbus_script_transfer *transfer);
int port_request(const struct usb_ctrlrequest *setup, unsigned char *data);
const char *port_outcome(int status);

void streams_forget(void);

#endif /* STEPS_PORT_H */
