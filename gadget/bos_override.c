// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * bos_summary: Audio 3.0 requires bcdUSB above 2.01 and a Configuration Summary in
 * the BOS. libcomposite gives a function no say in either, so this file wraps
 * the gadget driver's setup() and answers those requests itself.
 */

#include <linux/bitfield.h>
#include <linux/device.h>
#include <linux/rcupdate.h>

#include "../class/writer.h"
#include "../compat.h"
#include "bos_override.h"
#include "composite.h"
#include "ep0.h"

#define CONFIGURATION_SUMMARY	0x10
#define SUMMARY_VERSION		0x0100

/*
 * A resource of the gadget device, so that there is one for all instances. Binds
 * and unbinds of one gadget do not overlap, and requests read it under RCU.
 */
struct setup_override {
	uac3_gadget_setup_t setup;	/* libcomposite's */
};

/* Only identifies the resource: uac3_bos_remove() frees it. */
static void release_override(struct device *dev, void *override)
{
}

static struct setup_override *find_override(struct usb_gadget *gadget)
{
	return devres_find(&gadget->dev, release_override, NULL, NULL);
}

static u16 usb_version(struct usb_gadget *gadget)
{
	return gadget->speed >= USB_SPEED_SUPER ? 0x0320 : 0x0210;
}

static void put_device_descriptor(struct uac3_writer *out, struct usb_composite_dev *cdev)
{
	struct usb_configuration *list[UAC3_MAX_LISTED_CONFIGS];
	struct usb_device_descriptor desc = *uac3_composite_device_desc(cdev);
	struct usb_gadget *gadget = cdev->gadget;

	desc.bcdUSB = cpu_to_le16(usb_version(gadget));
	/* SuperSpeed gives the size as a power of two. */
	desc.bMaxPacketSize0 = gadget->speed >= USB_SPEED_SUPER ? 9 : gadget->ep0->maxpacket;
	desc.bNumConfigurations = uac3_composite_list_configs(cdev, gadget->speed, list);
	uac3_put(out, &desc, sizeof(desc));
}

static void put_qualifier(struct uac3_writer *out, struct usb_composite_dev *cdev)
{
	const struct usb_device_descriptor *device = uac3_composite_device_desc(cdev);
	struct usb_configuration *list[UAC3_MAX_LISTED_CONFIGS];
	struct usb_gadget *gadget = cdev->gadget;
	enum usb_device_speed other;

	other = gadget->speed == USB_SPEED_HIGH ? USB_SPEED_FULL : USB_SPEED_HIGH;
	uac3_desc_begin(out, USB_DT_DEVICE_QUALIFIER);
	uac3_put16(out, usb_version(gadget));
	uac3_put8(out, device->bDeviceClass);
	uac3_put8(out, device->bDeviceSubClass);
	uac3_put8(out, device->bDeviceProtocol);
	uac3_put8(out, gadget->ep0->maxpacket);
	uac3_put8(out, uac3_composite_list_configs(cdev, other, list));
	uac3_put8(out, 0);
	uac3_desc_end(out);
}

/* The BOS being written, and how many capabilities it has so far. */
struct bos {
	struct uac3_writer *out;
	unsigned int count;
};

static void begin_capability(struct bos *bos, u8 type)
{
	uac3_desc_begin(bos->out, USB_DT_DEVICE_CAPABILITY);
	uac3_put8(bos->out, type);
	bos->count++;
}

/* USB 2.1 requires this capability even of a device that cannot do link power management. */
static void put_usb2_extension(struct bos *bos, struct usb_gadget *gadget,
			       const struct usb_dcd_config_params *params)
{
	u32 attributes = USB_LPM_SUPPORT | USB_BESL_SUPPORT;

	if (params->besl_baseline != USB_DEFAULT_BESL_UNSPECIFIED)
		attributes |= USB_BESL_BASELINE_VALID |
			      USB_SET_BESL_BASELINE(params->besl_baseline);
	if (params->besl_deep != USB_DEFAULT_BESL_UNSPECIFIED)
		attributes |= USB_BESL_DEEP_VALID | USB_SET_BESL_DEEP(params->besl_deep);

	begin_capability(bos, USB_CAP_TYPE_EXT);
	uac3_put32(bos->out, gadget->lpm_capable ? attributes : 0);
	uac3_desc_end(bos->out);
}

static void put_superspeed(struct bos *bos, const struct usb_dcd_config_params *params)
{
	begin_capability(bos, USB_SS_CAP_TYPE);
	uac3_put8(bos->out, 0);		/* no latency tolerance messages */
	uac3_put16(bos->out, USB_LOW_SPEED_OPERATION | USB_FULL_SPEED_OPERATION |
			     USB_HIGH_SPEED_OPERATION | USB_5GBPS_OPERATION);
	uac3_put8(bos->out, 1);		/* fully functional from full speed up */
	uac3_put8(bos->out, params->bU1devExitLat);
	uac3_put16(bos->out, le16_to_cpu(params->bU2DevExitLat));
	uac3_desc_end(bos->out);
}

static void put_sublink_speed(struct uac3_writer *out, unsigned int id, unsigned int gbps)
{
	u32 speed = FIELD_PREP(USB_SSP_SUBLINK_SPEED_SSID, id) |
		    FIELD_PREP(USB_SSP_SUBLINK_SPEED_LSE, USB_SSP_SUBLINK_SPEED_LSE_GBPS) |
		    FIELD_PREP(USB_SSP_SUBLINK_SPEED_LP, USB_SSP_SUBLINK_SPEED_LP_SSP) |
		    FIELD_PREP(USB_SSP_SUBLINK_SPEED_LSM, gbps);

	uac3_put32(out, speed | FIELD_PREP(USB_SSP_SUBLINK_SPEED_ST,
					   USB_SSP_SUBLINK_SPEED_ST_SYM_RX));
	uac3_put32(out, speed | FIELD_PREP(USB_SSP_SUBLINK_SPEED_ST,
					   USB_SSP_SUBLINK_SPEED_ST_SYM_TX));
}

/* Two lanes can run at Gen 1 speed; a single lane is SuperSpeedPlus only at Gen 2. */
static void put_superspeed_plus(struct bos *bos, enum usb_ssp_rate rate)
{
	bool gen1 = rate == USB_SSP_GEN_1x2 || rate == USB_SSP_GEN_2x2;
	bool gen2 = rate != USB_SSP_GEN_1x2;
	unsigned int speeds = gen1 + gen2;

	begin_capability(bos, USB_SSP_CAP_TYPE);
	uac3_put8(bos->out, 0);
	uac3_put32(bos->out, FIELD_PREP(USB_SSP_SUBLINK_SPEED_ATTRIBS, 2 * speeds - 1) |
			     FIELD_PREP(USB_SSP_SUBLINK_SPEED_IDS, speeds - 1));
	uac3_put16(bos->out, FIELD_PREP(USB_SSP_MIN_RX_LANE_COUNT, 1) |
			     FIELD_PREP(USB_SSP_MIN_TX_LANE_COUNT, 1));
	uac3_put16(bos->out, 0);
	if (gen1)
		put_sublink_speed(bos->out, 0, 5);
	if (gen2)
		put_sublink_speed(bos->out, gen1, 10);
	uac3_desc_end(bos->out);
}

static void put_webusb(struct bos *bos, struct usb_composite_dev *cdev)
{
#ifdef UAC3_HAVE_WEBUSB
	guid_t uuid = WEBUSB_UUID;

	if (!cdev->use_webusb)
		return;
	begin_capability(bos, USB_PLAT_DEV_CAP_TYPE);
	uac3_put8(bos->out, 0);
	uac3_put(bos->out, &uuid, sizeof(uuid));
	uac3_put16(bos->out, cdev->bcd_webusb_version ?: le16_to_cpu(WEBUSB_VERSION_1_00));
	uac3_put8(bos->out, cdev->b_webusb_vendor_code);
	uac3_put8(bos->out, !!cdev->landing_page[0]);
	uac3_desc_end(bos->out);
#endif
}

/*
 * The class, subclass and protocol, as on the wire, of the function of this
 * driver that starts at @interface; else 0.
 */
static u32 class_at(const struct usb_configuration *config, unsigned int interface)
{
	struct usb_function *function = uac3_composite_function_at(config, interface);
	const struct usb_interface_assoc_descriptor *association;

	if (!function || function->setup != uac3_setup || !function->fs_descriptors)
		return 0;
	association = (const void *)function->fs_descriptors[0];
	if (association->bFirstInterface != interface)
		return 0;
	return association->bFunctionClass | association->bFunctionSubClass << 8 |
	       association->bFunctionProtocol << 16;
}

/* Returns the first interface with that class, or MAX_CONFIG_INTERFACES. */
static unsigned int find_class(const struct usb_configuration *config, u32 class)
{
	unsigned int interface = 0;

	while (interface < MAX_CONFIG_INTERFACES && class_at(config, interface) != class)
		interface++;
	return interface;
}

/* Writes the summary of one function's class, unless an earlier function has that class. */
static void put_summary(struct bos *bos, struct usb_configuration **list, unsigned int count,
			unsigned int index, unsigned int interface)
{
	u32 class = class_at(list[index], interface);
	u8 indexes[UAC3_MAX_LISTED_CONFIGS];
	unsigned int i, found = 0;

	for (i = 0; class && i < count; i++)
		if (find_class(list[i], class) < MAX_CONFIG_INTERFACES)
			indexes[found++] = i;
	if (!found || indexes[0] != index || find_class(list[index], class) != interface)
		return;

	begin_capability(bos, CONFIGURATION_SUMMARY);
	uac3_put16(bos->out, SUMMARY_VERSION);
	uac3_put_le(bos->out, class, 3);
	uac3_put8(bos->out, found);
	uac3_put(bos->out, indexes, found);
	uac3_desc_end(bos->out);
}

static void put_bos(struct uac3_writer *out, struct usb_composite_dev *cdev)
{
	struct usb_configuration *list[UAC3_MAX_LISTED_CONFIGS];
	struct usb_gadget *gadget = cdev->gadget;
	unsigned int i, count = uac3_composite_list_configs(cdev, gadget->speed, list);
	struct usb_dcd_config_params params;
	struct bos bos = { .out = out };
	unsigned int interface;

	uac3_composite_config_params(cdev, &params);

	uac3_desc_begin(out, USB_DT_BOS);
	uac3_put_zeros(out, 3);		/* wTotalLength and bNumDeviceCaps */
	uac3_desc_end(out);

	put_usb2_extension(&bos, gadget, &params);
	if (gadget_is_superspeed(gadget))
		put_superspeed(&bos, &params);
	if (gadget_is_superspeed_plus(gadget))
		put_superspeed_plus(&bos, gadget->max_ssp_rate);
	put_webusb(&bos, cdev);
	for (i = 0; i < count; i++)
		for (interface = 0; interface < MAX_CONFIG_INTERFACES; interface++)
			put_summary(&bos, list, count, i, interface);

	uac3_patch_le16(out, offsetof(struct usb_bos_descriptor, wTotalLength), out->length);
	uac3_patch8(out, offsetof(struct usb_bos_descriptor, bNumDeviceCaps), bos.count);
}

/* Returns false for a request that is libcomposite's to answer. */
static bool put_descriptor(struct uac3_writer *out, struct usb_composite_dev *cdev,
			   const struct usb_ctrlrequest *setup)
{
	struct usb_gadget *gadget = cdev->gadget;
	u8 type = le16_to_cpu(setup->wValue) >> 8;

	if (setup->bRequestType != USB_DIR_IN || setup->bRequest != USB_REQ_GET_DESCRIPTOR)
		return false;

	if (type == USB_DT_DEVICE)
		put_device_descriptor(out, cdev);
	else if (type == USB_DT_BOS)
		put_bos(out, cdev);
	else if (type == USB_DT_DEVICE_QUALIFIER && gadget_is_dualspeed(gadget) &&
		 gadget->speed < USB_SPEED_SUPER)
		put_qualifier(out, cdev);
	return out->length;
}

static int handle_setup(struct usb_gadget *gadget, const struct usb_ctrlrequest *setup)
{
	struct usb_composite_dev *cdev = uac3_composite_of(gadget);
	struct setup_override *override = find_override(gadget);
	struct uac3_writer out = {
		.size = min_t(size_t, le16_to_cpu(setup->wLength), USB_COMP_EP0_BUFSIZ),
	};

	if (!cdev || !override)
		return -ESHUTDOWN;

	out.buf = cdev->req->buf;
	if (!put_descriptor(&out, cdev, setup))
		return override->setup(gadget, setup);

	return uac3_composite_ep0_reply(cdev, setup, min(out.length, out.size));
}

/*
 * Context: the controller's handler, without gi->spinlock, so an unbind can be
 * under way. uac3_bos_remove() waits for the RCU section.
 */
static int override_setup(struct usb_gadget *gadget, const struct usb_ctrlrequest *setup)
{
	int result;

	rcu_read_lock();
	result = handle_setup(gadget, setup);
	rcu_read_unlock();
	return result;
}

/*
 * Does nothing if another instance has done it.
 *
 * Context: process, in bind.
 */
int uac3_bos_install(struct usb_composite_dev *cdev)
{
	struct setup_override *override;

	if (find_override(cdev->gadget))
		return 0;
	override = devres_alloc(release_override, sizeof(*override), GFP_KERNEL);
	if (!override)
		return -ENOMEM;
	override->setup = uac3_composite_get_setup(cdev);
	devres_add(&cdev->gadget->dev, override);
	uac3_composite_set_setup(cdev, override_setup);
	return 0;
}

/*
 * The override reads the descriptors of each of this driver's functions in the
 * gadget. So each calls this before it frees them, whichever installed the
 * override: the functions of a gadget all unbind together.
 *
 * Context: process, in unbind or a failed bind.
 */
void uac3_bos_remove(struct usb_composite_dev *cdev)
{
	struct setup_override *override = find_override(cdev->gadget);

	might_sleep();

	if (!override)
		return;
	uac3_composite_set_setup(cdev, override->setup);
	/* Before the wait, for a request that has the old pointer but is no RCU reader yet. */
	devres_remove(&cdev->gadget->dev, release_override, NULL, NULL);
	synchronize_rcu();
	devres_free(override);
}
