// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * timer_source: reads another PCM's position at each of its periods, and feeds
 * the servo. An open timer pins the other card and its module, so it is held
 * only while both that PCM is open and one of our streams is in use.
 */

#include <linux/jiffies.h>
#include <linux/ktime.h>
#include <linux/math64.h>
#include <linux/mutex.h>
#include <linux/slab.h>
#include <linux/workqueue.h>
#include <sound/timer.h>

#include "../model/sync.h"
#include "core_private.h"
#include "internal.h"
#include "timer_source.h"

/* Asking for a timer that does not exist runs modprobe, so it is done sparingly. */
#define RETRY_SECONDS	5
/* On top of two periods, how long a source may go without a tick before it counts as stopped. */
#define SOURCE_TIMEOUT_NS	(500 * NSEC_PER_MSEC)

struct uac3_timer_source {
	struct uac3_card *card;
	struct uac3_pcm_address address;

	/* Guards gone. While that is false, holding it keeps the PCM's timer from being freed. */
	struct mutex gone_mutex;
	bool gone;				/* the PCM was disconnected */

	/* The work updates the servo while any stream is in use, and owns this group. */
	struct delayed_work work;
	struct snd_timer_instance *timer;	/* the PCM's period timer, if it is open */
	struct snd_pcm_substream *substream;	/* for that timer's callback alone */
	unsigned long retry_at;			/* in jiffies, for a missing timer; 0 for at once */
	struct uac3_servo servo;

	/*
	 * Guards the members below. It nests inside any stream lock, the source's
	 * too, and no other lock of ours is taken under it.
	 */
	spinlock_t lock;
	struct uac3_timestamp tick;		/* the PCM's position at its last period */
	u32 generation;				/* changes with each of its starts and stops */
	bool stopped;				/* the work must not be queued again */
	struct uac3_timer_source_status status;	/* as of the last update */
};

const char *const uac3_servo_state_names[UAC3_SERVO_STATES] = {
	[UAC3_SERVO_NO_SOURCE] = "No Source",
	[UAC3_SERVO_ACQUIRING] = "Acquiring",
	[UAC3_SERVO_LOCKED] = "Locked",
	[UAC3_SERVO_HOLDING] = "Holding",
};

/* Context: the source's snd_pcm_period_elapsed(), under its stream lock. */
static void source_ticked(struct snd_timer_instance *timer, unsigned long resolution,
			  unsigned long ticks)
{
	struct uac3_timer_source *source = timer->callback_data;
	struct snd_pcm_runtime *runtime = source->substream->runtime;
	u64 frames = uac3_snd_pcm_frames(runtime);
	unsigned long flags;

	spin_lock_irqsave(&source->lock, flags);
	source->tick.at = ktime_get_raw_ns();
	source->tick.position = mul_u64_u32_div(frames, NSEC_PER_SEC, runtime->rate);
	source->tick.generation = source->generation;
	spin_unlock_irqrestore(&source->lock, flags);
}

static void next_generation(struct uac3_timer_source *source)
{
	unsigned long flags;

	spin_lock_irqsave(&source->lock, flags);
	source->tick.generation = 0;
	source->generation = source->generation + 1 ?: 1;
	spin_unlock_irqrestore(&source->lock, flags);
}

/*
 * Positions from before a start, stop, pause or resume cannot be compared with later ones.
 *
 * Context: atomic, under the timer's lock.
 */
static void source_changed(struct snd_timer_instance *timer, int event, struct timespec64 *tstamp,
			   unsigned long resolution)
{
	next_generation(timer->callback_data);
}

static void set_gone(struct uac3_timer_source *source, bool gone)
{
	mutex_lock(&source->gone_mutex);
	source->gone = gone;
	mutex_unlock(&source->gone_mutex);
}

/*
 * An open timer pins the source's card, but a codec's PCM can go without its card.
 *
 * Context: process, under the timer core's mutex.
 */
static void source_gone(struct snd_timer_instance *timer)
{
	set_gone(timer->callback_data, true);
}

/* Returns the number of the card that timer_source names, or -ENODEV. */
static int find_card(const struct uac3_pcm_address *address)
{
	int wanted, number;

	if (kstrtoint(address->card, 0, &wanted))
		wanted = -1;

	for (number = 0; number < SNDRV_CARDS; number++) {
		struct snd_card *card = snd_card_ref(number);
		bool found;

		if (!card)
			continue;
		found = !READ_ONCE(card->shutdown) &&
			(number == wanted || !strcmp(card->id, address->card));
		snd_card_unref(card);
		if (found)
			return number;
	}
	return -ENODEV;
}

static void close_source(struct uac3_timer_source *source)
{
	if (!source->timer)
		return;
	snd_timer_close(source->timer);
	snd_timer_instance_free(source->timer);
	source->timer = NULL;
	next_generation(source);
}

static int open_timer(struct uac3_timer_source *source, int number)
{
	struct snd_timer_instance *timer = snd_timer_instance_new(KBUILD_MODNAME);
	struct snd_timer_id id = {
		.dev_class = SNDRV_TIMER_CLASS_PCM,
		.dev_sclass = SNDRV_TIMER_SCLASS_NONE,
		.card = number,
		.device = source->address.device,
		.subdevice = source->address.subdevice,
	};
	int err;

	if (!timer)
		return -ENOMEM;

	timer->flags |= SNDRV_TIMER_IFLG_AUTO | SNDRV_TIMER_IFLG_FAST;
	timer->callback = source_ticked;
	timer->ccallback = source_changed;
	timer->disconnect = source_gone;
	timer->callback_data = source;
	set_gone(source, false);
	err = snd_timer_open(timer, &id, 0);
	if (err) {
		snd_timer_instance_free(timer);
		return err;
	}

	source->timer = timer;
	mutex_lock(&source->gone_mutex);
	if (!source->gone) {
		source->substream = uac3_snd_timer_substream(timer);
		err = snd_timer_start(timer, 1);
	}
	mutex_unlock(&source->gone_mutex);
	if (err < 0)
		close_source(source);
	return min(err, 0);
}

static void open_source(struct uac3_timer_source *source)
{
	struct uac3_card *card = source->card;
	int number, err;

	if (source->retry_at &&
	    time_in_range_open(jiffies, source->retry_at - RETRY_SECONDS * HZ, source->retry_at))
		return;
	number = find_card(&source->address);
	if (number < 0)
		return;

	err = number == card->alsa->number ? -ELOOP : open_timer(source, number);
	/* A card that is being unplugged loses its timers first, and may soon be back. */
	if (err && find_card(&source->address) < 0)
		return;
	if (err && !source->retry_at)
		dev_warn(card->alsa->dev, "uac3: timer_source: cannot follow %s: %s (%d)\n",
			 card->model.opts.timer_source,
			 err == -ELOOP ? "it is the gadget's own card" : "no such PCM timer", err);
	source->retry_at = err ? jiffies + RETRY_SECONDS * HZ : 0;
}

static struct uac3_timestamp read_source(struct uac3_timer_source *source, bool wanted)
{
	struct uac3_timestamp stamp;
	unsigned long period = 0;

	if (wanted && !source->timer)
		open_source(source);
	/* The resolution of a PCM's timer is its period, or 0 while the PCM is closed. */
	mutex_lock(&source->gone_mutex);
	if (wanted && source->timer && !source->gone)
		period = snd_timer_resolution(source->timer);
	mutex_unlock(&source->gone_mutex);
	if (!period)
		close_source(source);

	spin_lock_irq(&source->lock);
	stamp = source->tick;
	spin_unlock_irq(&source->lock);

	if (ktime_get_raw_ns() - stamp.at > 2ULL * period + SOURCE_TIMEOUT_NS)
		stamp.generation = 0;
	return stamp;
}

static void queue_update(struct uac3_timer_source *source, unsigned int delay_ms)
{
	unsigned long flags;

	spin_lock_irqsave(&source->lock, flags);
	if (!source->stopped)
		schedule_delayed_work(&source->work, msecs_to_jiffies(delay_ms));
	spin_unlock_irqrestore(&source->lock, flags);
}

static void apply_pitch(struct uac3_timer_source *source, s32 before)
{
	const struct uac3_servo_output *outputs = source->servo.outputs;
	struct uac3_card *card = source->card;
	enum uac3_dir dir;

	if (uac3_follows_bus(&card->model.opts))
		return;
	uac3_for_each_dir(dir)
		if (card->streams[dir])
			uac3_stream_set_pitch(card->streams[dir], outputs[dir].pitch);
	if (uac3_shares_clock(&card->model.opts))
		uac3_card_notify_pitch(card, before, outputs[UAC3_IN].pitch);
}

/* Context: process, may sleep. Takes the stream locks. */
static void uac3_timer_source_work(struct work_struct *work)
{
	struct uac3_timer_source *source = container_of(work, struct uac3_timer_source, work.work);
	struct uac3_card *card = source->card;
	enum uac3_servo_state before = source->servo.state;
	s32 pitch_before = source->servo.outputs[UAC3_IN].pitch;
	struct uac3_servo_input input = { .one_clock = uac3_shares_clock(&card->model.opts) };
	struct uac3_timer_source_status status;
	bool in_use = false;
	enum uac3_dir dir;

	uac3_for_each_dir(dir)
		if (card->streams[dir])
			in_use |= uac3_stream_get_servo_input(card->streams[dir], &input);
	input.source = read_source(source, in_use);

	uac3_servo_update(&source->servo, &input);
	apply_pitch(source, pitch_before);

	status.state = source->servo.state;
	status.error = uac3_servo_error(&source->servo);
	uac3_for_each_dir(dir)
		status.phase[dir] = source->servo.outputs[dir].error;
	spin_lock_irq(&source->lock);
	source->status = status;
	spin_unlock_irq(&source->lock);

	if (status.state != before)
		uac3_kcontrol_notify(card, card->clock_state_kcontrol);
	if (in_use)
		queue_update(source, UAC3_SERVO_INTERVAL_MS);
}

/* Context: process. */
struct uac3_timer_source_status uac3_timer_source_status(struct uac3_timer_source *source)
{
	struct uac3_timer_source_status status;

	spin_lock_irq(&source->lock);
	status = source->status;
	spin_unlock_irq(&source->lock);
	return status;
}

/*
 * A stream may have come into use. The updates stop by themselves when none is.
 *
 * Context: any.
 */
void uac3_timer_source_wake(struct uac3_timer_source *source)
{
	queue_update(source, 0);
}

/*
 * Sets card->timer_source if the attribute is set. Once it is stopped, kfree() frees it.
 *
 * Context: process, may sleep.
 */
int uac3_timer_source_create(struct uac3_card *card)
{
	struct uac3_timer_source *source;

	if (!card->model.opts.timer_source[0])
		return 0;
	source = kzalloc(sizeof(*source), GFP_KERNEL);
	if (!source)
		return -ENOMEM;

	source->card = card;
	source->address = card->model.opts.timer_address;
	INIT_DELAYED_WORK(&source->work, uac3_timer_source_work);
	mutex_init(&source->gone_mutex);
	spin_lock_init(&source->lock);
	source->generation = 1;
	card->timer_source = source;
	return 0;
}

/* Context: process, may sleep. */
void uac3_timer_source_stop(struct uac3_timer_source *source)
{
	might_sleep();

	spin_lock_irq(&source->lock);
	source->stopped = true;
	spin_unlock_irq(&source->lock);
	cancel_delayed_work_sync(&source->work);
	close_source(source);
}
