// SPDX-License-Identifier: GPL-2.0-or-later
/* The host controller: it queues URBs on their pipes and gives them back. */

#include <linux/log2.h>
#include <linux/minmax.h>

#include "vbus.h"

static struct vbus_pipe *urb_pipe(struct vbus_port *port, const struct urb *urb)
{
	return &port->pipes[vbus_ep_index(urb->ep->desc.bEndpointAddress)];
}

/* In microframes. As with xHCI the descriptor decides, whatever the URB asks for. */
static unsigned int service_interval(const struct urb *urb)
{
	const struct usb_endpoint_descriptor *desc = &urb->ep->desc;
	bool full_speed = urb->dev->speed == USB_SPEED_FULL;
	unsigned int unit = full_speed ? VBUS_MICROFRAMES : 1;
	unsigned int interval = desc->bInterval ?: 1;

	if (usb_endpoint_xfer_control(desc))
		return 1;
	if (usb_endpoint_xfer_bulk(desc))
		return unit;
	if (usb_endpoint_xfer_int(desc) && full_speed)
		return unit * rounddown_pow_of_two(interval);
	return unit << (min(interval, 16U) - 1);
}

/* For a URB that has just joined its endpoint's list. */
void vbus_hcd_start(struct vbus_pipe *pipe, struct urb *urb)
{
	lockdep_assert_held(&pipe->port->bus->lock);

	if (pipe->hep)
		return;
	pipe->hep = urb->ep;
	pipe->interval = service_interval(urb);
	vbus_schedule_wake(pipe);
}

static int urb_enqueue(struct usb_hcd *hcd, struct urb *urb, gfp_t mem_flags)
{
	struct vbus_port *port = vbus_hcd_port(hcd);
	struct vbus_pipe *pipe = urb_pipe(port, urb);
	unsigned long flags;
	int ret;

	if (urb->num_sgs || (urb->transfer_buffer_length && !urb->transfer_buffer))
		return -EINVAL;

	spin_lock_irqsave(&port->bus->lock, flags);
	if (pipe->hep && pipe->hep != urb->ep)
		ret = -EBUSY;
	else
		ret = usb_hcd_link_urb_to_ep(hcd, urb);
	if (!ret) {
		/* Lets the core catch a URB that is submitted twice. */
		urb->hcpriv = pipe;
		urb->error_count = 0;
		vbus_hcd_start(pipe, urb);
	}
	spin_unlock_irqrestore(&port->bus->lock, flags);
	return ret;
}

/* Keeps the lock: with HCD_BH the URB's callback runs later, in a softirq. */
void vbus_hcd_complete(struct vbus_pipe *pipe, struct urb *urb, int status)
{
	struct vbus_port *port = pipe->port;

	lockdep_assert_held(&port->bus->lock);

	if (urb == vbus_pipe_first(pipe))
		pipe->progress = 0;

	if (port->hcd)
		usb_hcd_unlink_urb_from_ep(port->hcd, urb);
	else
		list_del(&urb->urb_list);
	if (list_empty(&pipe->hep->urb_list)) {
		pipe->hep = NULL;
		vbus_schedule_unlink(pipe);
	}
	if (port->hcd)
		usb_hcd_giveback_urb(port->hcd, urb, status);
	else
		vbus_script_giveback(urb, status);
}

static int urb_dequeue(struct usb_hcd *hcd, struct urb *urb, int status)
{
	struct vbus_port *port = vbus_hcd_port(hcd);
	struct vbus_pipe *pipe;
	unsigned long flags;
	int ret;

	spin_lock_irqsave(&port->bus->lock, flags);
	ret = usb_hcd_check_unlink_urb(hcd, urb, status);
	if (!ret) {
		pipe = urb->hcpriv;
		vbus_hcd_complete(pipe, urb, status);
		/* A control transfer may have been waiting behind this one. */
		vbus_schedule_wake(pipe);
	}
	spin_unlock_irqrestore(&port->bus->lock, flags);
	return ret;
}

static int get_frame_number(struct usb_hcd *hcd)
{
	return vbus_schedule_frame(vbus_hcd_port(hcd)->bus);
}

/* The core insists on these two, but there is no hardware to start or stop. */
static int start(struct usb_hcd *hcd)
{
	return 0;
}

static void stop(struct usb_hcd *hcd)
{
}

/* Without HCD_DMA the core maps nothing and hands us plain memory. */
static const struct hc_driver vbus_hc_driver = {
	.description = KBUILD_MODNAME,
	.product_desc = "Virtual host controller",
	.hcd_priv_size = sizeof(struct vbus_port *),
	.flags = HCD_USB3 | HCD_SHARED | HCD_BH,
	.start = start,
	.stop = stop,
	.urb_enqueue = urb_enqueue,
	.urb_dequeue = urb_dequeue,
	.get_frame_number = get_frame_number,
	.hub_control = vbus_hub_control,
	.hub_status_data = vbus_hub_status_data,
	.bus_suspend = vbus_hub_suspend,
	.bus_resume = vbus_hub_resume,
};

void vbus_hcd_init_port(struct vbus *bus, struct vbus_port *port, struct usb_hcd *hcd)
{
	unsigned int i;

	port->bus = bus;
	port->hcd = hcd;
	for (i = 0; i < VBUS_EP_COUNT; i++) {
		port->pipes[i].port = port;
		INIT_LIST_HEAD(&port->pipes[i].node);
	}
}

static struct usb_hcd *create_port(struct vbus *bus, unsigned int index, struct usb_hcd *primary)
{
	struct device *dev = &bus->hcd_pdev->dev;
	struct vbus_port *port = &bus->ports[index];
	struct usb_hcd *hcd;

	hcd = usb_create_shared_hcd(&vbus_hc_driver, dev, dev_name(dev), primary);
	if (!hcd)
		return NULL;
	*(struct vbus_port **)hcd->hcd_priv = port;
	hcd->uses_new_polling = 1;
	hcd->skip_phy_initialization = 1;
	if (index == VBUS_PORT_USB2) {
		hcd->speed = HCD_USB2;
		/* Or the hub driver would turn a full-speed device away. */
		hcd->has_tt = 1;
	}

	vbus_hcd_init_port(bus, port, hcd);
	return hcd;
}

int vbus_hcd_add(struct vbus *bus)
{
	struct usb_hcd *usb2, *usb3;
	int ret = -ENOMEM;

	usb2 = create_port(bus, VBUS_PORT_USB2, NULL);
	if (!usb2)
		return ret;
	usb3 = create_port(bus, VBUS_PORT_USB3, usb2);
	if (!usb3)
		goto put_usb2;
	ret = usb_add_hcd(usb2, 0, 0);
	if (ret)
		goto put_usb3;
	ret = usb_add_hcd(usb3, 0, 0);
	if (ret)
		goto remove_usb2;
	return 0;

remove_usb2:
	usb_remove_hcd(usb2);
put_usb3:
	usb_put_hcd(usb3);
put_usb2:
	usb_put_hcd(usb2);
	return ret;
}

void vbus_hcd_remove(struct vbus *bus)
{
	usb_remove_hcd(bus->ports[VBUS_PORT_USB3].hcd);
	usb_remove_hcd(bus->ports[VBUS_PORT_USB2].hcd);
	usb_put_hcd(bus->ports[VBUS_PORT_USB3].hcd);
	usb_put_hcd(bus->ports[VBUS_PORT_USB2].hcd);
}
