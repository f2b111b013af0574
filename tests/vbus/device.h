/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The device's end of the cable: all that a device controller and the bus know
 * of each other. A controller is either a UDC driver of our own (udc.c), or a
 * model of the registers on which one of the kernel's drivers runs.
 *
 * The bus calls every operation with its lock held and interrupts off, in the
 * order of bus time, so a model needs no lock. A register access first brings
 * the bus up to the present: a driver may poll with interrupts off.
 */

#ifndef UAC3_VBUS_DEVICE_H
#define UAC3_VBUS_DEVICE_H

#include <linux/limits.h>
#include <linux/property.h>
#include <linux/types.h>
#include <linux/usb/ch9.h>

/* Bus time is in nanoseconds of the host's clock. Microframe n begins at n * 125000. */
#define VBUS_MICROFRAME_NS	125000
#define VBUS_FRAME_NS		1000000
#define VBUS_NEVER		U64_MAX

/* The size of a model's register file. */
#define VBUS_REGISTER_BYTES	0x20000

/**
 * enum vbus_handshake - what a device makes of a token
 * @VBUS_SILENCE: nothing, as for another address or an endpoint that is not there
 * @VBUS_ACK: the data has moved
 * @VBUS_NAK: not ready. An isochronous packet is lost so, and on IN the host sees an
 *	empty one. Any other is tried again after a register write or a tick.
 * @VBUS_STALL: the endpoint is halted
 */
enum vbus_handshake { VBUS_SILENCE, VBUS_ACK, VBUS_NAK, VBUS_STALL };

/**
 * struct vbus_token - one transaction, or all those of an isochronous service interval
 * @address: the device's address
 * @endpoint: the endpoint's number
 * @isochronous: the host takes the endpoint for that
 * @damaged: the data of an isochronous OUT packet fails its CRC
 * @data: SETUP and OUT: the payload; IN: for vbus_token_append() alone
 * @length: of the payload; on IN it begins as 0
 * @room: IN: what the host can take
 */
struct vbus_token {
	u8 address;
	u8 endpoint;
	bool isochronous;
	bool damaged;
	void *data;
	unsigned int length;
	unsigned int room;
};

/**
 * struct vbus_device - what the bus shows to a controller
 * @dev: the controller's platform device, for messages
 * @state: the controller's own; for a model, zeroed memory of its state_size
 * @now: the bus time of the operation under way, which never goes back
 * @speed: what the last reset settled
 */
struct vbus_device {
	struct device *dev;
	void *state;
	u64 now;
	enum usb_device_speed speed;
};

/**
 * struct vbus_device_ops - what a controller does on the cable
 * @pullup: Returns the highest speed at which the device would connect now, or
 *	USB_SPEED_UNKNOWN while it keeps off the bus. Asked after each write and tick.
 * @power: VBUS comes or goes. Without it the bus is silent, and @idle is not called.
 * @reset: The host resets the port, which also ends an idle time; &vbus_device.speed
 *	is the new one. Tokens follow after 10 ms at the soonest.
 * @idle: Start-of-frame packets cease, or resume. Only between a reset and the
 *	next loss of VBUS or of the pull-up. After a resume tokens may follow at once.
 * @setup: A SETUP packet of 8 bytes for endpoint 0. On the wire it cannot be refused,
 *	so %VBUS_NAK stands for a controller that holds it back.
 * @out: An OUT token and its data. A status stage is one of no length.
 * @in: An IN token, to be answered through vbus_token_append().
 * @miss: Optional. A test has taken an isochronous token away, and wants the
 *	request to fail. For controllers that do not keep time by themselves.
 * @due: Returns when @tick is next needed, or %VBUS_NEVER. Asked after every other
 *	operation. Each deadline costs the guest a timer interrupt.
 * @tick: That time has come. It must move @due on.
 */
struct vbus_device_ops {
	enum usb_device_speed (*pullup)(struct vbus_device *device);
	void (*power)(struct vbus_device *device, bool present);
	void (*reset)(struct vbus_device *device);
	void (*idle)(struct vbus_device *device, bool idle);
	enum vbus_handshake (*setup)(struct vbus_device *device, struct vbus_token *token);
	enum vbus_handshake (*out)(struct vbus_device *device, struct vbus_token *token);
	enum vbus_handshake (*in)(struct vbus_device *device, struct vbus_token *token);
	void (*miss)(struct vbus_device *device, u8 address);
	u64 (*due)(struct vbus_device *device);
	void (*tick)(struct vbus_device *device);
};

/**
 * struct vbus_model - a controller's registers, as one board has them
 * @name: as in the "controller" file
 * @driver: the name of the kernel's platform driver, and of its module
 * @max_speed: the highest speed
 * @properties: what the board's device tree says of it
 * @board: for the model, to tell its boards apart
 * @state_size: of &vbus_device.state
 * @ops: its side of the cable
 * @init: puts the registers in their state after power-on, without VBUS
 * @read: a 32-bit read, at an offset into the register file
 * @write: a 32-bit write
 * @interrupt: Returns the level of the interrupt line. Asked after every operation
 *	but @read. The handler runs after the latency that a test has set.
 */
struct vbus_model {
	const char *name;
	const char *driver;
	enum usb_device_speed max_speed;
	const struct property_entry *properties;
	const void *board;
	size_t state_size;
	const struct vbus_device_ops *ops;
	void (*init)(struct vbus_device *device, const struct vbus_model *model);
	u32 (*read)(struct vbus_device *device, u32 offset);
	void (*write)(struct vbus_device *device, u32 offset, u32 value);
	bool (*interrupt)(struct vbus_device *device);
};

/* Each ends with an entry that has no name. */
extern const struct vbus_model vbus_dwc2_models[];
extern const struct vbus_model vbus_dwc3_models[];

/* The device drives resume, or begins to leave U3. @idle follows if the port was suspended. */
void vbus_signal_resume(struct vbus_device *device);
/* It sends SuperSpeed's device notification for the function that begins at @interface. */
void vbus_notify_function_wake(struct vbus_device *device, u8 interface);

void vbus_token_append(struct vbus_token *token, const void *data, unsigned int length);
void *vbus_dma_memory(struct vbus_device *device, u64 address, size_t length);

#endif /* UAC3_VBUS_DEVICE_H */
