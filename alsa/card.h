/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The board's ALSA card, and with it all that the configurations of a bound
 * instance share. It outlives the unbind for as long as a program holds it
 * open, so it keeps no pointer to the USB side beyond that.
 */

#ifndef UAC3_CARD_H
#define UAC3_CARD_H

#include <linux/rcupdate.h>
#include <sound/core.h>

#include "../class/control_values.h"
#include "../stream/stream.h"

struct snd_kcontrol;
struct uac3_kcontrol_pair;
struct uac3_request_log;
struct uac3_substream;
struct uac3_timer_source;

/**
 * struct uac3_host_link - how the card reaches the host, through the active configuration
 * @notify: the board has changed a control. Called as an RCU reader.
 * @wake: wake the host if it is suspended. May sleep, and may be called until
 *	uac3_card_release() returns.
 */
struct uac3_host_link {
	void (*notify)(struct uac3_host_link *host);
	int (*wake)(struct uac3_host_link *host);
};

struct uac3_card {
	struct snd_card *alsa;			/* whose private data this is */
	struct uac3_model model;
	struct uac3_values values;
	struct uac3_stream *streams[UAC3_DIRS];	/* NULL for a direction that is off */
	struct uac3_timebase timebase;		/* the streams' own */
	bool lacks_interrupt;			/* bind found no endpoint left for it */
	bool lacks_wakeup;			/* the controller cannot do remote_wakeup */
	bool alternate;				/* the enumeration; read without a lock */

	/* The rest is for this folder alone. These three are read without a lock. */
	const struct uac3_view *view;		/* of the host's configuration, or NULL */
	struct uac3_host_link __rcu *host;	/* likewise */
	bool released;

	/* Constant once the card is registered. */
	struct uac3_substream *substreams;	/* one for each direction */
	struct uac3_timer_source *timer_source;	/* NULL unless that attribute is set */
	struct uac3_request_log *log;
	struct uac3_kcontrol_pair *kcontrols;	/* one for each control of the model */
	struct snd_kcontrol *protocol_kcontrol;
	struct snd_kcontrol *clock_state_kcontrol;
};

static inline const char *uac3_enumeration_name(bool alternate)
{
	return alternate ? "alternate" : "default";
}

/* card.c */
struct uac3_card *uac3_card_new(struct device *gadget, const struct uac3_options *opts,
				unsigned int nr_configs, const struct uac3_controller *controller,
				struct uac3_reason *why);
void uac3_card_release(struct uac3_card *card);
void uac3_card_wait_all_freed(void);

/* events.c */
void uac3_card_set_config(struct uac3_card *card, const struct uac3_view *view,
			  struct uac3_host_link *host);
void uac3_card_set_alt(struct uac3_card *card, const struct uac3_view *view, enum uac3_dir dir,
		       unsigned int setting, struct uac3_ep_queue *queue);
void uac3_card_changed(struct uac3_card *card, const struct uac3_control *control);

#endif /* UAC3_CARD_H */
