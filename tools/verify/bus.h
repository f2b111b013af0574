/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The one device under test. Errors are negative errno values; a stall is -EPIPE. */
#ifndef BUS_H
#define BUS_H

#include "bytes.h"

/* The most that libusb moves in a control transfer. */
#define BUS_MAX_CONTROL	4096

enum speed { SPEED_UNKNOWN, SPEED_LOW, SPEED_FULL, SPEED_HIGH, SPEED_SUPER };

struct setup {
	uint8_t type, request;
	uint16_t value, index, length;
};

/* An isochronous transfer. Packet i lies at i * size, and its length is negative if it was lost. */
struct packets {
	size_t count, size;
	uint8_t *data;
	int *lengths;
};

int bus_open(const char *sysfs_folder);
/* Gives the device back to its drivers, in the configuration that it had. */
int bus_close(void);
enum speed bus_speed(void);

/* Selects a configuration and takes all its interfaces from their drivers. */
int bus_claim(uint8_t configuration);
int bus_select(uint8_t interface, uint8_t alternate);
int bus_control(struct setup setup, uint8_t *data);
int bus_interrupt(uint8_t endpoint, uint8_t *data, int length, unsigned int milliseconds);
int bus_stream(uint8_t endpoint, struct packets *packets);
/* -ENOENT if Linux then finds other descriptors than it knows, or none. The claim lasts. */
int bus_reset(void);
/* Suspends the device (L2, or U3 at SuperSpeed) and resumes it. */
int bus_suspend(void);

#endif
