// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A program in place of Linux's USB core. While it has the bus's device file open,
 * the cable leads to a port without a root hub. Its transfers are URBs that the core
 * never sees, so they are scheduled as any other.
 */

#include <linux/completion.h>
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "script.h"
#include "vbus.h"

/**
 * struct transfer - a transfer between its start and its finish
 * @hep: its endpoint, whose URB list the bus's lock guards
 * @done: completed when it leaves that list
 * @setup: the SETUP packet
 * @urb: last, since it ends with its packets
 */
struct transfer {
	struct usb_host_endpoint hep;
	struct completion done;
	u8 setup[8];
	struct urb urb;
};

/**
 * struct script - an open device file
 * @port: the bus's port for scripts
 * @mutex: guards what follows; outside the bus's lock
 * @device: for the URBs, of which the bus asks only the speed
 * @transfers: indexed by vbus_ep_index()
 */
struct script {
	struct vbus_port *port;
	struct mutex mutex;	/* see above */
	struct usb_device device;
	struct transfer *transfers[VBUS_EP_COUNT];
};

void vbus_script_giveback(struct urb *urb, int status)
{
	urb->status = status;
	complete(&container_of(urb, struct transfer, urb)->done);
}

static void free_transfer(struct transfer *transfer)
{
	if (transfer)
		kvfree(transfer->urb.transfer_buffer);
	kvfree(transfer);
}

/* Takes an endpoint's transfer, if it has one, off the bus and away from the script. */
static struct transfer *end_transfer(struct script *script, unsigned int index)
{
	struct transfer *transfer = script->transfers[index];
	struct vbus *bus = script->port->bus;

	lockdep_assert_held(&script->mutex);

	spin_lock_irq(&bus->lock);
	if (transfer && !list_empty(&transfer->hep.urb_list))
		vbus_hcd_complete(&script->port->pipes[index], &transfer->urb, -ETIMEDOUT);
	spin_unlock_irq(&bus->lock);
	script->transfers[index] = NULL;
	return transfer;
}

static void drop_transfers(struct script *script)
{
	unsigned int i;

	for (i = 0; i < VBUS_EP_COUNT; i++)
		free_transfer(end_transfer(script, i));
}

static int reset(struct script *script, unsigned long speed)
{
	struct vbus *bus = script->port->bus;
	int ret = -ENOTCONN;

	if (speed < USB_SPEED_FULL || speed > USB_SPEED_SUPER || speed == USB_SPEED_WIRELESS)
		return -EINVAL;
	drop_transfers(script);

	spin_lock_irq(&bus->lock);
	vbus_schedule_catch_up(bus);
	if (script->port->connected) {
		vbus_link_choose_port(bus, min_t(enum usb_device_speed, speed, bus->pullup));
		vbus_link_reset(script->port);
		vbus_link_update(bus);
		script->device.speed = bus->speed;
		ret = bus->speed;
	}
	spin_unlock_irq(&bus->lock);
	return ret;
}

static int suspend(struct vbus_port *port, bool suspended)
{
	int ret = -ENOTCONN;

	spin_lock_irq(&port->bus->lock);
	vbus_schedule_catch_up(port->bus);
	if (port->enabled) {
		port->suspended = suspended;
		vbus_link_update(port->bus);
		ret = 0;
	}
	spin_unlock_irq(&port->bus->lock);
	return ret;
}

static bool is_active(struct vbus_port *port)
{
	bool active;

	spin_lock_irq(&port->bus->lock);
	active = vbus_link_active(port);
	spin_unlock_irq(&port->bus->lock);
	return active;
}

static int read_packets(struct transfer *transfer, const struct vbus_script_transfer *ask)
{
	const struct vbus_script_packet __user *packets = u64_to_user_ptr(ask->packets);
	unsigned int room = ask->length / ask->packet_count, i;

	for (i = 0; i < ask->packet_count; i++) {
		struct usb_iso_packet_descriptor *packet = &transfer->urb.iso_frame_desc[i];

		if (get_user(packet->length, &packets[i].length))
			return -EFAULT;
		if (packet->length > room)
			return -EINVAL;
		packet->offset = i * room;
	}
	transfer->urb.number_of_packets = ask->packet_count;
	transfer->hep.desc.wMaxPacketSize = cpu_to_le16(min(room, VBUS_MAX_PACKET + 0U));
	transfer->hep.ss_ep_comp.wBytesPerInterval = cpu_to_le16(min(room, U16_MAX + 0U));
	return 0;
}

static int fill_transfer(struct script *script, struct transfer *transfer,
			 const struct vbus_script_transfer *ask)
{
	struct usb_endpoint_descriptor *desc = &transfer->hep.desc;
	u8 direction = ask->endpoint ?: ask->setup[0];
	struct urb *urb = &transfer->urb;

	init_completion(&transfer->done);
	memcpy(transfer->setup, ask->setup, sizeof(transfer->setup));
	INIT_LIST_HEAD(&transfer->hep.urb_list);
	desc->bEndpointAddress = ask->endpoint;
	desc->bmAttributes = ask->attributes;
	desc->bInterval = ask->interval;
	desc->wMaxPacketSize = cpu_to_le16(script->device.speed == USB_SPEED_SUPER ? 512 : 64);

	urb->dev = &script->device;
	urb->ep = &transfer->hep;
	urb->pipe = ask->address << 8;
	urb->setup_packet = transfer->setup;
	urb->transfer_flags = direction & USB_DIR_IN ? URB_DIR_IN : URB_DIR_OUT;
	urb->transfer_buffer_length = ask->length;
	urb->transfer_buffer = kvmalloc(ask->length, GFP_KERNEL);
	if (!urb->transfer_buffer)
		return -ENOMEM;
	if (copy_from_user(urb->transfer_buffer, u64_to_user_ptr(ask->data), ask->length))
		return -EFAULT;
	return ask->packet_count ? read_packets(transfer, ask) : 0;
}

static bool is_valid(const struct vbus_script_transfer *ask)
{
	u8 type = ask->attributes & USB_ENDPOINT_XFERTYPE_MASK;

	if (ask->address > 127 || ask->length > VBUS_SCRIPT_MAX_BYTES)
		return false;
	if (!ask->endpoint)
		return type == USB_ENDPOINT_XFER_CONTROL && !ask->packet_count;
	return vbus_ep_index(ask->endpoint) && type == USB_ENDPOINT_XFER_ISOC &&
	       ask->packet_count && ask->packet_count <= VBUS_SCRIPT_MAX_PACKETS;
}

static int start(struct script *script, const struct vbus_script_transfer *ask)
{
	unsigned int index = vbus_ep_index(ask->endpoint);
	struct vbus *bus = script->port->bus;
	struct transfer *transfer;
	int err;

	lockdep_assert_held(&script->mutex);

	if (!is_valid(ask))
		return -EINVAL;
	if (script->transfers[index])
		return -EBUSY;
	transfer = kvzalloc(struct_size(transfer, urb.iso_frame_desc, ask->packet_count),
			    GFP_KERNEL);
	err = transfer ? fill_transfer(script, transfer, ask) : -ENOMEM;
	if (err) {
		free_transfer(transfer);
		return err;
	}

	script->transfers[index] = transfer;
	spin_lock_irq(&bus->lock);
	list_add(&transfer->urb.urb_list, &transfer->hep.urb_list);
	vbus_hcd_start(&script->port->pipes[index], &transfer->urb);
	spin_unlock_irq(&bus->lock);
	return 0;
}

static int write_results(const struct urb *urb, struct vbus_script_transfer *ask)
{
	struct vbus_script_packet __user *packets = u64_to_user_ptr(ask->packets);
	int i;

	if (ask->length != urb->transfer_buffer_length ||
	    ask->packet_count != urb->number_of_packets)
		return -EINVAL;
	if (urb->transfer_flags & URB_DIR_IN &&
	    copy_to_user(u64_to_user_ptr(ask->data), urb->transfer_buffer, ask->length))
		return -EFAULT;
	for (i = 0; i < urb->number_of_packets; i++)
		if (put_user(urb->iso_frame_desc[i].actual_length, &packets[i].length) ||
		    put_user(urb->iso_frame_desc[i].status, &packets[i].status))
			return -EFAULT;
	ask->length = urb->actual_length;
	ask->status = urb->status;
	return 0;
}

static int finish(struct script *script, struct vbus_script_transfer *ask)
{
	unsigned int index = vbus_ep_index(ask->endpoint);
	struct transfer *transfer = script->transfers[index];
	int err;

	lockdep_assert_held(&script->mutex);

	if (!transfer)
		return -ENOENT;
	if (wait_for_completion_killable_timeout(&transfer->done,
						 msecs_to_jiffies(ask->timeout_ms)) < 0)
		return -EINTR;
	end_transfer(script, index);
	err = write_results(&transfer->urb, ask);
	free_transfer(transfer);
	return err;
}

static long run_command(struct script *script, unsigned int command, unsigned long argument)
{
	void __user *user = (void __user *)argument;
	struct vbus_script_transfer ask;

	if (command == VBUS_SCRIPT_RESET)
		return reset(script, argument);
	if (command == VBUS_SCRIPT_SUSPEND)
		return suspend(script->port, argument);
	if (command == VBUS_SCRIPT_IS_ACTIVE)
		return is_active(script->port);
	if (command != VBUS_SCRIPT_START && command != VBUS_SCRIPT_FINISH)
		return -ENOTTY;
	if (copy_from_user(&ask, user, sizeof(ask)))
		return -EFAULT;
	if (command == VBUS_SCRIPT_START)
		return start(script, &ask);
	return finish(script, &ask) ?: copy_to_user(user, &ask, sizeof(ask)) ? -EFAULT : 0;
}

static long script_ioctl(struct file *file, unsigned int command, unsigned long argument)
{
	struct script *script = file->private_data;
	long ret;

	mutex_lock(&script->mutex);
	ret = run_command(script, command, argument);
	mutex_unlock(&script->mutex);
	return ret;
}

/* Returns whether that was a change. */
static bool set_scripted(struct vbus *bus, bool scripted)
{
	bool changed;

	spin_lock_irq(&bus->lock);
	changed = bus->scripted != scripted;
	if (changed) {
		vbus_schedule_catch_up(bus);
		vbus_link_change_host(bus, scripted);
	}
	spin_unlock_irq(&bus->lock);
	return changed;
}

static int script_open(struct inode *inode, struct file *file)
{
	struct vbus *bus = container_of(file->private_data, struct vbus, script_file);
	struct script *script = kzalloc(sizeof(*script), GFP_KERNEL);

	if (!script)
		return -ENOMEM;
	if (!set_scripted(bus, true)) {
		kfree(script);
		return -EBUSY;
	}
	mutex_init(&script->mutex);
	script->port = &bus->script_port;
	file->private_data = script;
	return 0;
}

static int script_release(struct inode *inode, struct file *file)
{
	struct script *script = file->private_data;

	mutex_lock(&script->mutex);
	drop_transfers(script);
	mutex_unlock(&script->mutex);
	set_scripted(script->port->bus, false);
	mutex_destroy(&script->mutex);
	kfree(script);
	return 0;
}

static const struct file_operations script_fops = {
	.owner = THIS_MODULE,
	.open = script_open,
	.release = script_release,
	.unlocked_ioctl = script_ioctl,
};

int vbus_script_add(struct vbus *bus)
{
	vbus_hcd_init_port(bus, &bus->script_port, NULL);
	bus->script_port.powered = true;
	bus->script_file.minor = MISC_DYNAMIC_MINOR;
	bus->script_file.name = dev_name(&bus->udc_pdev->dev);
	bus->script_file.fops = &script_fops;
	return misc_register(&bus->script_file);
}

void vbus_script_remove(struct vbus *bus)
{
	misc_deregister(&bus->script_file);
}
