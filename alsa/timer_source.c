// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * timer_source: reads another PCM's position at each of its periods, and feeds
 * the loop. An open timer pins the other card and its module, so it is held
 * only while both that PCM is open and one of our streams is in use.
 */

#include <linux/jiffies.h>
#include <linux/ktime.h>
#include <linux/math64.h>
#include <sound/timer.h>

#include "card.h"

/* Asking for a timer that does not exist runs modprobe, so it is done sparingly. */
#define RETRY_SECONDS	5
/* On top of two periods, how long a source may be silent before it counts as stopped. */
#define SILENCE_LIMIT	(500 * NSEC_PER_MSEC)

const char *const uac3_clock_states[UAC3_LOOP_STATES] = {
	[UAC3_LOOP_NO_SOURCE] = "No Source",
	[UAC3_LOOP_ACQUIRING] = "Acquiring",
	[UAC3_LOOP_LOCKED] = "Locked",
	[UAC3_LOOP_HOLDING] = "Holding",
};

/*
 * Runs inside the source's snd_pcm_period_elapsed(), under its stream lock. Its
 * position is used rather than a count of ticks, because one tick can stand for
 * several periods and need not come at a period's edge.
 */
static void source_ticked(struct snd_timer_instance *timer, unsigned long resolution,
			  unsigned long ticks)
{
	struct uac3_clock *clock = timer->callback_data;
	struct snd_pcm_runtime *runtime = clock->source->runtime;
	u64 frames = runtime->hw_ptr_wrap + runtime->status->hw_ptr;
	unsigned long flags;

	spin_lock_irqsave(&clock->lock, flags);
	clock->tick.at = ktime_get_raw_ns();
	clock->tick.position = mul_u64_u32_div(frames, NSEC_PER_SEC, runtime->rate);
	clock->tick.run = clock->run;
	spin_unlock_irqrestore(&clock->lock, flags);
}

static void end_run(struct uac3_clock *clock)
{
	unsigned long flags;

	spin_lock_irqsave(&clock->lock, flags);
	clock->tick.run = 0;
	clock->run = clock->run + 1 ?: 1;
	spin_unlock_irqrestore(&clock->lock, flags);
}

/* Every start, stop, pause and resume breaks the line through the readings. */
static void source_changed(struct snd_timer_instance *timer, int event, struct timespec64 *tstamp,
			   unsigned long resolution)
{
	end_run(timer->callback_data);
}

/* An open timer pins the source's card, but a codec's PCM can go without its card. */
static void source_gone(struct snd_timer_instance *timer)
{
	struct uac3_clock *clock = timer->callback_data;

	WRITE_ONCE(clock->gone, true);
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
		found = number == wanted || !strcmp(card->id, address->card);
		snd_card_unref(card);
		if (found)
			return number;
	}
	return -ENODEV;
}

static void detach(struct uac3_clock *clock)
{
	if (!clock->timer)
		return;
	snd_timer_close(clock->timer);
	snd_timer_instance_free(clock->timer);
	clock->timer = NULL;
	end_run(clock);
}

static int open_timer(struct uac3_clock *clock, int number)
{
	struct snd_timer_instance *timer = snd_timer_instance_new(KBUILD_MODNAME);
	struct snd_timer_id id = {
		.dev_class = SNDRV_TIMER_CLASS_PCM,
		.dev_sclass = SNDRV_TIMER_SCLASS_NONE,
		.card = number,
		.device = clock->address.device,
		.subdevice = clock->address.subdevice,
	};
	int err;

	if (!timer)
		return -ENOMEM;

	timer->flags |= SNDRV_TIMER_IFLG_AUTO | SNDRV_TIMER_IFLG_FAST;
	timer->callback = source_ticked;
	timer->ccallback = source_changed;
	timer->disconnect = source_gone;
	timer->callback_data = clock;
	WRITE_ONCE(clock->gone, false);
	err = snd_timer_open(timer, &id, 0);
	if (err) {
		snd_timer_instance_free(timer);
		return err;
	}

	clock->timer = timer;
	clock->source = snd_timer_chip(timer->timer);
	err = snd_timer_start(timer, 1);
	if (err < 0)
		detach(clock);
	return min(err, 0);
}

static void attach(struct uac3_card *card)
{
	struct uac3_clock *clock = &card->clock;
	int number, err;

	if (clock->retry_at && time_before(jiffies, clock->retry_at))
		return;
	number = find_card(&clock->address);
	if (number < 0)
		return;

	err = number == card->alsa->number ? -ELOOP : open_timer(clock, number);
	if (err && !clock->retry_at)
		dev_warn(card->alsa->dev, "uac3: timer_source: cannot follow %s: %s (%d)\n",
			 card->model.opts.timer_source,
			 err == -ELOOP ? "it is the gadget's own card" : "no such PCM timer", err);
	clock->retry_at = err ? jiffies + RETRY_SECONDS * HZ : 0;
}

static struct uac3_reading read_source(struct uac3_card *card, bool wanted)
{
	struct uac3_clock *clock = &card->clock;
	struct uac3_reading reading;
	unsigned long period = 0;

	if (wanted && !clock->timer)
		attach(card);
	/* The resolution of a PCM's timer is its period, or 0 while the PCM is closed. */
	if (wanted && clock->timer && !READ_ONCE(clock->gone))
		period = snd_timer_resolution(clock->timer);
	if (!period)
		detach(clock);

	spin_lock_irq(&clock->lock);
	reading = clock->tick;
	spin_unlock_irq(&clock->lock);

	if (ktime_get_raw_ns() - reading.at > 2ULL * period + SILENCE_LIMIT)
		reading.run = 0;
	return reading;
}

static void queue_update(struct uac3_clock *clock, unsigned int delay_ms)
{
	unsigned long flags;

	spin_lock_irqsave(&clock->lock, flags);
	if (!clock->stopped)
		schedule_delayed_work(&clock->work, msecs_to_jiffies(delay_ms));
	spin_unlock_irqrestore(&clock->lock, flags);
}

static void uac3_clock_work(struct work_struct *work)
{
	struct uac3_card *card = container_of(work, struct uac3_card, clock.work.work);
	struct uac3_clock *clock = &card->clock;
	enum uac3_loop_state before = clock->loop.state;
	struct uac3_loop_input input = {};
	struct uac3_clock_status status;
	bool in_use = false;
	enum uac3_dir dir;

	uac3_for_each_dir(dir)
		if (card->streams[dir].substream)
			in_use |= uac3_stream_observe(&card->streams[dir], &input);
	input.source = read_source(card, in_use);

	uac3_loop_update(&clock->loop, &input);

	status.state = clock->loop.state;
	status.error = uac3_loop_error(&clock->loop);
	uac3_for_each_dir(dir) {
		status.phase[dir] = clock->loop.servos[dir].error;
		if (card->streams[dir].substream)
			uac3_stream_set_pitch(&card->streams[dir], clock->loop.servos[dir].pitch);
	}
	spin_lock_irq(&clock->lock);
	clock->status = status;
	spin_unlock_irq(&clock->lock);

	if (status.state != before)
		uac3_card_notify(card, card->clock_control);
	if (in_use)
		queue_update(clock, UAC3_LOOP_INTERVAL_MS);
}

struct uac3_clock_status uac3_clock_status(struct uac3_card *card)
{
	struct uac3_clock_status status;

	spin_lock_irq(&card->clock.lock);
	status = card->clock.status;
	spin_unlock_irq(&card->clock.lock);
	return status;
}

/* A stream has come into use. The loop stops by itself when none is. */
void uac3_clock_wake(struct uac3_card *card)
{
	if (uac3_follows_source(card))
		queue_update(&card->clock, 0);
}

void uac3_clock_init(struct uac3_card *card)
{
	struct uac3_clock *clock = &card->clock;

	clock->address = card->model.opts.timer_address;
	INIT_DELAYED_WORK(&clock->work, uac3_clock_work);
	spin_lock_init(&clock->lock);
	clock->run = 1;
}

void uac3_clock_stop(struct uac3_card *card)
{
	struct uac3_clock *clock = &card->clock;

	spin_lock_irq(&clock->lock);
	clock->stopped = true;
	spin_unlock_irq(&clock->lock);
	cancel_delayed_work_sync(&clock->work);
	detach(clock);
}
