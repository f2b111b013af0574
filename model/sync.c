// SPDX-License-Identifier: GPL-2.0-or-later
/* How the streams of a view keep time: synchronization types, feedback and clock domains. */

#include <linux/bitops.h>
#include <linux/kernel.h>

#include "badd.h"
#include "sync.h"

/* At every speed, although USB prescribes 3 at full speed. */
#define WINDOWS_FEEDBACK_BYTES	4

/* For when the streams are known, but neither the protocols nor the topology. */
int uac3_sync_init(struct uac3_model *model, struct uac3_reason *why)
{
	if (model->opts.c_sync == UAC3_SYNC_IMPLICIT && !model->opts.shared_clock)
		return uac3_refuse(why, "c_sync: implicit needs shared_clock to be 1");
	return 0;
}

/* One of USB_ENDPOINT_SYNC_*. */
u8 uac3_sync_type(const struct uac3_model *model, enum uac3_protocol protocol, enum uac3_dir dir)
{
	if (model->opts.c_sync == UAC3_SYNC_ASYNC)
		return USB_ENDPOINT_SYNC_ASYNC;
	/* BADD cannot be adaptive; its way to do without feedback holds for both directions. */
	if (protocol == UAC3_PROTO_BADD)
		return uac3_badd_has_stream(model, UAC3_OUT) ? USB_ENDPOINT_SYNC_SYNC :
							       USB_ENDPOINT_SYNC_ASYNC;
	return dir == UAC3_OUT ? USB_ENDPOINT_SYNC_ADAPTIVE : USB_ENDPOINT_SYNC_ASYNC;
}

static u8 feedback_bytes(const struct uac3_view *view)
{
	const struct uac3_options *opts = &view->model->opts;

	if (view->as[UAC3_OUT].sync != USB_ENDPOINT_SYNC_ASYNC)
		return 0;
	if (view->speed == UAC3_FULL_SPEED)
		return view->protocol == UAC3_PROTO_UAC2 ? opts->fb_fs_bytes : 3;
	return view->speed == UAC3_SUPER_SPEED ? opts->fb_ss_bytes : 4;
}

/* Audio 1.0 sets the rate of each endpoint by itself, and BADD has one rate. */
static void choose_clock_domains(struct uac3_view *view)
{
	struct uac3_as_interface *out = &view->as[UAC3_OUT], *in = &view->as[UAC3_IN];
	const struct uac3_model *model = view->model;

	out->clock = model->streams[UAC3_OUT].clock;
	in->clock = model->streams[UAC3_IN].clock;
	if (!model->shared_clock || BIT(view->protocol) & (UAC3_MASK_UAC1 | UAC3_MASK_BADD))
		return;
	in->clock = out->clock;
	out->rates &= in->rates;
	in->rates = out->rates;
}

/* The last step in building a view, when it has its alternate settings. */
void uac3_view_synchronize(struct uac3_view *view)
{
	view->as[UAC3_OUT].feedback_bytes = feedback_bytes(view);
	choose_clock_domains(view);
}

void uac3_alternate_view_build(struct uac3_model *model, enum uac3_speed speed)
{
	struct uac3_view *view = &model->alternate_views[speed];

	*view = model->views[UAC3_PROTO_UAC2][speed];
	if (view->as[UAC3_OUT].feedback_bytes)
		view->as[UAC3_OUT].feedback_bytes = WINDOWS_FEEDBACK_BYTES;
}

static bool has_rate(const struct uac3_view *view)
{
	return view->as[UAC3_OUT].rates || view->as[UAC3_IN].rates;
}

/* For when all the views are built. */
int uac3_views_check_sync(const struct uac3_model *model, struct uac3_reason *why)
{
	unsigned long sharing = model->shared_clock ? model->protocols : 0;
	unsigned int protocol, speed;

	for_each_set_bit(protocol, &sharing, UAC3_PROTOCOLS)
		for (speed = 0; speed <= model->controller.top_speed; speed++)
			if (!has_rate(&model->views[protocol][speed]))
				return uac3_refuse_in(model->streams[UAC3_IN].terminal->folder, why,
						      "clock: both streams share it, but at some speed no rate fits both; list %u too",
						      UAC3_BASE_RATE);
	return 0;
}

/* See uac3_model_warning(). */
bool uac3_sync_warning(const struct uac3_model *model, struct uac3_reason *why)
{
	return false;
}
