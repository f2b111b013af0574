/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How the streams of a view keep time: synchronization types, feedback and clock domains. */

#ifndef UAC3_MODEL_SYNC_H
#define UAC3_MODEL_SYNC_H

#include "model.h"

/* Whether shared_clock is in force. With one stream it has nothing to do. */
static inline bool uac3_shares_clock(const struct uac3_options *opts)
{
	enum uac3_dir dir;

	uac3_for_each_dir(dir)
		if (!opts->streams[dir].chmask.count && !opts->streams[dir].channels.count)
			return false;
	return opts->shared_clock;
}

/* Whether the board sets the stream's pace. An adaptive stream gives its clock to the host. */
static inline bool uac3_has_pitch(const struct uac3_options *opts, enum uac3_dir dir)
{
	if (opts->c_sync == UAC3_SYNC_ADAPTIVE)
		return dir == UAC3_IN && !uac3_shares_clock(opts);
	return opts->c_sync != UAC3_SYNC_SYNC;
}

/* Whether the streams' clocks are locked to the bus's frames. */
static inline bool uac3_follows_bus(const struct uac3_options *opts)
{
	return !uac3_has_pitch(opts, UAC3_OUT) && !uac3_has_pitch(opts, UAC3_IN);
}

/* Whether the host is to size its OUT packets by the IN packets. */
static inline bool uac3_has_implicit_feedback(const struct uac3_view *view)
{
	const struct uac3_as_interface *out = &view->as[UAC3_OUT];

	return out->nr_alts && out->sync == USB_ENDPOINT_SYNC_ASYNC && !out->feedback_bytes;
}

int uac3_sync_init(const struct uac3_model *model, struct uac3_reason *why);
u8 uac3_sync_type(const struct uac3_model *model, enum uac3_protocol protocol, enum uac3_dir dir);
void uac3_view_synchronize(struct uac3_view *view);
void uac3_alternate_view_build(struct uac3_model *model, enum uac3_speed speed);
int uac3_views_check_sync(const struct uac3_model *model, struct uac3_reason *why);
bool uac3_sync_warning(const struct uac3_model *model, struct uac3_reason *why);

#endif /* UAC3_MODEL_SYNC_H */
