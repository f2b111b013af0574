// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Hosts try the ends of the volume's range when they enumerate. So the DAC's mixer is
 * written only while audio flows, and then a rise has to last before it counts.
 */

#include "clock.h"
#include "volume.h"

#define RISE_SECONDS	0.1
/* For the ramp of a factor, and for what a DAC holds beyond the latency. */
#define DRAIN_SECONDS	0.05

/* A host's "silence" reads as the lowest step, so that step has to be silent. */
static long level_of(const struct control *volume, long value)
{
	return value == volume->min && value < volume->max ? LEVEL_SILENT :
							     control_to_level(volume, value);
}

/* Leaves @levels alone if the card has gone. */
void levels_read(struct levels *levels, const struct stream_controls *controls)
{
	const struct control *volume = &controls->volume;
	long values[UAC3_MAX_CHANNELS];

	levels->unmuted = !controls->unmuted.ctl ||
			  control_value(&controls->unmuted, levels->unmuted);
	if (control_read(volume, values))
		return;
	for (unsigned int i = 0; i < UAC3_MAX_CHANNELS; i++)
		levels->channels[i] = i && (i >= volume->count || values[i] == values[i - 1]) ?
				      levels->channels[i - 1] : level_of(volume, values[i]);
}

static void lower_to(struct levels *levels, const struct levels *limit)
{
	levels->unmuted = min(levels->unmuted, limit->unmuted);
	for (unsigned int i = 0; i < UAC3_MAX_CHANNELS; i++)
		levels->channels[i] = min(levels->channels[i], limit->channels[i]);
}

/* A host sets one channel after the other, and they are to rise together. */
static bool begins_to_rise(const struct levels *now, const struct levels *least,
			   const struct levels *wanted)
{
	for (unsigned int i = 0; i < UAC3_MAX_CHANNELS; i++)
		if (wanted->channels[i] > now->channels[i] &&
		    least->channels[i] <= now->channels[i])
			return true;
	return wanted->unmuted > now->unmuted && !least->unmuted;
}

long levels_loudest(const struct levels *levels)
{
	long loudest = LEVEL_SILENT;

	for (unsigned int i = 0; i < UAC3_MAX_CHANNELS; i++)
		loudest = max(loudest, levels->channels[i]);
	return loudest;
}

/* Whether the mixer would rise by more than some channel is to. */
static bool outruns_a_channel(const struct levels *old, const struct levels *new)
{
	long rise = levels_loudest(new) - levels_loudest(old);

	for (unsigned int i = 0; rise > 0 && i < UAC3_MAX_CHANNELS; i++)
		if (new->channels[i] - old->channels[i] < rise)
			return true;
	return false;
}

/* Returns the level that the mixer accounts for. It may have refused, or be unable to go so low. */
static long set_mixer_level(struct mixer *mixer, long level, long ceiling)
{
	control_write_all(&mixer->volume, control_from_level(&mixer->volume, min(level, ceiling)));
	return max(level, mixer_level(mixer));
}

static void apply(struct volume *volume)
{
	const struct stream_controls *controls = volume->controls;
	const struct levels *levels = &volume->levels;
	struct factors *factors = &volume->factors;
	struct mixer *mixer = &volume->mixer;
	bool ours = *volume->plan->mixer, passes = levels->unmuted;
	long by_mixer = 0;

	lock_assert_held(&volume->lock);

	/* The switch opens only once the level is right. */
	if (!passes && !control_write_all(&mixer->unmuted, 0))
		passes = true;
	if (mixer->ctl && controls->volume.ctl)
		by_mixer = set_mixer_level(mixer, levels_loudest(levels), volume->ceiling);
	if (levels->unmuted)
		control_write_all(&mixer->unmuted, 1);

	factors->by_driver = false;
	factors->muted = (ours || volume->plan->soft_volume) &&
			 (!levels->unmuted || levels_loudest(levels) == LEVEL_SILENT);
	for (unsigned int i = 0; i < UAC3_MAX_CHANNELS; i++) {
		long rest = levels->channels[i] - by_mixer;
		bool silent = !passes || levels->channels[i] == LEVEL_SILENT;

		factors->channels[i] = !ours ? 1 : silent ? 0 : rest ? pow(10, rest / 2000.0) : 1;
		factors->by_driver |= volume->plan->soft_volume && (rest || silent);
	}
	atomic_store(&volume->changed, true);
}

void volume_init(struct volume *volume, const struct plan *plan, enum uac3_dir dir,
		 const struct stream_controls *controls)
{
	*volume = (struct volume){ plan, dir, controls, .rise_at = NEVER, .ceiling_ends = NEVER,
				   .ceiling = LONG_MAX };
	lock_init(&volume->lock);
}

void volume_destroy(struct volume *volume)
{
	pthread_mutex_destroy(&volume->lock);
}

/* The mixer acts at once and a factor only after the delay, so for a balance the mixer waits. */
static void change_levels(struct volume *volume, const struct levels *levels, bool was_streaming,
			  bool streaming, double now)
{
	pthread_mutex_lock(&volume->lock);
	if (now >= volume->ceiling_ends) {
		volume->ceiling = LONG_MAX;
		volume->ceiling_ends = NEVER;
	}
	if (was_streaming && outruns_a_channel(&volume->levels, levels)) {
		volume->ceiling = min(volume->ceiling, levels_loudest(&volume->levels));
		volume->ceiling_ends = now + volume->plan->latency_us / 1e6 + DRAIN_SECONDS;
	}
	volume->levels = *levels;
	if (streaming)
		apply(volume);
	pthread_mutex_unlock(&volume->lock);
}

/* Call this after each event of the gadget's card, and at the time that it returns. */
double volume_update(struct volume *volume, bool was_streaming, bool streaming, double now)
{
	/* Only this thread writes the levels, so it may read them without the lock. */
	struct levels wanted = volume->levels, next = volume->levels;

	levels_read(&wanted, volume->controls);
	lower_to(&volume->least, &wanted);
	if (!was_streaming)
		next = wanted;
	else if (now >= volume->rise_at)
		next = volume->least;
	lower_to(&next, &wanted);

	if (!memcmp(&next, &wanted, sizeof(next))) {
		volume->rise_at = NEVER;
	} else if (begins_to_rise(&next, &volume->least, &wanted)) {
		volume->least = wanted;
		volume->rise_at = now + RISE_SECONDS;
	}

	if (memcmp(&next, &volume->levels, sizeof(next)) || was_streaming != streaming ||
	    now >= volume->ceiling_ends)
		change_levels(volume, &next, was_streaming, streaming, now);
	return min(volume->rise_at, volume->ceiling_ends);
}

static void take_factors(struct volume *volume, struct factors *factors)
{
	lock_assert_held(&volume->lock);
	*factors = volume->factors;
	atomic_store(&volume->changed, false);
}

/* Before any audio reaches the converter, whose mixer may have been reset or changed. */
void volume_engage(struct volume *volume, struct factors *factors)
{
	struct mixer *mixer = &volume->mixer;

	pthread_mutex_lock(&volume->lock);
	if (volume->dir == UAC3_OUT && !mixer->ctl && mixer_open(mixer, volume->plan)) {
		control_lock(&mixer->volume);
		control_lock(&mixer->unmuted);
	}
	apply(volume);
	take_factors(volume, factors);
	pthread_mutex_unlock(&volume->lock);
}

/* Returns whether @factors has changed. It never waits for a mixer that is on a slow bus. */
bool volume_poll(struct volume *volume, struct factors *factors)
{
	if (!atomic_load(&volume->changed) || pthread_mutex_trylock(&volume->lock))
		return false;
	take_factors(volume, factors);
	pthread_mutex_unlock(&volume->lock);
	return true;
}

/* The mixer stays as it is: putting it back could be a rise that nobody has asked for. */
void volume_release(struct volume *volume)
{
	pthread_mutex_lock(&volume->lock);
	mixer_close(&volume->mixer);
	pthread_mutex_unlock(&volume->lock);
}
