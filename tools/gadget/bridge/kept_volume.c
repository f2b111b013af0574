// SPDX-License-Identifier: GPL-2.0-or-later
/* The volume that a new card starts at, and the file that keeps it across reboots. */

#include <unistd.h>

#include "kept_volume.h"
#include "record.h"
#include "volume.h"

#define STATE_FOLDER	"/var/lib/uac3-gadget"
/* A slider sends many values, and a host's probe a wrong one, so only a lasting one is stored. */
#define SETTLE_MS	1000

#define KEY(key, member, ...) { .name = key, .offset = offsetof(struct kept, member), __VA_ARGS__ }

static const struct uac3_syntax keys[] = {
	KEY("c_mute", muted[UAC3_OUT], FLAG),
	KEY("c_levels", levels[UAC3_OUT], TUPLES(1, 1, UAC3_MAX_TUPLES)),
	KEY("p_mute", muted[UAC3_IN], FLAG),
	KEY("p_levels", levels[UAC3_IN], TUPLES(1, 1, UAC3_MAX_TUPLES)),
	{}
};

static const struct record_format format = { keys, sizeof(struct kept), 1 };

/* No gadget has a colon in its name. */
static struct path file_name(const char *gadget, const struct plan *plan)
{
	return make_path("%s%s%s.volume", gadget, *plan->function ? ":" : "", plan->function);
}

static void read_card(struct kept *kept, const struct gadget_card *card)
{
	enum uac3_dir dir;

	*kept = (struct kept){};
	uac3_for_each_dir(dir) {
		struct uac3_tuples *list = &kept->levels[dir];
		struct levels levels = {};

		levels_read(&levels, &card->streams[dir]);
		kept->muted[dir] = !levels.unmuted;
		list->arity = 1;
		list->count = min_t(unsigned int, card->streams[dir].volume.count, UAC3_MAX_TUPLES);
		for (unsigned int i = 0; i < list->count; i++)
			list->values[i][0] = levels.channels[i];
	}
}

/* A host that is there already may have set a volume, which must not be raised. */
static void restore_levels(const struct control *volume, const struct uac3_tuples *list,
			   bool has_host)
{
	long values[UAC3_MAX_CHANNELS];

	if (control_read(volume, values))
		return;
	for (unsigned int i = 0; i < volume->count; i++) {
		long kept = control_from_level(volume, list->values[min(i, list->count - 1)][0]);

		values[i] = has_host ? min(values[i], kept) : kept;
	}
	control_write(volume, values);
}

/* The host's volume and mute are about to be the DAC's, and must not make it louder. */
static void lower_to_dac(const struct stream_controls *controls, const struct plan *plan)
{
	const struct control *volume = &controls->volume;
	long values[UAC3_MAX_CHANNELS], most;
	struct mixer mixer;

	if (!*plan->mixer || control_read(volume, values))
		return;
	most = control_from_level(volume, mixer_open(&mixer, plan) ? mixer_level(&mixer) :
								     LEVEL_SILENT);
	if (!control_value(&mixer.unmuted, 1))
		control_write_all(&controls->unmuted, 0);
	mixer_close(&mixer);
	for (unsigned int i = 0; i < volume->count; i++)
		values[i] = min(values[i], most);
	control_write(volume, values);
}

/* For a card that has just appeared. */
void kept_volume_set_start(const char *gadget, const struct plan *plan)
{
	struct path path = make_path(STATE_FOLDER "/%s", file_name(gadget, plan).text);
	struct gadget_card card;
	struct failure failure;
	struct kept kept = {};
	enum uac3_dir dir;

	if (!gadget_card_open_named(&card, gadget, plan->function))
		return;
	if (plan->keep_volume && !access(path.text, F_OK) &&
	    record_load(&format, &kept, path.text, &failure) < 0)
		warning("%s", failure.text);

	uac3_for_each_dir(dir) {
		const struct stream_controls *controls = &card.streams[dir];

		/* It never unmutes what the settings start muted. */
		if (kept.muted[dir])
			control_write_all(&controls->unmuted, 0);
		if (plan->start_given & BIT(dir))
			continue;
		if (kept.levels[dir].count)
			restore_levels(&controls->volume, &kept.levels[dir],
				       gadget_card_has_host(&card));
		else if (dir == UAC3_OUT)
			lower_to_dac(controls, plan);
	}
	gadget_card_close(&card);
}

/* Leaves @kept alone if the function has no card. */
void kept_volume_read(const char *gadget, const struct plan *plan, struct kept *kept)
{
	struct gadget_card card;

	if (!gadget_card_open_named(&card, gadget, plan->function))
		return;
	read_card(kept, &card);
	gadget_card_close(&card);
}

/* Makes a new card no louder than the one that it replaces. */
void kept_volume_carry_over(const char *gadget, const struct plan *plan, const struct kept *former)
{
	struct gadget_card card;
	enum uac3_dir dir;

	if (!gadget_card_open_named(&card, gadget, plan->function))
		return;
	uac3_for_each_dir(dir) {
		if (former->muted[dir])
			control_write_all(&card.streams[dir].unmuted, 0);
		if (former->levels[dir].count && !(plan->start_given & BIT(dir)))
			restore_levels(&card.streams[dir].volume, &former->levels[dir], true);
	}
	gadget_card_close(&card);
}

static void store_if_new(const char *name, const struct kept *kept, struct kept *stored)
{
	struct failure failure;

	if (!memcmp(kept, stored, sizeof(*kept)))
		return;
	if (record_store(&format, kept, 1, STATE_FOLDER, name, &failure))
		warning("keep_volume: %s", failure.text);
	else
		*stored = *kept;
}

/* Returns when @stop_fd is readable, or the card goes. Storing can block for long. */
void kept_volume_watch(const char *gadget, const struct plan *plan, int stop_fd)
{
	struct pollfd pollers[2] = { { .fd = stop_fd, .events = POLLIN } };
	struct path name = file_name(gadget, plan);
	struct kept kept, stored, fresh;
	struct gadget_card card;
	int timeout = -1, err;

	if (!gadget_card_open_named(&card, gadget, plan->function))
		return;
	err = control_subscribe(card.ctl, &pollers[1]);
	read_card(&kept, &card);
	stored = kept;
	while (!err && !pollers[0].revents) {
		if (!poll(pollers, ARRAY_SIZE(pollers), timeout)) {
			store_if_new(name.text, &kept, &stored);
			timeout = -1;
			continue;
		}
		control_drain_events(card.ctl);
		read_card(&fresh, &card);
		/* What was read of a card that went meanwhile is worthless. */
		err = control_value(&card.streams[UAC3_OUT].rate, -1) < 0 &&
		      control_value(&card.streams[UAC3_IN].rate, -1) < 0;
		if (!err && memcmp(&fresh, &kept, sizeof(kept))) {
			kept = fresh;
			timeout = SETTLE_MS;
		}
	}
	gadget_card_close(&card);
	store_if_new(name.text, &kept, &stored);
}
