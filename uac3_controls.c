// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The control table. Descriptors, requests, notifications and the ALSA mixer
 * all work from it, so whatever is advertised is also answered.
 */

#include <linux/kernel.h>
#include <linux/usb/audio.h>
#include <linux/usb/audio-v2.h>
#include <linux/usb/audio-v3.h>

#include "compat.h"
#include "u_uac3.h"

/* Selectors that the kernel's headers lack. */
#define V3_MU_LATENCY	0x04
#define V3_FU_LATENCY	0x10

#define TERMINALS	(BIT(UAC3_KIND_INPUT) | BIT(UAC3_KIND_OUTPUT))

/* Selectors are in the order uac1, uac2, badd, uac3. */
const struct uac3_control_type uac3_control_types[UAC3_CONTROL_IDS] = {
	[UAC3_CTL_MUTE] = {
		.kinds = BIT(UAC3_KIND_FEATURE),
		.selector = { UAC_FU_MUTE, UAC_FU_MUTE, UAC_FU_MUTE, UAC_FU_MUTE },
		.host_writes = UAC3_IN_ALL,
		.flags = UAC3_BOARD_WRITES,
		.size = 1, .unit = UAC3_UNIT_MUTE, .max = 1,
	},
	[UAC3_CTL_VOLUME] = {
		.kinds = BIT(UAC3_KIND_FEATURE),
		.selector = { UAC_FU_VOLUME, UAC_FU_VOLUME, UAC_FU_VOLUME, UAC_FU_VOLUME },
		.host_writes = UAC3_IN_ALL,
		.flags = UAC3_BOARD_WRITES | UAC3_HAS_RANGE,
		.size = 2, .unit = UAC3_UNIT_DECIBEL,
	},
	[UAC3_CTL_FEATURE_LATENCY] = {
		.kinds = BIT(UAC3_KIND_FEATURE),
		.selector = { 0, UAC2_FU_LATENCY, V3_FU_LATENCY, V3_FU_LATENCY },
		.flags = UAC3_ALWAYS | UAC3_IMPLIED,
		.size = 4, .unit = UAC3_UNIT_LATENCY,
	},
	[UAC3_CTL_INSERTION] = {
		.kinds = TERMINALS,
		.selector = { 0, UAC2_TE_CONNECTOR, UAC3_TE_INSERTION, UAC3_TE_INSERTION },
		.flags = UAC3_BOARD_WRITES,
		.unit = UAC3_UNIT_PLUG, .max = 1, .start = 1,
	},
	[UAC3_CTL_TERMINAL_LATENCY] = {
		.kinds = TERMINALS,
		.selector = { 0, UAC2_TE_LATENCY, UAC3_TE_LATENCY, UAC3_TE_LATENCY },
		.flags = UAC3_ALWAYS | UAC3_IMPLIED,
		.size = 4, .unit = UAC3_UNIT_LATENCY,
	},
	/* None is programmable. Audio 1.0 addresses crosspoints without a selector. */
	[UAC3_CTL_CROSSPOINT] = {
		.kinds = BIT(UAC3_KIND_MIXER),
		.selector = { UAC2_MU_MIXER, UAC2_MU_MIXER, UAC2_MU_MIXER, UAC2_MU_MIXER },
		.flags = UAC3_ALWAYS | UAC3_IMPLIED,
		.size = 2, .unit = UAC3_UNIT_CROSSPOINT,
	},
	[UAC3_CTL_MIXER_LATENCY] = {
		.kinds = BIT(UAC3_KIND_MIXER),
		.selector = { 0, UAC2_MU_LATENCY, V3_MU_LATENCY, V3_MU_LATENCY },
		.flags = UAC3_ALWAYS | UAC3_IMPLIED,
		.size = 4, .unit = UAC3_UNIT_LATENCY,
	},
	/* Audio 1.0 has no clocks, and reaches this one through the data endpoint. */
	[UAC3_CTL_FREQUENCY] = {
		.kinds = BIT(UAC3_KIND_CLOCK),
		.selector = { UAC_EP_CS_ATTR_SAMPLE_RATE, UAC2_CS_CONTROL_SAM_FREQ,
			      UAC2_CS_CONTROL_SAM_FREQ, UAC2_CS_CONTROL_SAM_FREQ },
		.host_writes = UAC3_IN_ALL & ~UAC3_IN_BADD,
		.flags = UAC3_HAS_RANGE,
		.size = 4, .unit = UAC3_UNIT_HERTZ,
	},
	[UAC3_CTL_VALIDITY] = {
		.kinds = BIT(UAC3_KIND_CLOCK),
		.selector = { 0, UAC2_CS_CONTROL_CLOCK_VALID, 0, UAC2_CS_CONTROL_CLOCK_VALID },
		.flags = UAC3_ALWAYS,
		.size = 1, .unit = UAC3_UNIT_SWITCH, .max = 1, .start = 1,
	},
	[UAC3_CTL_POWER] = {
		.kinds = BIT(UAC3_KIND_POWER),
		.selector = { 0, 0, UAC3_AC_POWER_DOMAIN_CONTROL, UAC3_AC_POWER_DOMAIN_CONTROL },
		.host_writes = UAC3_IN_ALL,
		.flags = UAC3_IMPLIED,
		.size = 1, .unit = UAC3_UNIT_POWER, .max = 2,
	},
	[UAC3_CTL_ACTIVE_ALT] = {
		.kinds = BIT(UAC3_KIND_INTERFACE),
		.selector = { 0, UAC2_AS_ACT_ALT_SETTING, 0, UAC2_AS_ACT_ALT_SETTING },
		.flags = UAC3_ALWAYS,
		.size = 1, .unit = UAC3_UNIT_NUMBER, .max = UAC3_MAX_ALTS,
	},
	[UAC3_CTL_VALID_ALTS] = {
		.kinds = BIT(UAC3_KIND_INTERFACE),
		.selector = { 0, UAC2_AS_VAL_ALT_SETTINGS, 0, UAC2_AS_VAL_ALT_SETTINGS },
		.flags = UAC3_ALWAYS,
		.unit = UAC3_UNIT_ALT_SET,
	},
	[UAC3_CTL_FORMAT] = {
		.kinds = BIT(UAC3_KIND_INTERFACE),
		.selector = { 0, 0, 0, UAC2_AS_AUDIO_DATA_FORMAT },
		.flags = UAC3_ALWAYS,
		.size = 8, .unit = UAC3_UNIT_FORMAT,
	},
	/* Only remembered: a stream takes packets of any size whether or not it is set. */
	[UAC3_CTL_PITCH] = {
		.kinds = BIT(UAC3_KIND_ENDPOINT),
		.selector = { 0, 0, 0, UAC2_EP_CS_PITCH },
		.host_writes = UAC3_IN_ALL,
		.flags = UAC3_ALWAYS,
		.size = 1, .unit = UAC3_UNIT_SWITCH, .max = 1,
	},
	[UAC3_CTL_OVERRUN] = {
		.kinds = BIT(UAC3_KIND_ENDPOINT),
		.selector = { 0, 0, 0, UAC2_EP_CS_DATA_OVERRUN },
		.flags = UAC3_ALWAYS | UAC3_READ_CLEARS,
		.size = 1, .unit = UAC3_UNIT_SWITCH, .max = 1,
	},
	[UAC3_CTL_UNDERRUN] = {
		.kinds = BIT(UAC3_KIND_ENDPOINT),
		.selector = { 0, 0, 0, UAC2_EP_CS_DATA_UNDERRUN },
		.flags = UAC3_ALWAYS | UAC3_READ_CLEARS,
		.size = 1, .unit = UAC3_UNIT_SWITCH, .max = 1,
	},
};

const struct uac3_control *uac3_entity_control(const struct uac3_model *model,
					       const struct uac3_entity *entity,
					       enum uac3_control_id id)
{
	const struct uac3_control *control;

	uac3_for_each_control(control, model)
		if (control->entity == entity && control->type == &uac3_control_types[id])
			return control;
	return NULL;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_entity_control);

/* For the controls of which a direction has one: its clock's, interface's and endpoint's. */
const struct uac3_control *uac3_dir_control(const struct uac3_model *model, enum uac3_dir dir,
					    enum uac3_control_id id)
{
	const struct uac3_control *control;

	uac3_for_each_control(control, model)
		if (control->entity->dir == dir && control->type == &uac3_control_types[id])
			return control;
	return NULL;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_dir_control);

/* The nearest value that the control can have. */
s32 uac3_control_round(const struct uac3_control *control, s32 value)
{
	s32 above_min = clamp(value, control->min, control->max) - control->min;

	return control->min + DIV_ROUND_CLOSEST(above_min, control->res) * control->res;
}
