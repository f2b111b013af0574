// SPDX-License-Identifier: GPL-2.0-or-later
/* The gadget has one jack each way, which is plugged if any of the converter's is. */

#include "clock.h"
#include "jack.h"

#define RETRY_SECONDS	1.0

static bool is_jack_of(const char *name, enum uac3_dir dir)
{
	/* "Headset Mic Jack" is an input, and a bare "Headset Jack" is both. */
	bool input = strstr(name, "Mic") || strstr(name, "Line In") || !strcmp(name, "Line Jack");
	bool output = strstr(name, "Headphone") || strstr(name, "Line Out") ||
		      strstr(name, "Lineout") || strstr(name, "Speaker");

	if (!strstr(name, " Jack"))
		return false;
	return !strcmp(name, "Headset Jack") || (dir == UAC3_IN ? input : output && !input);
}

static void add_if_jack(void *context, const char *name)
{
	struct jack *jack = context;

	if (jack->count < MAX_JACKS && is_jack_of(name, jack->dir) &&
	    control_find(&jack->jacks[jack->count], jack->ctl, SND_CTL_ELEM_IFACE_CARD, name))
		jack->count++;
}

/* Returns false if the card is missing. */
static bool open_card(struct jack *jack)
{
	jack->count = 0;
	jack->ctl = control_open_card(jack->converter->card);
	if (!jack->ctl)
		return false;
	control_list_names(jack->ctl, add_if_jack, jack);
	if (!jack->count || control_subscribe(jack->ctl, &jack->poller))
		jack_close(jack);
	return true;
}

bool jack_exists(const struct converter *converter, enum uac3_dir dir)
{
	struct jack jack = { .converter = converter, .dir = dir };

	open_card(&jack);
	jack_close(&jack);
	return jack.count;
}

void jack_init(struct jack *jack, const struct converter *converter, enum uac3_dir dir,
	       const struct control *gadget)
{
	*jack = (struct jack){ converter, dir, gadget, .poller.fd = -1 };
	jack->retry_at = gadget->ctl && *converter->card ? 0 : NEVER;
}

/* Call this when @jack->poller is ready, and at @jack->retry_at. */
void jack_update(struct jack *jack, double now)
{
	bool plugged = false, had_jacks = jack->count;

	if (jack->ctl && control_drain_events(jack->ctl)) {
		jack_close(jack);
		jack->retry_at = now + RETRY_SECONDS;
		control_write_all(jack->gadget, 0);
	}
	if (now >= jack->retry_at) {
		struct jack found = *jack;

		jack->retry_at = now + RETRY_SECONDS;
		if (!open_card(&found))
			return;
		*jack = found;
		jack->retry_at = NEVER;
		/* Another card has taken its place. Without jacks, it is always connected. */
		plugged = had_jacks && !jack->count;
	}

	for (unsigned int i = 0; jack->ctl && i < jack->count; i++)
		plugged |= control_value(&jack->jacks[i], 0);
	/* Without any, the gadget's control is left to the board's own programs. */
	if (jack->ctl || plugged)
		control_write_all(jack->gadget, plugged);
}

void jack_close(struct jack *jack)
{
	if (jack->ctl)
		snd_ctl_close(jack->ctl);
	jack->ctl = NULL;
	jack->poller.fd = -1;
}
