// SPDX-License-Identifier: GPL-2.0-or-later
/* How the streams of a view keep time: synchronization types, feedback and clock domains. */

#include <linux/bitops.h>
#include <linux/kernel.h>

#include "badd.h"
#include "sync.h"

/* At every speed, although USB prescribes 3 at full speed. */
#define WINDOWS_FEEDBACK_BYTES	4

static int check_rate_lists(const struct uac3_options *opts, struct uac3_reason *why)
{
	enum uac3_dir dir;
	const u32 *rate;

	uac3_for_each_dir(dir) {
		const struct uac3_list *list = &opts->streams[dir].srate;

		uac3_for_each(rate, list->values, list->count)
			if (!uac3_list_has(&opts->streams[!dir].srate, *rate))
				return uac3_refuse(why,
						   "%c_srate: it has %u and %c_srate does not, but with shared_clock they must list the same rates",
						   uac3_dir_prefix(dir), *rate,
						   uac3_dir_prefix(!dir));
	}
	return 0;
}

/* For when the streams are known, but neither the protocols nor the topology. */
int uac3_sync_init(const struct uac3_model *model, struct uac3_reason *why)
{
	const struct uac3_options *opts = &model->opts;

	if (uac3_shares_clock(opts))
		return check_rate_lists(opts, why);
	if (opts->c_sync != UAC3_SYNC_IMPLICIT)
		return 0;
	if (model->streams[UAC3_OUT].nr_layouts && model->streams[UAC3_IN].nr_layouts)
		return uac3_refuse(why, "c_sync: implicit needs shared_clock to be 1");
	return uac3_refuse(why, "c_sync: implicit needs both streams, but %c_chmask is 0",
			   uac3_dir_prefix(model->streams[UAC3_OUT].nr_layouts ? UAC3_IN :
										 UAC3_OUT));
}

/* One of USB_ENDPOINT_SYNC_*. */
u8 uac3_sync_type(const struct uac3_model *model, enum uac3_protocol protocol, enum uac3_dir dir)
{
	if (model->opts.c_sync == UAC3_SYNC_ADAPTIVE) {
		if (protocol != UAC3_PROTO_BADD && dir == UAC3_OUT)
			return USB_ENDPOINT_SYNC_ADAPTIVE;
		/* BADD cannot be adaptive; its way to do without feedback holds both ways. */
		if (protocol == UAC3_PROTO_BADD && uac3_badd_has_stream(model, UAC3_OUT))
			return USB_ENDPOINT_SYNC_SYNC;
	}
	return uac3_has_pitch(&model->opts, dir) ? USB_ENDPOINT_SYNC_ASYNC : USB_ENDPOINT_SYNC_SYNC;
}

/*
 * The IN setting that Linux runs while it plays to @out: one with the same samples, and
 * if possible as many channels. Returns NULL if there is none, and Linux cannot play.
 */
static const struct uac3_alt *pacing_alt(const struct uac3_view *view, const struct uac3_alt *out)
{
	const struct uac3_alt *in, *first = NULL;

	uac3_for_each_alt(in, &view->as[UAC3_IN]) {
		if (in->format->kind != out->format->kind ||
		    in->format->subslot_size != out->format->subslot_size)
			continue;
		if (in->layout.channels == out->layout.channels)
			return in;
		first = first ?: in;
	}
	return first;
}

/* Linux copies the number of frames from each IN packet to one OUT packet. */
static int check_pacing(const struct uac3_view *view, const struct uac3_alt *out,
			struct uac3_reason *why)
{
	const struct uac3_alt *in = pacing_alt(view, out);

	if (!in)
		return uac3_refuse(why,
				   "playback lacks capture's %s of %u bytes; see p_formats and p_ssize",
				   uac3_format_names[out->format->kind],
				   out->format->subslot_size);
	if (in->per_second != out->per_second)
		return uac3_refuse(why,
				   "capture has %u packets a second and playback %u; make c_hs_bint and p_hs_bint equal",
				   out->per_second, in->per_second);
	return 0;
}

/*
 * Says why Linux would not take implicit feedback in a view of Audio 2.0. It looks for it
 * in the next interface, which is the IN stream's, in the setting of the same number.
 */
static int check_implicit(const struct uac3_view *view, struct uac3_reason *why)
{
	const struct uac3_as_interface *out = &view->as[UAC3_OUT], *in = &view->as[UAC3_IN];
	const struct uac3_alt *alt;

	uac3_for_each_alt(alt, out)
		if (check_pacing(view, alt, why))
			return -EINVAL;
	if (out->nr_alts > in->nr_alts)
		return uac3_refuse(why,
				   "capture has %u alternate settings and playback only %u; list as many channel layouts",
				   out->nr_alts, in->nr_alts);
	return 0;
}

static u8 feedback_bytes(const struct uac3_view *view)
{
	const struct uac3_options *opts = &view->model->opts;
	struct uac3_reason unused;

	if (view->as[UAC3_OUT].sync != USB_ENDPOINT_SYNC_ASYNC || !view->as[UAC3_OUT].nr_alts)
		return 0;
	if (opts->c_sync == UAC3_SYNC_IMPLICIT && view->protocol == UAC3_PROTO_UAC2 &&
	    !check_implicit(view, &unused))
		return 0;
	if (view->speed == UAC3_FULL_SPEED)
		return view->protocol == UAC3_PROTO_UAC2 ? opts->fb_fs_bytes : 3;
	return view->speed == UAC3_SUPER_SPEED ? opts->fb_ss_bytes : 4;
}

/* Audio 1.0 has no clock entities, so only shared_clock joins its streams. BADD has one rate. */
static bool has_one_domain(const struct uac3_view *view)
{
	if (view->protocol == UAC3_PROTO_UAC1)
		return uac3_shares_clock(&view->model->opts);
	return view->model->shared_clock && view->protocol != UAC3_PROTO_BADD;
}

static void choose_clock_domains(struct uac3_view *view)
{
	struct uac3_as_interface *out = &view->as[UAC3_OUT], *in = &view->as[UAC3_IN];

	out->clock = view->model->streams[UAC3_OUT].clock;
	in->clock = has_one_domain(view) ? out->clock : view->model->streams[UAC3_IN].clock;
	/* In Audio 1.0 each setting lists its own rates. */
	if (in->clock != out->clock || view->protocol == UAC3_PROTO_UAC1)
		return;
	out->rates &= in->rates;
	in->rates = out->rates;
}

/* The last step in building a view, when it has its alternate settings. */
void uac3_view_synchronize(struct uac3_view *view)
{
	view->as[UAC3_OUT].feedback_bytes = feedback_bytes(view);
	choose_clock_domains(view);
}

/* Windows knows no implicit feedback. */
void uac3_alternate_view_build(struct uac3_model *model, enum uac3_speed speed)
{
	struct uac3_view *view = &model->alternate_views[speed];

	*view = model->views[UAC3_PROTO_UAC2][speed];
	if (view->as[UAC3_OUT].feedback_bytes || uac3_has_implicit_feedback(view))
		view->as[UAC3_OUT].feedback_bytes = WINDOWS_FEEDBACK_BYTES;
}

/* Such as when one stream has only the fallback format, and the other lacks its rate. */
static int check_common_rate(const struct uac3_view *view, struct uac3_reason *why)
{
	const struct uac3_model *model = view->model;

	if (!has_one_domain(view) || view->as[UAC3_OUT].rates & view->as[UAC3_IN].rates)
		return 0;
	if (uac3_shares_clock(&model->opts))
		return uac3_refuse(why,
				   "shared_clock: no rate fits both streams in %s at %s; list %u too",
				   uac3_protocol_names[view->protocol],
				   uac3_speed_names[view->speed], UAC3_BASE_RATE);
	return uac3_refuse_in(model->streams[UAC3_IN].terminal->folder, why,
			      "clock: both streams share it, but at some speed no rate fits both; list %u too",
			      UAC3_BASE_RATE);
}

/* For when all the views are built. */
int uac3_views_check_sync(const struct uac3_model *model, struct uac3_reason *why)
{
	unsigned long protocols = model->protocols;
	unsigned int protocol, speed;

	for_each_set_bit(protocol, &protocols, UAC3_PROTOCOLS)
		for (speed = 0; speed <= model->controller.top_speed; speed++)
			if (check_common_rate(&model->views[protocol][speed], why))
				return -EINVAL;
	return 0;
}

/* With ms_os, model->protocols has uac2 even if only Windows gets it. */
static bool has_uac2_config(const struct uac3_model *model)
{
	unsigned int i;

	for (i = 0; i < model->nr_configs; i++)
		if (model->configs[i] == UAC3_PROTO_UAC2)
			return true;
	return false;
}

static int check_feedback_is_saved(const struct uac3_model *model, struct uac3_reason *why)
{
	struct uac3_reason cause;
	int speed;

	if (!has_uac2_config(model))
		return uac3_refuse(why,
				   "c_sync: the feedback endpoint stays, since Linux takes implicit feedback only in uac2, which protocols lacks");
	for (speed = model->controller.top_speed; speed >= 0; speed--)
		if (check_implicit(&model->views[UAC3_PROTO_UAC2][speed], &cause))
			return uac3_refuse(why,
					   "c_sync: the feedback endpoint stays, since at %s %s",
					   uac3_speed_names[speed], cause.text);
	return 0;
}

/* See uac3_model_warning(). */
bool uac3_sync_warning(const struct uac3_model *model, struct uac3_reason *why)
{
	if (model->opts.c_sync == UAC3_SYNC_IMPLICIT)
		return check_feedback_is_saved(model, why) != 0;
	if (model->opts.c_sync != UAC3_SYNC_SYNC || !model->opts.timer_source[0])
		return false;
	uac3_refuse(why,
		    "timer_source: it steers nothing, since with c_sync=sync the streams follow the bus");
	return true;
}
