// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A host on bare usbfs. Unlike libusb or a sound driver, it does not tidy up
 * before it resets, suspends or reconfigures the device.
 */

#include <endian.h>
#include <linux/usb/ch11.h>
#include <sys/ioctl.h>

#include "stress.h"

#define AUTOPROBE	"/sys/bus/usb/drivers_autoprobe"
#define MAX_TRANSFERS	16
#define THE_PORT	1

struct host host;

static int device = -1;
static pid_t keeper;

/* Those that the kernel has. The last is for ep0. */
static struct usbdevfs_urb *transfers[MAX_TRANSFERS + 1];

static void enable_autoprobe(void)
{
	if (getpid() == keeper)
		write_text(AUTOPROBE, "1");
}

/* snd-usb-audio would take the device, and complain of all that is done to it. */
void host_disable_autoprobe(void)
{
	keeper = getpid();
	atexit(enable_autoprobe);
	must(write_text(AUTOPROBE, "0"));
}

static int bus_number(void)
{
	return number(bus_read("host_bus"));
}

static const char *device_attribute(const char *name)
{
	return read_text(path("/sys/bus/usb/devices/%d-%d/%s", bus_number(), THE_PORT, name));
}

static int open_node(long address)
{
	return or_errno(open(path("/dev/bus/usb/%03d/%03ld", bus_number(), address), O_RDWR));
}

static int open_device(void)
{
	const char *address = device_attribute("devnum");

	return *address ? open_node(number(address)) : -ENODEV;
}

static void note_descriptor(const uint8_t *bytes, int *interface, int *setting)
{
	const struct usb_interface_descriptor *header = (const void *)bytes;
	const struct usb_endpoint_descriptor *endpoint = (const void *)bytes;

	if (bytes[1] == USB_DT_INTERFACE) {
		*interface = header->bInterfaceNumber;
		*setting = header->bAlternateSetting;
		expect(*interface < INTERFACES && *setting < MAX_SETTINGS, "too many settings");
		host.settings[*interface] = *setting;
		host.v1 = header->bInterfaceProtocol == UAC_VERSION_1;
	} else if (bytes[1] == USB_DT_ENDPOINT) {
		struct endpoint *pair = host.endpoints[*interface][*setting];

		pair[!!pair[0].address] = (struct endpoint){
			endpoint->bEndpointAddress, usb_endpoint_maxp(endpoint)
		};
	}
}

static int read_descriptors(int configuration)
{
	static uint8_t all[4 * MAX_CONTROL];
	const struct usb_device_descriptor *first = (const void *)all;
	int length = or_errno(read(device, all, sizeof(all)));
	int interface = 0, setting = 0;
	bool inside = false;

	host = (struct host){
		.configurations = first->bNumConfigurations,
		.product_string = first->iProduct,
	};
	for (int at = 0; at < length && all[at]; at += all[at]) {
		if (all[at + 1] == USB_DT_CONFIG)
			inside = ((struct usb_config_descriptor *)&all[at])->bConfigurationValue ==
				 configuration;
		if (inside)
			note_descriptor(&all[at], &interface, &setting);
	}
	return length;
}

/* Opens the device if the hub has found it, sets the configuration and claims all of it. */
int host_open(int configuration)
{
	int result;

	device = open_device();
	if (device < 0)
		return device;

	result = read_descriptors(configuration);
	if (result >= 0)
		result = or_errno(ioctl(device, USBDEVFS_SETCONFIGURATION, &configuration));
	for (unsigned int interface = 0; result >= 0 && interface < INTERFACES; interface++)
		result = or_errno(ioctl(device, USBDEVFS_CLAIMINTERFACE, &interface));
	if (result < 0)
		host_close();
	return result;
}

void host_wait(int configuration)
{
	int result;

	for (int waited = 0; (result = host_open(configuration)) < 0; waited += 50) {
		expect(waited < PATIENCE_MS, "the host cannot open the device: %s",
		       strerror(-result));
		sleep_ms(50);
	}
}

void host_wait_gone(void)
{
	for (int waited = 0; *device_attribute("devnum"); waited += 50) {
		expect(waited < PATIENCE_MS, "the host still sees the device");
		sleep_ms(50);
	}
}

static void forget(struct usbdevfs_urb **slot)
{
	if (*slot)
		free((*slot)->buffer);
	free(*slot);
	*slot = NULL;
}

void host_close(void)
{
	if (device >= 0)
		close(device);
	device = -1;
	for (size_t i = 0; i < COUNT(transfers); i++)
		forget(&transfers[i]);
}

static int control(int fd, struct request request, void *data)
{
	struct usbdevfs_ctrltransfer transfer = {
		request.type, request.code, request.value, request.index, request.length,
		PATIENCE_MS, data
	};

	return or_errno(ioctl(fd, USBDEVFS_CONTROL, &transfer));
}

/* Returns the bytes moved, or -EPIPE for a stall. */
int host_control(struct request request, void *data)
{
	return control(device, request, data);
}

/* Whether the device answers at all, even if it is not open. */
bool host_gets_status(void)
{
	struct request request = { USB_DIR_IN, USB_REQ_GET_STATUS, 0, 0, sizeof(uint16_t) };
	int fd = open_device(), result;
	uint16_t status;

	if (fd < 0)
		return false;
	result = control(fd, request, &status);
	close(fd);
	return result == sizeof(status);
}

struct usbdevfs_urb *host_new_transfer(uint8_t type, uint8_t endpoint, int packets, int bytes)
{
	struct usbdevfs_urb *urb = calloc(1, sizeof(*urb) + packets * sizeof(*urb->iso_frame_desc));
	void *buffer = malloc(bytes);

	expect(urb && buffer, "out of memory");
	urb->type = type;
	urb->endpoint = endpoint;
	urb->buffer = memset(buffer, HOST_BYTE, bytes);
	urb->buffer_length = bytes;
	urb->number_of_packets = packets;
	for (int i = 0; i < packets; i++)
		urb->iso_frame_desc[i].length = bytes / packets;
	return urb;
}

int host_submit(struct usbdevfs_urb *urb)
{
	return or_errno(ioctl(device, USBDEVFS_SUBMITURB, urb));
}

/* For a caller that keeps all transfers itself. */
struct usbdevfs_urb *host_wait_transfer(void)
{
	struct usbdevfs_urb *urb = NULL;

	must(or_errno(ioctl(device, USBDEVFS_REAPURB, &urb)));
	return urb;
}

static int submit(struct usbdevfs_urb **slot, struct usbdevfs_urb *urb)
{
	int result = host_submit(urb);

	urb->usercontext = slot;
	*slot = urb;
	if (result < 0)
		forget(slot);
	return result;
}

/* Takes back the transfers that have ended. */
static void reap(void)
{
	struct usbdevfs_urb *urb;

	while (!ioctl(device, USBDEVFS_REAPURBNDELAY, &urb)) {
		const uint8_t *bytes = urb->buffer;

		for (int i = 0; urb->endpoint & USB_DIR_IN && i < urb->number_of_packets; i++) {
			for (unsigned int at = 0; at < urb->iso_frame_desc[i].actual_length; at++)
				host.heard += bytes[at] == BOARD_BYTE;
			bytes += urb->iso_frame_desc[i].length;
		}
		forget(urb->usercontext);
	}
}

/* Does not wait for the transfer. */
int host_begin_control(struct request request, const void *data)
{
	struct usb_ctrlrequest setup = {
		request.type, request.code, htole16(request.value), htole16(request.index),
		htole16(request.length)
	};
	struct usbdevfs_urb *urb;

	host_abandon_control();
	urb = host_new_transfer(USBDEVFS_URB_TYPE_CONTROL, 0, 0, sizeof(setup) + request.length);
	memcpy(mempcpy(urb->buffer, &setup, sizeof(setup)), data, request.length);
	return submit(&transfers[MAX_TRANSFERS], urb);
}

/* The device does not learn of this until the next SETUP packet. */
void host_abandon_control(void)
{
	if (transfers[MAX_TRANSFERS])
		ioctl(device, USBDEVFS_DISCARDURB, transfers[MAX_TRANSFERS]);
	reap();
}

int host_select(enum side side, int setting)
{
	struct usbdevfs_setinterface choice = { side, setting };
	int result = or_errno(ioctl(device, USBDEVFS_SETINTERFACE, &choice));

	if (!result)
		host.setting[side] = setting;
	return result;
}

static int queue(const struct endpoint *endpoint, int packets)
{
	int bytes = endpoint->address & USB_DIR_IN ? endpoint->bytes : PACKET_BYTES;
	uint8_t type = packets ? USBDEVFS_URB_TYPE_ISO : USBDEVFS_URB_TYPE_INTERRUPT;

	for (int i = 0; i < MAX_TRANSFERS; i++)
		if (!transfers[i])
			return submit(&transfers[i],
				      host_new_transfer(type, endpoint->address, packets,
							(packets ?: 1) * bytes));
	return -ENOBUFS;
}

/* Queues packets on the interface's endpoints; 0 of them means one interrupt message. */
int host_stream(enum side side, int packets)
{
	const struct endpoint *pair = host.endpoints[side][host.setting[side]];
	int result;

	reap();
	result = pair[0].address ? queue(&pair[0], packets) : -ENOENT;
	return !result && pair[1].address ? queue(&pair[1], packets) : result;
}

static bool is_streaming(void)
{
	reap();
	for (int i = 0; i < MAX_TRANSFERS; i++)
		if (transfers[i] && transfers[i]->number_of_packets)
			return true;
	return false;
}

/* Waits until all packets have passed. */
int host_drain(int milliseconds)
{
	struct pollfd wait = { device, POLLOUT, 0 };

	while (is_streaming())
		if (poll(&wait, 1, milliseconds) < 1 || wait.revents & POLLERR)
			return -ETIMEDOUT;
	return 0;
}

/* The orderly kind, after which the device has to be opened again. */
int host_reset(void)
{
	int result;

	/* The kernel would offer an interface that was claimed to its drivers afterwards. */
	for (unsigned int interface = 0; interface < INTERFACES; interface++)
		ioctl(device, USBDEVFS_RELEASEINTERFACE, &interface);
	result = or_errno(ioctl(device, USBDEVFS_RESET));
	host_close();
	return result;
}

/* Resets whichever device the hub has found since the host closed its own. */
int host_reset_successor(void)
{
	device = open_device();
	return device < 0 ? device : host_reset();
}

/* Sets or clears a feature of the root hub's port, whatever is under way on it. */
int host_port(uint8_t code, uint16_t feature)
{
	struct request request = { USB_RT_PORT, code, feature, THE_PORT, 0 };
	int hub = must(open_node(1));
	int result = control(hub, request, NULL);

	close(hub);
	return result;
}

/* Audio 1.0 has a code for each direction. */
uint8_t host_get_code(uint8_t attribute)
{
	return host.v1 ? UAC_GET_ | attribute : attribute;
}
