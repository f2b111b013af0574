// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: follow-controls [CARD]
 *
 * Prints each mixer control of the gadget's card, and again whenever the host
 * or the board changes it. A DSP program would work out its filters in apply().
 * Try it with "uac3-gadget up dsp_speaker".
 */

#include <alsa/asoundlib.h>
#include <err.h>

static int must(int status, const char *what)
{
	if (status < 0)
		errx(EXIT_FAILURE, "%s: %s", what, snd_strerror(status));
	return status;
}

/* The first value is enough, since the DSP speaker has none per channel. */
static void apply(snd_ctl_t *ctl, const snd_ctl_elem_id_t *id)
{
	const char *name = snd_ctl_elem_id_get_name(id);
	snd_ctl_elem_value_t *value;
	long number, centibels;

	if (snd_ctl_elem_id_get_interface(id) != SND_CTL_ELEM_IFACE_MIXER)
		return;

	snd_ctl_elem_value_alloca(&value);
	snd_ctl_elem_value_set_id(value, id);
	must(snd_ctl_elem_read(ctl, value), name);
	number = snd_ctl_elem_value_get_integer(value, 0);

	if (!snd_ctl_convert_to_dB(ctl, id, number, &centibels))
		printf("%s: %+.2f dB\n", name, centibels / 100.0);
	else
		printf("%s: %ld\n", name, number);
}

static void apply_all(snd_ctl_t *ctl)
{
	snd_ctl_elem_list_t *list;
	snd_ctl_elem_id_t *id;

	snd_ctl_elem_list_alloca(&list);
	snd_ctl_elem_id_alloca(&id);
	must(snd_ctl_elem_list(ctl, list), "counting the controls");
	must(snd_ctl_elem_list_alloc_space(list, snd_ctl_elem_list_get_count(list)), "list");
	must(snd_ctl_elem_list(ctl, list), "listing the controls");
	for (unsigned int i = 0; i < snd_ctl_elem_list_get_used(list); i++) {
		snd_ctl_elem_list_get_id(list, i, id);
		apply(ctl, id);
	}
	snd_ctl_elem_list_free_space(list);
}

int main(int argc, char **argv)
{
	const char *card = argc > 1 ? argv[1] : "hw:UAC3Gadget";
	snd_ctl_event_t *event;
	snd_ctl_elem_id_t *id;
	snd_ctl_t *ctl;

	setlinebuf(stdout);
	snd_ctl_event_alloca(&event);
	snd_ctl_elem_id_alloca(&id);
	must(snd_ctl_open(&ctl, card, 0), card);

	/* In this order, so that no change falls between the two. */
	must(snd_ctl_subscribe_events(ctl, 1), "subscribing");
	apply_all(ctl);

	/* The read fails when the gadget goes down. */
	while (snd_ctl_read(ctl, event) > 0) {
		snd_ctl_event_elem_get_id(event, id);
		if (snd_ctl_event_elem_get_mask(event) == SND_CTL_EVENT_MASK_VALUE)
			apply(ctl, id);
	}
	snd_ctl_close(ctl);
	return EXIT_SUCCESS;
}
