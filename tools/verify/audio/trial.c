// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The course of a trial: record until the tags show an echo, play until the signal comes
 * back, and then measure. The signal is loud noise, so no other device may get it.
 */

#include <err.h>
#include <time.h>

#include "trial.h"

/* The fraction is the golden ratio's, so the readings fall evenly over a packet's interval. */
#define TURN_NS		3618034
#define NS_PER_SECOND	1000000000
/* A reading that took longer was interrupted. */
#define MAX_READING	0.0002
#define BLOCK_FRAMES	1024

/* So many right frames in a row are no accident. */
#define PROOF_FRAMES	16
/* Controllers lose the start of a stream, and the first feedback takes a moment. */
#define SETTLE_FRAMES	(RATE / 2)
/* The longest delay of an echo is 1 s. */
#define START_TIMEOUT	3.0
/* Less than half the cycle of the tags' position, so that no gap is mistaken for another. */
#define STOP_TIMEOUT	0.5

enum phase { RECORDING, SETTLING, MEASURING, DONE };

struct session {
	struct trial *trial;
	const struct card *card;
	int64_t length, played;
	enum phase phase;
	/* In seconds: when the phase began, and when each direction last had a good frame. */
	double since, good_at[2];
	struct timespec next_turn;
};

/* NTP does not steer this clock. */
static double clock_now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC_RAW, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

static void await_turn(struct timespec *next)
{
	next->tv_nsec += TURN_NS;
	next->tv_sec += next->tv_nsec / NS_PER_SECOND;
	next->tv_nsec %= NS_PER_SECOND;
	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, next, NULL);
}

static void enter(struct session *session, enum phase phase, double now)
{
	session->phase = phase;
	session->since = now;
}

/* The measured time begins and ends with a good frame, so that no fault is counted in part. */
static void take_frame(struct session *session, const uint32_t *samples, double now)
{
	struct trial *trial = session->trial;
	struct check *check = &trial->check;
	const struct sequence *out = &check->sequences[OUT], *in = &check->sequences[IN];

	check_frame(check, samples);
	if (check->tagged)
		session->good_at[IN] = now;
	if (check->echoed) {
		session->good_at[OUT] = now;
		trial->stop = in->next;
	}

	if (session->phase == RECORDING && check->tagged >= PROOF_FRAMES) {
		enter(session, SETTLING, now);
	} else if (session->phase == SETTLING && check->echoed >= PROOF_FRAMES &&
		   out->next >= SETTLE_FRAMES) {
		check_restart(check);
		trial->measured = true;
		trial->start = in->next - 1;
		enter(session, MEASURING, now);
	} else if (session->phase == MEASURING && check->echoed &&
		   in->next - trial->start >= session->length) {
		enter(session, DONE, now);
	}
}

static int record(struct session *session, snd_pcm_sframes_t left, double now)
{
	uint32_t samples[BLOCK_FRAMES][ECHO_CHANNELS];

	while (left > 0) {
		snd_pcm_sframes_t frames = snd_pcm_readi(session->card->capture, samples,
							 left < BLOCK_FRAMES ? left : BLOCK_FRAMES);

		if (frames <= 0)
			return frames ?: -EIO;
		for (snd_pcm_sframes_t i = 0; i < frames && session->phase != DONE; i++)
			take_frame(session, samples[i], now);
		left -= frames;
	}
	return 0;
}

static int play(struct session *session, snd_pcm_sframes_t left)
{
	uint16_t samples[BLOCK_FRAMES][ECHO_CHANNELS];

	while (left > 0) {
		snd_pcm_sframes_t frames = left < BLOCK_FRAMES ? left : BLOCK_FRAMES;

		for (snd_pcm_sframes_t i = 0; i < frames; i++) {
			uint32_t audio = signal_at(session->played + i);

			samples[i][0] = audio;
			samples[i][1] = audio >> 16;
		}
		frames = snd_pcm_writei(session->card->playback, samples, frames);
		if (frames <= 0)
			return frames ?: -EIO;
		session->played += frames;
		left -= frames;
	}
	return 0;
}

/* @sent is the position of the signal that is on the bus at the time @now. */
static void add_reading(struct session *session, int64_t sent, double now)
{
	struct trial *trial = session->trial;
	const struct sequence *sequences = trial->check.sequences;
	double time = now - session->since, out = (double)sent / RATE;
	/* The board's position counts the frames that were lost, too. */
	double in = (double)(sequences[IN].next - trial->start) / RATE;

	trend_add(&trial->leads[OUT], time, out - time);
	trend_add(&trial->leads[IN], time, in - time);
	trend_add(&trial->creep, time, out - in);
	trend_add(&trial->round_trip, time, (double)(sent - sequences[OUT].next) / RATE);
}

/* The positions are those of some moment after @asked. */
static int take_turn(struct session *session, double asked)
{
	snd_pcm_sframes_t recorded = snd_pcm_avail(session->card->capture), room = 0, delay = 0;
	int error = recorded < 0 ? recorded : 0;
	double now;

	if (!error && session->phase != RECORDING)
		error = snd_pcm_avail_delay(session->card->playback, &room, &delay);
	now = clock_now();
	error = error ?: record(session, recorded, now);
	if (!error && recorded && now < asked + MAX_READING && session->phase == MEASURING &&
	    session->trial->check.echoed)
		add_reading(session, session->played - delay, now);
	return error ?: play(session, room);
}

/* Returns COMPLETE if the trial can go on. */
static enum ending find_ending(const struct session *session, double now)
{
	const struct check *check = &session->trial->check;
	const struct sequence *in = &check->sequences[IN];

	if (session->phase != MEASURING && now < session->since + START_TIMEOUT)
		return COMPLETE;
	if (session->phase == RECORDING || now > session->good_at[IN] + STOP_TIMEOUT)
		return in->silent > in->damaged + RATE / 10 ? BRIDGE_STOPPED : IN_STOPPED;
	if (session->phase == SETTLING || now > session->good_at[OUT] + STOP_TIMEOUT)
		return OUT_STOPPED;
	return check->event_count > MAX_EVENTS ? TOO_MANY_EVENTS : COMPLETE;
}

/* snd-usb-audio reports an xrun before it reports that the device has gone. */
static enum ending explain_error(const struct card *card)
{
	usleep(STOP_TIMEOUT * 1e6);
	return snd_pcm_state(card->capture) == SND_PCM_STATE_DISCONNECTED ? UNPLUGGED : PCM_ERROR;
}

/* From the preset itself, damaged frames or none at all are a result. */
static bool found_echo(const struct session *session)
{
	enum ending ending = session->trial->ending;

	if (session->phase != RECORDING || ending == UNPLUGGED || ending == PCM_ERROR)
		return true;
	if (!session->card->named_echo)
		warnx("the device sends no echo, so it is not the preset echo; " START_ECHO);
	else if (ending == BRIDGE_STOPPED)
		warnx("the device sends only silence, so its bridge is not running; " START_ECHO);
	else
		return true;
	return false;
}

/* Returns false, and says why, if the device is no echo. trial_free() is due either way. */
bool trial_run(struct trial *trial, const struct card *card, unsigned int seconds)
{
	struct session session = {
		.trial = trial, .card = card, .length = (int64_t)RATE * seconds
	};

	*trial = (struct trial){ .error = snd_pcm_start(card->capture) };
	enter(&session, RECORDING, clock_now());
	clock_gettime(CLOCK_MONOTONIC, &session.next_turn);
	while (!trial->error && !trial->ending && session.phase != DONE) {
		double now;

		await_turn(&session.next_turn);
		now = clock_now();
		trial->error = take_turn(&session, now);
		trial->ending = find_ending(&session, now);
	}
	if (session.phase == DONE)
		trial->ending = COMPLETE;
	else if (trial->error)
		trial->ending = explain_error(card);
	/* The silence of a bridge that has stopped is no loss on the bus. */
	if (trial->ending != BRIDGE_STOPPED)
		check_finish(&trial->check);
	return found_echo(&session);
}

void trial_free(struct trial *trial)
{
	free(trial->check.events);
}
