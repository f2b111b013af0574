// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BADD has no class-specific descriptors: the host knows the topology from the
 * profile. So it needs no graph, only the control that each fixed ID addresses.
 *
 *	USB -> input 1 -> [mixer 8] -> feature 2 -> output 3
 *	                      ^
 *	                 [feature 7]      the sidetone, in headsets
 *	                      ^
 *	                   input 4 -> feature 5 -> output 6 -> USB
 */

#include <linux/kernel.h>
#include <linux/usb/audio-v3.h>

#include "badd.h"

/* The profiles that have a row. */
enum condition {
	ANY_PROFILE,
	WITH_JACKS,
	WITH_SIDETONE,
	WITH_MIXER,
	WITHOUT_OUT,
};

static const struct row {
	u8 id;
	enum uac3_dir dir;
	enum uac3_role role;
	enum condition condition;
} rows[] = {
	{ UAC3_BADD_IT_ID1, UAC3_OUT, UAC3_ROLE_USB_LATENCY },
	{ UAC3_BADD_FU_ID2, UAC3_OUT, UAC3_ROLE_MUTE },
	{ UAC3_BADD_FU_ID2, UAC3_OUT, UAC3_ROLE_VOLUME },
	{ UAC3_BADD_FU_ID2, UAC3_OUT, UAC3_ROLE_FEATURE_LATENCY },
	{ UAC3_BADD_OT_ID3, UAC3_OUT, UAC3_ROLE_TERMINAL_LATENCY },
	{ UAC3_BADD_OT_ID3, UAC3_OUT, UAC3_ROLE_JACK, WITH_JACKS },

	{ UAC3_BADD_IT_ID4, UAC3_IN, UAC3_ROLE_TERMINAL_LATENCY },
	{ UAC3_BADD_IT_ID4, UAC3_IN, UAC3_ROLE_JACK, WITH_JACKS },
	{ UAC3_BADD_FU_ID5, UAC3_IN, UAC3_ROLE_MUTE },
	{ UAC3_BADD_FU_ID5, UAC3_IN, UAC3_ROLE_VOLUME },
	{ UAC3_BADD_FU_ID5, UAC3_IN, UAC3_ROLE_FEATURE_LATENCY },
	{ UAC3_BADD_OT_ID6, UAC3_IN, UAC3_ROLE_USB_LATENCY },

	{ UAC3_BADD_FU_ID7, UAC3_IN, UAC3_ROLE_SIDETONE_MUTE, WITH_SIDETONE },
	{ UAC3_BADD_FU_ID7, UAC3_IN, UAC3_ROLE_SIDETONE_VOLUME, WITH_SIDETONE },
	{ UAC3_BADD_FU_ID7, UAC3_IN, UAC3_ROLE_SIDETONE_LATENCY, WITH_SIDETONE },
	{ UAC3_BADD_MU_ID8, UAC3_OUT, UAC3_ROLE_CROSSPOINTS, WITH_SIDETONE },
	{ UAC3_BADD_MU_ID8, UAC3_OUT, UAC3_ROLE_MIXER_LATENCY, WITH_MIXER },

	/* The one clock source is fixed at 48 kHz, so either stream's rate will do. */
	{ UAC3_BADD_CS_ID9, UAC3_OUT, UAC3_ROLE_RATE },
	{ UAC3_BADD_CS_ID9, UAC3_IN, UAC3_ROLE_RATE, WITHOUT_OUT },

	{ UAC3_BADD_PD_ID10, UAC3_OUT, UAC3_ROLE_POWER },
	{ UAC3_BADD_PD_ID11, UAC3_IN, UAC3_ROLE_POWER },
};

/* Whether the stream is on and the profile has it, even if no configuration speaks BADD. */
bool uac3_badd_has_stream(const struct uac3_model *model, enum uac3_dir dir)
{
	return model->streams[dir].nr_layouts &&
	       uac3_profiles[model->opts.profile].max_channels[dir];
}

static bool is_present(const struct uac3_model *model, const struct row *row)
{
	const struct uac3_profile *profile = &uac3_profiles[model->opts.profile];

	if (!(model->protocols & UAC3_MASK_BADD) || !uac3_badd_has_stream(model, row->dir))
		return false;

	switch (row->condition) {
	case WITH_JACKS:
		return profile->jacks;
	case WITH_SIDETONE:
		return profile->sidetone;
	case WITH_MIXER:
		/* Linux gives a speakerphone no mixer, but CTS 3.2.63 asks for its latency. */
		return profile->sidetone || model->opts.profile == UAC3_PROFILE_SPEAKERPHONE;
	case WITHOUT_OUT:
		return !uac3_badd_has_stream(model, UAC3_OUT);
	default:
		return true;
	}
}

/* If so, the model has the control whether or not the topology asks for it. */
bool uac3_badd_needs(const struct uac3_model *model, enum uac3_dir dir, enum uac3_role role)
{
	const struct row *row;

	uac3_for_each(row, rows, ARRAY_SIZE(rows))
		if (row->dir == dir && row->role == role)
			return is_present(model, row);
	return false;
}

static const struct uac3_control *control_of(const struct uac3_model *model, const struct row *row)
{
	return model->streams[row->dir].roles[row->role];
}

/* Returns NULL if the profile has no such control. */
const struct uac3_control *uac3_badd_control(const struct uac3_model *model, u8 id, u8 selector)
{
	const struct row *row;

	uac3_for_each(row, rows, ARRAY_SIZE(rows))
		if (row->id == id && is_present(model, row) &&
		    control_of(model, row)->type->selector[UAC3_PROTO_BADD] == selector)
			return control_of(model, row);
	return NULL;
}

/* Returns 0 for a control that BADD does not show. */
u8 uac3_badd_id(const struct uac3_model *model, const struct uac3_control *control)
{
	const struct row *row;

	uac3_for_each(row, rows, ARRAY_SIZE(rows))
		if (control_of(model, row) == control && is_present(model, row))
			return row->id;
	return 0;
}

/* The sidetone's mixer has the host's audio on its first pin and the microphone on its second. */
struct uac3_mixer uac3_badd_mixer(const struct uac3_view *view)
{
	u8 out = view->as[UAC3_OUT].layout.channels, in = view->as[UAC3_IN].layout.channels;

	return (struct uac3_mixer){ .pins = { out, in }, .inputs = out + in, .outputs = out };
}
