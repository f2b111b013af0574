/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The interface of /dev/uac3-vbus.N, through which a program is the bus's host. */

#ifndef UAC3_VBUS_SCRIPT_H
#define UAC3_VBUS_SCRIPT_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define VBUS_SCRIPT_MAX_BYTES	(16 << 20)
#define VBUS_SCRIPT_MAX_PACKETS	16000

/**
 * struct vbus_script_packet - one service interval of an isochronous transfer
 * @length: OUT: its size; IN: the room for it, and afterwards its size
 * @status: afterwards, as in an URB
 */
struct vbus_script_packet {
	__u32 length;
	__s32 status;
};

/**
 * struct vbus_script_transfer - a control transfer on endpoint 0, or else an isochronous one
 * @data: the address of @length bytes
 * @packets: the address of @packet_count packets, which share @data in equal parts
 * @length: of the data; for a control transfer, afterwards how much of it moved
 * @packet_count: 0 on endpoint 0
 * @timeout_ms: how long %VBUS_SCRIPT_FINISH waits
 * @status: afterwards, as in an URB; -ETIMEDOUT if the time ran out
 * @setup: the SETUP packet
 * @address: the device's
 * @endpoint: bEndpointAddress
 * @attributes: bmAttributes
 * @interval: bInterval
 */
struct vbus_script_transfer {
	__u64 data;
	__u64 packets;
	__u32 length;
	__u32 packet_count;
	__u32 timeout_ms;
	__s32 status;
	__u8 setup[8];
	__u8 address;
	__u8 endpoint;
	__u8 attributes;
	__u8 interval;
};

/*
 * Drops all transfers and resets the port. It takes the host's highest speed, as an
 * enum usb_device_speed, and returns the one that was settled.
 */
#define VBUS_SCRIPT_RESET	_IO('V', 0xe0)
/* Each endpoint has one transfer at a time, which both calls describe alike. */
#define VBUS_SCRIPT_START	_IOW('V', 0xe1, struct vbus_script_transfer)
#define VBUS_SCRIPT_FINISH	_IOWR('V', 0xe2, struct vbus_script_transfer)
/* Suspends the port with 1, and resumes it with 0. */
#define VBUS_SCRIPT_SUSPEND	_IO('V', 0xe3)
/* Returns 1 if the port carries traffic, as it does again after a remote wake-up. */
#define VBUS_SCRIPT_IS_ACTIVE	_IO('V', 0xe4)

#endif /* UAC3_VBUS_SCRIPT_H */
