// SPDX-License-Identifier: GPL-2.0-or-later
/* One element of a card's control interface. */

#include "control.h"

/* @card is an ID or a number. Returns NULL if it is empty or missing. */
snd_ctl_t *control_open_card(const char *card)
{
	snd_ctl_t *ctl;

	return *card && !snd_ctl_open(&ctl, PATH("hw:%s", card), SND_CTL_NONBLOCK) ? ctl : NULL;
}

int control_subscribe(snd_ctl_t *ctl, struct pollfd *poller)
{
	return snd_ctl_poll_descriptors(ctl, poller, 1) == 1 ? snd_ctl_subscribe_events(ctl, 1) :
							       -EIO;
}

/* Fails once the card has gone. */
int control_drain_events(snd_ctl_t *ctl)
{
	snd_ctl_event_t *event;
	int count;

	snd_ctl_event_alloca(&event);
	do
		count = snd_ctl_read(ctl, event);
	while (count > 0);
	return count == -EAGAIN ? 0 : count;
}

void control_list_names(snd_ctl_t *ctl, void (*visit)(void *context, const char *name),
			void *context)
{
	snd_ctl_elem_list_t *list;

	snd_ctl_elem_list_alloca(&list);
	if (!snd_ctl_elem_list(ctl, list) &&
	    !snd_ctl_elem_list_alloc_space(list, snd_ctl_elem_list_get_count(list)) &&
	    !snd_ctl_elem_list(ctl, list))
		for (unsigned int i = 0; i < snd_ctl_elem_list_get_used(list); i++)
			visit(context, snd_ctl_elem_list_get_name(list, i));
	snd_ctl_elem_list_free_space(list);
}

/* @ctl may be NULL. */
bool control_find(struct control *control, snd_ctl_t *ctl, snd_ctl_elem_iface_t iface,
		  const char *name)
{
	snd_ctl_elem_info_t *info;

	*control = (struct control){ .max = 1 };
	snd_ctl_elem_info_alloca(&info);
	snd_ctl_elem_info_set_interface(info, iface);
	snd_ctl_elem_info_set_name(info, name);
	if (!ctl || snd_ctl_elem_info(ctl, info))
		return false;

	if (snd_ctl_elem_info_get_type(info) == SND_CTL_ELEM_TYPE_INTEGER) {
		control->min = snd_ctl_elem_info_get_min(info);
		control->max = snd_ctl_elem_info_get_max(info);
	} else if (snd_ctl_elem_info_get_type(info) == SND_CTL_ELEM_TYPE_ENUMERATED) {
		control->max = snd_ctl_elem_info_get_items(info) - 1;
		control->is_enumerated = true;
	} else if (snd_ctl_elem_info_get_type(info) != SND_CTL_ELEM_TYPE_BOOLEAN) {
		return false;
	}
	control->ctl = ctl;
	control->numid = snd_ctl_elem_info_get_numid(info);
	control->count = min_t(unsigned int, snd_ctl_elem_info_get_count(info), UAC3_MAX_CHANNELS);
	control->is_virtual = snd_ctl_elem_info_is_user(info);
	return true;
}

/* A switch's values are stored as an integer's are. */
int control_read(const struct control *control, long values[UAC3_MAX_CHANNELS])
{
	snd_ctl_elem_value_t *value;
	int err;

	snd_ctl_elem_value_alloca(&value);
	snd_ctl_elem_value_set_numid(value, control->numid);
	err = control->ctl && control->count ? snd_ctl_elem_read(control->ctl, value) : -ENOENT;
	for (unsigned int i = 0; !err && i < control->count; i++)
		values[i] = control->is_enumerated ?
			    (long)snd_ctl_elem_value_get_enumerated(value, i) :
			    snd_ctl_elem_value_get_integer(value, i);
	return err;
}

/* Returns the greatest of its values, or @fallback. */
long control_value(const struct control *control, long fallback)
{
	long values[UAC3_MAX_CHANNELS], most = LONG_MIN;

	if (control_read(control, values))
		return fallback;
	for (unsigned int i = 0; i < control->count; i++)
		most = max(most, values[i]);
	return most;
}

int control_write(const struct control *control, const long *values)
{
	snd_ctl_elem_value_t *value;

	snd_ctl_elem_value_alloca(&value);
	snd_ctl_elem_value_set_numid(value, control->numid);
	for (unsigned int i = 0; i < control->count; i++)
		snd_ctl_elem_value_set_integer(value, i, values[i]);
	return control->ctl ? min(snd_ctl_elem_write(control->ctl, value), 0) : -ENOENT;
}

int control_write_all(const struct control *control, long value)
{
	long values[UAC3_MAX_CHANNELS];

	for (unsigned int i = 0; i < control->count; i++)
		values[i] = value;
	return control_write(control, values);
}

/* No other program can write it until the control interface is closed. */
void control_lock(const struct control *control)
{
	snd_ctl_elem_id_t *id;

	snd_ctl_elem_id_alloca(&id);
	snd_ctl_elem_id_set_numid(id, control->numid);
	if (control->ctl)
		snd_ctl_elem_lock(control->ctl, id);
}

long control_to_level(const struct control *control, long value)
{
	snd_ctl_elem_id_t *id;
	long level;

	snd_ctl_elem_id_alloca(&id);
	snd_ctl_elem_id_set_numid(id, control->numid);
	if (!control->ctl || snd_ctl_convert_to_dB(control->ctl, id, value, &level))
		return LEVEL_SILENT;
	return level;
}

/* Returns the greatest value that is no louder than @level, or else the least. */
long control_from_level(const struct control *control, long level)
{
	long low = control->min, high = control->max;

	/* alsa-lib's own inverse can round upwards where a scale has several ranges. */
	while (low < high) {
		long middle = high - (high - low) / 2;

		if (control_to_level(control, middle) <= level)
			low = middle;
		else
			high = middle - 1;
	}
	return low;
}
