// SPDX-License-Identifier: GPL-2.0-or-later
/* The plan's file. It exists only while its gadget has a bridge; udev's rules rely on that. */

#include <unistd.h>

#include "plan.h"
#include "record.h"

#define KEY(key, member, ...) { .name = key, .offset = offsetof(struct plan, member), __VA_ARGS__ }
#define CONVERTER(key, dir) \
	KEY(key, converters[dir].pcm, USB_STRING), \
	KEY(key "_card", converters[dir].card, USB_STRING), \
	KEY(key "_device", converters[dir].device, NUMBER(0, S32_MAX)), \
	KEY(key "_subdevice", converters[dir].subdevice, NUMBER(0, S32_MAX)), \
	KEY(key "_rates", converters[dir].rates, NUMBERS(0, S32_MAX, UAC3_MAX_LIST), .none = "0"), \
	KEY(key "_channels", converters[dir].channels, CHANNEL_COUNTS), \
	KEY(key "_sample_bytes", converters[dir].sample_bytes, NUMBER(0, 4)), \
	KEY(key "_paced", converters[dir].paced, FLAG)

static const struct uac3_syntax keys[] = {
	CONVERTER("output", UAC3_OUT),
	CONVERTER("input", UAC3_IN),
	KEY("output_mixer", mixer, USB_STRING),
	KEY("soft_volume", soft_volume, FLAG),
	KEY("latency_us", latency_us, NUMBER(0, S32_MAX)),
	KEY("keep_volume", keep_volume, FLAG),
	KEY("start_given", start_given, NUMBER(0, GENMASK(UAC3_DIRS - 1, 0))),
	{}
};

bool plan_needs_bridge(const struct plan *plan)
{
	return *plan->converters[UAC3_OUT].pcm || *plan->converters[UAC3_IN].pcm ||
	       plan->keep_volume;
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
