// SPDX-License-Identifier: GPL-2.0-or-later
/* The plan's file. It exists only while its gadget has a bridge; udev's rules rely on that. */

#include <unistd.h>

#include "plan.h"
#include "record.h"

#define KEY(key, member, ...) { .name = key, .offset = offsetof(struct plan, member), __VA_ARGS__ }

static const struct uac3_syntax keys[] = {
	KEY("output", converters[UAC3_OUT].pcm, USB_STRING),
	KEY("output_card", converters[UAC3_OUT].card, USB_STRING),
	KEY("output_device", converters[UAC3_OUT].device, NUMBER(0, S32_MAX)),
	KEY("output_subdevice", converters[UAC3_OUT].subdevice, NUMBER(0, S32_MAX)),
	KEY("output_rates", converters[UAC3_OUT].rates, NUMBERS(0, S32_MAX, UAC3_MAX_LIST),
	    .none = "0"),
	KEY("output_channels", converters[UAC3_OUT].channels, CHANNEL_COUNTS),
	KEY("output_sample_bytes", converters[UAC3_OUT].sample_bytes, NUMBER(0, 4)),
	KEY("output_paced", converters[UAC3_OUT].paced, FLAG),
	KEY("input", converters[UAC3_IN].pcm, USB_STRING),
	KEY("input_card", converters[UAC3_IN].card, USB_STRING),
	KEY("input_device", converters[UAC3_IN].device, NUMBER(0, S32_MAX)),
	KEY("input_subdevice", converters[UAC3_IN].subdevice, NUMBER(0, S32_MAX)),
	KEY("input_rates", converters[UAC3_IN].rates, NUMBERS(0, S32_MAX, UAC3_MAX_LIST),
	    .none = "0"),
	KEY("input_channels", converters[UAC3_IN].channels, CHANNEL_COUNTS),
	KEY("input_sample_bytes", converters[UAC3_IN].sample_bytes, NUMBER(0, 4)),
	KEY("input_paced", converters[UAC3_IN].paced, FLAG),
	KEY("echo", echo, FLAG),
	KEY("output_mixer", mixer, USB_STRING),
	KEY("mixer_switch", mixer_switch, FLAG),
	KEY("soft_volume", soft_volume, FLAG),
	KEY("latency_us", latency_us, NUMBER(0, S32_MAX)),
	KEY("keep_volume", keep_volume, FLAG),
	KEY("start_given", start_given, NUMBER(0, GENMASK(UAC3_DIRS - 1, 0))),
	{}
};

bool plan_needs_bridge(const struct plan *plan)
{
	return *plan->converters[UAC3_OUT].pcm || *plan->converters[UAC3_IN].pcm ||
	       plan->echo || plan->keep_volume;
}

bool plan_equal(const struct plan *a, const struct plan *b)
{
	char texts[2][MAX_RECORD_BYTES];

	record_print(keys, a, texts[0]);
	record_print(keys, b, texts[1]);
	return !strcmp(texts[0], texts[1]);
}

bool plan_exists(const char *gadget)
{
	return !access(PATH(RUN_FOLDER "/%s.conf", gadget), F_OK);
}

/* Without a file, the plan is one that needs no bridge. */
int plan_load(struct plan *plan, const char *gadget, struct failure *failure)
{
	*plan = (struct plan){};
	if (!plan_exists(gadget))
		return 0;
	return record_load(keys, plan, PATH(RUN_FOLDER "/%s.conf", gadget), failure);
}

int plan_store(const struct plan *plan, const char *gadget, struct failure *failure)
{
	if (plan_needs_bridge(plan))
		return record_store(keys, plan, RUN_FOLDER, PATH("%s.conf", gadget), failure);
	return remove_all(PATH(RUN_FOLDER "/%s.conf", gadget), failure);
}
