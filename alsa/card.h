/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The board's ALSA card, and with it all that the configurations of a bound
 * instance share. It outlives the unbind for as long as a program holds it
 * open, so it keeps no pointer to the USB side beyond that.
 */

#ifndef UAC3_CARD_H
#define UAC3_CARD_H

#include <linux/rcupdate.h>
#include <linux/workqueue.h>
#include <sound/control.h>
#include <sound/core.h>

#include "../stream/stream.h"
#include "../class/control_values.h"

/**
 * struct uac3_timer_source_status - what the board can read of the clock loop
 * @state: how well the streams follow
 * @error: how much faster the source runs than the bus, in parts per billion
 * @phase: how far ahead of the source each stream is, in nanoseconds
 */
struct uac3_timer_source_status {
	enum uac3_servo_state state;
	s32 error;
	s32 phase[UAC3_DIRS];
};

/**
 * struct uac3_timer_source - follows timer_source
 * @address: the PCM to follow
 * @work: runs the loop while any stream is in use, and owns the next four
 * @timer: the open period timer of that PCM, or NULL
 * @substream: its substream, for use in @timer's callback alone
 * @retry_at: in jiffies, when to look for a missing PCM again; 0 for at once
 * @servo: the loop
 * @gone: the source has been disconnected; for READ_ONCE()
 * @lock: guards the members below. It nests inside any stream lock, the
 *	source's too, and no other lock of ours is taken under it.
 * @tick: the source's position at its last period
 * @generation: counts the source's starts and stops
 * @stopped: @work must not be queued again
 * @status: the outcome of the last update
 */
struct uac3_timer_source {
	struct uac3_pcm_address address;
	struct delayed_work work;
	struct snd_timer_instance *timer;
	struct snd_pcm_substream *substream;
	unsigned long retry_at;
	struct uac3_servo servo;
	bool gone;

	spinlock_t lock;	/* see above */
	struct uac3_timestamp tick;
	u32 generation;
	bool stopped;
	struct uac3_timer_source_status status;
};

/**
 * struct uac3_kcontrol_pair - how the board sees one control; either may be NULL
 * @single: the ALSA control with a single value
 * @list: the one with all the values
 */
struct uac3_kcontrol_pair {
	struct snd_kcontrol *single;
	struct snd_kcontrol *list;
};

/**
 * struct uac3_card - a bound instance
 * @alsa: the ALSA card, whose private data this is
 * @model: the model
 * @values: the control values
 * @streams: the two directions
 * @timer_source: the follower of timer_source
 * @view: that of the host's configuration, or NULL; for READ_ONCE()
 * @interrupt: the interrupt pipe of that configuration, or NULL
 * @kcontrols: the ALSA controls of each control of the model
 * @rate_kcontrols: the Rate control of each direction
 * @protocol_kcontrol: the one that names the protocol
 * @clock_state_kcontrol: the one with the state of @timer_source, or NULL
 */
struct uac3_card {
	struct snd_card *alsa;
	struct uac3_model model;
	struct uac3_values values;
	struct uac3_stream streams[UAC3_DIRS];
	struct uac3_timer_source timer_source;
	const struct uac3_view *view;
	struct uac3_ep_queue __rcu *interrupt;

	struct uac3_kcontrol_pair *kcontrols;
	struct snd_kcontrol *rate_kcontrols[UAC3_DIRS];
	struct snd_kcontrol *protocol_kcontrol;
	struct snd_kcontrol *clock_state_kcontrol;
};

static inline bool uac3_has_timer_source(const struct uac3_card *card)
{
	return card->model.opts.timer_source[0];
}

static inline void uac3_kcontrol_notify(struct uac3_card *card, struct snd_kcontrol *kcontrol)
{
	if (kcontrol)
		snd_ctl_notify(card->alsa, SNDRV_CTL_EVENT_MASK_VALUE, &kcontrol->id);
}

/* card.c */
struct uac3_card *uac3_card_new(struct device *gadget, const struct uac3_options *opts,
				unsigned int nr_configs, const struct uac3_controller *controller,
				struct uac3_reason *why);
void uac3_card_release(struct uac3_card *card);
void uac3_card_wait_all_freed(void);
void uac3_card_attach(struct uac3_card *card, const struct uac3_view *view,
		      struct uac3_ep_queue *interrupt);
void uac3_card_select(struct uac3_card *card, const struct uac3_view *view, enum uac3_dir dir,
		      unsigned int setting, struct uac3_ep_queue *pipe);
void uac3_card_changed(struct uac3_card *card, const struct uac3_control *control);
void uac3_card_tell_host(struct uac3_card *card);

/* timer_source.c */
extern const char *const uac3_servo_state_names[UAC3_SERVO_STATES];
void uac3_timer_source_init(struct uac3_card *card);
void uac3_timer_source_wake(struct uac3_card *card);
void uac3_timer_source_stop(struct uac3_card *card);
struct uac3_timer_source_status uac3_timer_source_status(struct uac3_card *card);

int uac3_pcm_create(struct uac3_card *card);
int uac3_chmap_create(struct uac3_stream *stream);
int uac3_kcontrols_create(struct uac3_card *card);
int uac3_kcontrol_add(struct uac3_card *card, const struct snd_kcontrol_new *template, void *data,
		      struct snd_kcontrol **result);
int uac3_status_kcontrols_create(struct uac3_card *card);
int uac3_proc_create(struct uac3_card *card);

#endif /* UAC3_CARD_H */
