/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A stream joins one isochronous endpoint to one substream of the PCM.
 *
 * The host and the board's program start and stop independently of each other.
 * The host's packets move the PCM's position, and the idle clock does where they
 * fail to come. Documentation/contributor/streams.rst has the states.
 *
 * The substream's PCM stream lock guards all of a stream's state. A function
 * that takes the stream lock must not be called with it held.
 */

#ifndef UAC3_STREAM_H
#define UAC3_STREAM_H

#include <linux/time64.h>
#include <sound/pcm.h>

#include "../class/control_values.h"
#include "../model/model.h"
#include "ep_queue.h"
#include "schedule.h"

#define UAC3_FEEDBACK_REQUESTS	2

/* A pitch is the deviation from the nominal rate in parts per billion. */
#define UAC3_PPB_PER_PPM	1000

struct uac3_servo_input;
struct uac3_stream;

enum uac3_stream_state {
	UAC3_STREAM_IDLE,	/* alternate setting 0, or no host */
	UAC3_STREAM_SELECTED,	/* another setting, but no packets */
	UAC3_STREAM_STREAMING,
	UAC3_STREAM_SUSPENDED,
};

enum uac3_stream_event {
	UAC3_STREAM_RATE_CHANGED,	/* the rate in struct uac3_stream_status */
	UAC3_STREAM_FLOW_CHANGED,	/* flowing, likewise */
	UAC3_STREAM_FORMAT_CHANGED,	/* kind, likewise */
	UAC3_STREAM_PCM_STARTED,
};

/* Context: atomic, with the stream lock held. */
typedef void (*uac3_stream_notify_t)(void *context, enum uac3_stream_event event);

/* These count from the bind. */
struct uac3_counters {
	u64 packets;	/* transferred intact */
	u64 missed;	/* service intervals between two packets whose audio was lost */
	u64 errors;	/* damaged packets */
	u64 underruns;
	u64 overruns;
	u64 feedback;	/* feedback packets that the host fetched */
};

struct uac3_stream_status {
	enum uac3_stream_state state;
	unsigned int setting;		/* bAlternateSetting */
	const struct uac3_alt *alt;	/* NULL for setting 0 */
	u32 rate;			/* the host's; 0 if idle or suspended */
	enum uac3_format_kind kind;	/* on the bus; UAC3_FORMAT_KINDS without a setting */
	s32 pitch;
	bool flowing;			/* packets have begun, and were not yet found to cease */
	bool pcm_running;
	struct uac3_counters counters;
};

static inline u32 uac3_interval_ns(const struct uac3_alt *alt)
{
	return (u32)NSEC_PER_SEC / alt->per_second;
}

/* Returns 0 if the interface has no alternate setting that streams. */
static inline u32 uac3_longest_interval_ns(const struct uac3_as_interface *as)
{
	const struct uac3_alt *alt;
	u32 longest = 0;

	uac3_for_each_alt(alt, as)
		longest = max(longest, uac3_interval_ns(alt));
	return longest;
}

/* stream.c */
struct uac3_stream *uac3_stream_new(const struct uac3_model *model, struct uac3_values *values,
				    struct uac3_timebase *timebase, enum uac3_dir dir,
				    struct snd_pcm_substream *substream,
				    uac3_stream_notify_t notify, void *context);
void uac3_stream_shutdown(struct uac3_stream *stream);
void uac3_stream_free(struct uac3_stream *stream);
void uac3_stream_select(struct uac3_stream *stream, const struct uac3_view *view,
			const struct uac3_alt *alt, struct uac3_ep_queue *queue);
void uac3_stream_suspend(struct uac3_stream *stream, bool suspended);
void uac3_stream_set_clock(struct uac3_stream *stream, const struct uac3_clock_domain *clock);
void uac3_stream_update_rate(struct uac3_stream *stream, const struct uac3_control *rate);
void uac3_stream_update_gain(struct uac3_stream *stream);
bool uac3_stream_set_pitch(struct uac3_stream *stream, s32 pitch);
struct uac3_stream_status uac3_stream_status(struct uac3_stream *stream);
bool uac3_stream_get_servo_input(struct uac3_stream *stream, struct uac3_servo_input *input);

/* pcm_ops.c */
void uac3_stream_pcm_open(struct uac3_stream *stream, const struct uac3_sample_format *only);
void uac3_stream_pcm_close(struct uac3_stream *stream);
void uac3_stream_pcm_hw_free(struct uac3_stream *stream);
int uac3_stream_pcm_prepare(struct uac3_stream *stream);
int uac3_stream_pcm_start(struct uac3_stream *stream, const struct uac3_stream *linked);
void uac3_stream_pcm_stop(struct uac3_stream *stream);
void uac3_stream_pcm_sync_stop(struct uac3_stream *stream);
snd_pcm_uframes_t uac3_stream_pcm_pointer(struct uac3_stream *stream);
u64 uac3_stream_pcm_link_time(struct uac3_stream *stream);

/* The context of a data endpoint's queue is its stream; that of feedback is the OUT stream. */
extern const struct uac3_ep_queue_ops uac3_out_ops;
extern const struct uac3_ep_queue_ops uac3_in_ops;
extern const struct uac3_ep_queue_ops uac3_feedback_ops;

#endif /* UAC3_STREAM_H */
