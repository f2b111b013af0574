// SPDX-License-Identifier: GPL-2.0-or-later
/* The plans' file. It exists only while its gadget has a bridge; udev's rules rely on that. */

#include <unistd.h>

#include "../buttons/buttons.h"
#include "plan.h"
#include "record.h"

#define KEY(key, member, ...) { .name = key, .offset = offsetof(struct plan, member), __VA_ARGS__ }

static const struct uac3_syntax keys[] = {
	KEY("function", function, TEXT(UAC3_LABEL_SIZE, uac3_check_usb_string)),
	KEY("card_id", card_id, TEXT(UAC3_CARD_ID_SIZE, uac3_check_usb_string)),
	KEY("output", converters[UAC3_OUT].pcm, USB_STRING),
	KEY("output_card", converters[UAC3_OUT].card, USB_STRING),
	KEY("output_device", converters[UAC3_OUT].device, NUMBER(0, S32_MAX)),
	KEY("output_subdevice", converters[UAC3_OUT].subdevice, NUMBER(0, S32_MAX)),
	KEY("output_rates", converters[UAC3_OUT].rates, NUMBERS(0, S32_MAX, UAC3_MAX_LIST),
	    .none = "0"),
	KEY("output_channels", converters[UAC3_OUT].channels, CHANNEL_COUNTS),
	KEY("output_sample_bytes", converters[UAC3_OUT].sample_bytes, NUMBER(0, 4)),
	KEY("output_digital", converters[UAC3_OUT].is_digital, FLAG),
	KEY("output_dsd", converters[UAC3_OUT].has_dsd, FLAG),
	KEY("output_paced", converters[UAC3_OUT].paced, FLAG),
	KEY("input", converters[UAC3_IN].pcm, USB_STRING),
	KEY("input_card", converters[UAC3_IN].card, USB_STRING),
	KEY("input_device", converters[UAC3_IN].device, NUMBER(0, S32_MAX)),
	KEY("input_subdevice", converters[UAC3_IN].subdevice, NUMBER(0, S32_MAX)),
	KEY("input_rates", converters[UAC3_IN].rates, NUMBERS(0, S32_MAX, UAC3_MAX_LIST),
	    .none = "0"),
	KEY("input_channels", converters[UAC3_IN].channels, CHANNEL_COUNTS),
	KEY("input_sample_bytes", converters[UAC3_IN].sample_bytes, NUMBER(0, 4)),
	KEY("input_digital", converters[UAC3_IN].is_digital, FLAG),
	KEY("input_dsd", converters[UAC3_IN].has_dsd, FLAG),
	KEY("input_paced", converters[UAC3_IN].paced, FLAG),
	KEY("echo", echo, FLAG),
	KEY("mix", mix, NUMBER(0, MAX_FUNCTIONS)),
	KEY("mix_channels", mix_channels, NUMBER(0, UAC3_MAX_CHANNELS)),
	KEY("takes_dop", takes_dop, FLAG),
	KEY("output_mixer", mixer, USB_STRING),
	KEY("mixer_switch", mixer_switch, FLAG),
	KEY("soft_volume", soft_volume, FLAG),
	KEY("latency_us", latency_us, NUMBER(0, S32_MAX)),
	KEY("keep_volume", keep_volume, FLAG),
	KEY("start_given", start_given, NUMBER(0, GENMASK(UAC3_DIRS - 1, 0))),
	KEY("buttons", buttons, WORD(button_set_words)),
	KEY("buttons_from", buttons_from, USB_STRING),
	{}
};

static const struct record_format format = { keys, sizeof(struct plan), MAX_FUNCTIONS };

bool plan_needs_bridge(const struct plan *plan)
{
	return *plan->converters[UAC3_OUT].pcm || *plan->converters[UAC3_IN].pcm ||
	       plan->echo || plan->keep_volume ||
	       buttons_need_relay(plan->buttons, plan->buttons_from);
}

bool plans_need_bridge(const struct plans *plans)
{
	const struct plan *plan;

	uac3_for_each(plan, plans->functions, plans->count)
		if (plan_needs_bridge(plan))
			return true;
	return false;
}

/* For a function that has none, the plan is one that needs no bridge. */
const struct plan *plans_find(const struct plans *plans, const char *function)
{
	static const struct plan none;
	const struct plan *plan;

	uac3_for_each(plan, plans->functions, plans->count)
		if (!strcmp(plan->function, function))
			return plan;
	return &none;
}

bool plans_equal(const struct plans *a, const struct plans *b)
{
	char texts[2][MAX_RECORD_BYTES];
	bool equal = a->count == b->count;

	for (unsigned int i = 0; equal && i < a->count; i++) {
		record_print(keys, &a->functions[i], texts[0]);
		record_print(keys, &b->functions[i], texts[1]);
		equal = !strcmp(texts[0], texts[1]);
	}
	return equal;
}

bool plans_exist(const char *gadget)
{
	return !access(PATH(RUN_FOLDER "/%s.conf", gadget), F_OK);
}

/* Without a file, or after a failure, there are none. */
int plans_load(struct plans *plans, const char *gadget, struct failure *failure)
{
	int count = 0;

	*plans = (struct plans){};
	if (plans_exist(gadget))
		count = record_load(&format, plans->functions, PATH(RUN_FOLDER "/%s.conf", gadget),
				    failure);
	plans->count = max(count, 0);
	return min(count, 0);
}

int plans_store(const struct plans *plans, const char *gadget, struct failure *failure)
{
	if (plans_need_bridge(plans))
		return record_store(&format, plans->functions, plans->count, RUN_FOLDER,
				    PATH("%s.conf", gadget), failure);
	return remove_all(PATH(RUN_FOLDER "/%s.conf", gadget), failure);
}
