// SPDX-License-Identifier: GPL-2.0-or-later
/* The verdicts on one trial. */

#include <inttypes.h>
#include <math.h>

#include "audio.h"
#include "trial.h"

#define MAX_LISTED	10
/* Audio 2.0's tolerance for a sampling frequency, which is twice that of the bus's clock. */
#define MAX_DRIFT_PPM	1000
/* The feedback's resolution leaves up to 3 ppm. */
#define MAX_CREEP_PPM	10

struct audio_test {
	struct test test;
	void (*judge)(struct run *run, const struct trial *trial, enum place place);
	enum place place;
};

static const char *const places[] = {
	[OUT] = "host to board", [IN] = "board to host", [BRIDGE] = "the board's bridge",
};

static const char *const faults[] = {
	[DAMAGED] = "damaged", [LOST] = "lost", [EXTRA] = "repeated or inserted",
};

static const char *plural(int64_t count)
{
	return count == 1 ? "" : "s";
}

static double seconds_at(const struct trial *trial, int64_t position)
{
	return (double)(position - trial->start) / RATE;
}

static void expect_no_fault(struct run *run, const struct trial *trial, enum place place,
			    enum fault fault)
{
	char what[TEXT_SIZE], seen[TEXT_SIZE];
	int64_t frames = 0, events = 0;

	if (!trial->measured)
		return;
	for (size_t i = 0; i < trial->check.event_count; i++) {
		const struct event *event = &trial->check.events[i];

		if (event->place != place || event->fault != fault)
			continue;
		frames += event->frames;
		if (++events <= MAX_LISTED)
			note(run, "at %.3f s: %" PRId64 " frame%s %s",
			     seconds_at(trial, event->from), event->frames, plural(event->frames),
			     faults[fault]);
	}
	snprintf(what, sizeof(what), "frames %s", faults[fault]);
	snprintf(seen, sizeof(seen), "%" PRId64 " in %" PRId64 " event%s", frames, events,
		 plural(events));
	expect_text(run, "audio", !events, what, "0", seen);
}

/* Only the frames that come back intact show what the board has received. */
static void note_unseen_frames(struct run *run, const struct trial *trial, enum place place)
{
	for (size_t i = 0; place == OUT && i < trial->check.event_count; i++)
		if (trial->check.events[i].place != OUT && trial->check.events[i].fault != EXTRA)
			leave_out(run, "some frames did not come back to be checked");
}

static void judge_bits(struct run *run, const struct trial *trial, enum place place)
{
	expect_no_fault(run, trial, place, DAMAGED);
	note_unseen_frames(run, trial, place);
	if (trial->measured)
		note(run, "%" PRId64 " frames of 2 x %d bits were right",
		     trial->check.sequences[place].good, place == OUT ? 16 : 32);
}

/* Returns NULL unless @place is to blame for the end of the trial. */
static const char *stoppage(const struct trial *trial, enum place place)
{
	if (trial->ending == UNPLUGGED && place != BRIDGE)
		return "a disconnection";
	if (trial->ending == BRIDGE_STOPPED && place == BRIDGE)
		return "only silence";
	if (trial->ending == (place == OUT ? OUT_STOPPED : IN_STOPPED) && place != BRIDGE)
		return "no good frame";
	return NULL;
}

static void judge_losses(struct run *run, const struct trial *trial, enum place place)
{
	const char *instead = stoppage(trial, place);
	char seen[TEXT_SIZE];

	expect_no_fault(run, trial, place, LOST);
	if (place != BRIDGE)
		expect_no_fault(run, trial, place, EXTRA);
	note_unseen_frames(run, trial, place);
	if (!instead)
		return;
	if (trial->measured)
		snprintf(seen, sizeof(seen), "%s after %.3f s", instead,
			 seconds_at(trial, trial->stop));
	else
		snprintf(seen, sizeof(seen), "%s from the start", instead);
	fail(run, "audio", "stream", "audio until the end", seen);
}

static void judge_round_trip(struct run *run, const struct trial *trial, enum place place)
{
	double ppm = trend_slope(&trial->creep) * 1e6;
	double error = trend_slope_error(&trial->creep) * 1e6;
	bool steady = fabs(ppm) <= MAX_CREEP_PPM + error;
	char seen[TEXT_SIZE];

	(void)place;
	about(run, "round trip");
	if (isinf(error))
		return;
	note(run, "%.1f ms from the bus, through the board, to this computer's capture buffer",
	     trial->round_trip.mean_y * 1e3);
	snprintf(seen, sizeof(seen), "%+.1f us/s (+-%.1f)", ppm, error);
	note(run, "it changes by %s", seen);
	/* Or a host that ignores the feedback could pass. */
	if (steady && MAX_CREEP_PPM + 2 * error >= ECHO_FAST_PPM)
		return;
	if (!expect_text(run, "clock", steady, "creep", "none", seen))
		note(run, "the host does not get the feedback, or does not follow it");
}

static void judge_drift(struct run *run, const struct trial *trial, enum place place)
{
	char seen[TEXT_SIZE];

	for (place = OUT; place <= IN; place++) {
		double ppm = trend_slope(&trial->leads[place]) * 1e6;
		double error = trend_slope_error(&trial->leads[place]) * 1e6;

		if (isinf(error))
			return;
		about(run, "%s", places[place]);
		snprintf(seen, sizeof(seen), "%+.1f ppm (+-%.1f)", ppm, error);
		note(run, "%s: %s against this computer's clock", places[place], seen);
		expect_text(run, "clock", fabs(ppm) <= MAX_DRIFT_PPM, "rate", "within 1000 ppm",
			    seen);
	}
	if (trial->check.tag.fast)
		note(run, "the board asks for %+d ppm of that, to test the feedback",
		     ECHO_FAST_PPM);
	else
		note(run, "the board asks for no offset, so the feedback may be untested");
}

#define TEST(name, text) { .id = "audio." name, .title = (text), .needs = LIVE }

static const struct audio_test tests[] = {
	{ TEST("out-bits", "Host to board is bit-exact"), judge_bits, OUT },
	{ TEST("in-bits", "Board to host is bit-exact"), judge_bits, IN },
	{ TEST("out-losses", "Host to board loses and repeats nothing"), judge_losses, OUT },
	{ TEST("in-losses", "Board to host loses and repeats nothing"), judge_losses, IN },
	{ TEST("bridge", "The board's bridge has no xrun"), judge_losses, BRIDGE },
	{ TEST("round-trip", "The round trip does not creep"), judge_round_trip, OUT },
	{ TEST("drift", "Both streams keep the rate"), judge_drift, OUT },
};

void audio_suite_create(struct suite *suite)
{
	suite->count = ARRAY_SIZE(tests);
	suite->results = allocate(suite->count, sizeof(*suite->results));
	for (size_t n = 0; n < suite->count; n++) {
		suite->results[n].test = &tests[n].test;
		suite->results[n].skip_reason = "too few readings; try more --seconds";
	}
}

/* No test passes on a part of the time that was asked for. */
static void judge(struct result *result, const struct device *device, const struct trial *trial)
{
	const struct audio_test *test = (const struct audio_test *)result->test;
	struct run run = { .device = device, .result = result };

	about(&run, "%s", places[test->place]);
	test->judge(&run, trial, test->place);
	if (trial->ending == PCM_ERROR)
		cannot_run(&run, trial->error == -EPIPE ? "this computer had an xrun" :
							  "ALSA failed", trial->error);
	else if (trial->ending != COMPLETE)
		cannot_run(&run, "the trial ended early", -ECANCELED);
}

/* Returns false, and says why, if there is nothing to report. */
bool audio_suite_run(struct suite *suite, const struct device *device, const char *folder,
		     unsigned int seconds)
{
	struct trial trial = {};
	struct card card;
	bool ran = card_open(&card, folder) && trial_run(&trial, &card, seconds);

	card_close(&card);
	for (size_t n = 0; ran && n < suite->count; n++)
		judge(&suite->results[n], device, &trial);
	trial_free(&trial);
	return ran;
}
