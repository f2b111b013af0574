// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The tag's checksum and position vouch for the way to the host. The audio in a frame
 * that has passed is what the board received, so it vouches for the way to the board.
 */

#include <stdlib.h>

#include "../device.h"
#include "check.h"

/* Audio that claims to be further than this from its place is damaged. */
#define MAX_JUMP	65536

#define FACTOR		0x2c1b3c6du
#define INVERSE		0x64ea2d65u
_Static_assert(FACTOR * INVERSE == 1, "the signal cannot be decoded");

/* Noise in which no two frames are equal, and none is silent, for 24 hours. */
uint32_t signal_at(int64_t position)
{
	uint32_t bits = (uint32_t)(position + 1) * FACTOR;

	return (bits ^ bits >> 16) * FACTOR;
}

static int64_t position_of(uint32_t audio)
{
	uint32_t bits = audio * INVERSE;

	return (int64_t)((bits ^ bits >> 16) * INVERSE) - 1;
}

static void add_event(struct check *check, struct event event)
{
	check->events = append(check->events, check->event_count, sizeof(event));
	check->events[check->event_count++] = event;
}

static void add_fault(struct check *check, enum place place, enum fault fault, int64_t frames,
		      int64_t now)
{
	struct event event = { place, fault, frames, fault == EXTRA ? now : now - frames, now };

	if (frames > 0)
		add_event(check, event);
}

static int64_t expected(const struct sequence *sequence)
{
	return sequence->next + sequence->silent + sequence->damaged;
}

/* Accounts for all between the last good frame and @position. @now is the board's position. */
static void close_gap(struct check *check, enum place place, int64_t position, int64_t now)
{
	struct sequence *sequence = &check->sequences[place];

	add_fault(check, place, DAMAGED, sequence->damaged, now);
	add_fault(check, place, LOST, position - sequence->next - sequence->damaged, now);
	add_fault(check, place, EXTRA, expected(sequence) - position, now);
	*sequence = (struct sequence){ .next = position, .good = sequence->good };
}

/* Returns whether the frame follows the last one. */
static bool accept(struct check *check, enum place place, int64_t position, int64_t now)
{
	struct sequence *sequence = &check->sequences[place];
	bool follows = position == sequence->next && position == expected(sequence);

	if (!follows)
		close_gap(check, place, position, now);
	sequence->next++;
	sequence->good++;
	return follows;
}

/* A late bridge leaves a gap, and then drops or pads audio. None of that is the bus's doing. */
static void blame_bridge(struct check *check, int64_t now)
{
	struct event xrun = { BRIDGE, LOST, 0, now, now };

	for (; check->event_count; check->event_count--) {
		const struct event *last = &check->events[check->event_count - 1];

		if (last->to < now - 2 * ECHO_BLOCK_FRAMES - xrun.frames || last->place == BRIDGE ||
		    last->fault == DAMAGED)
			break;
		if (last->place == IN && last->fault == LOST) {
			xrun.frames += last->frames;
			xrun.from = last->from;
		}
	}
	add_event(check, xrun);
}

/* Returns whether it follows the last audio. */
static bool check_audio(struct check *check, uint32_t audio, int64_t now)
{
	struct sequence *out = &check->sequences[OUT];
	int64_t position = position_of(audio);

	if (!audio)
		out->silent++;
	else if (llabs(position - (out->good ? expected(out) : 0)) > MAX_JUMP)
		out->damaged++;
	else
		return accept(check, OUT, position, now);
	return false;
}

void check_frame(struct check *check, const uint32_t samples[ECHO_CHANNELS])
{
	struct sequence *in = &check->sequences[IN];
	struct echo_frame frame;
	bool follows, echoes;
	int64_t now;

	if (!echo_unpack(&frame, samples)) {
		*(samples[0] || samples[1] ? &in->damaged : &in->silent) += 1;
		check->tagged = 0;
		check->echoed = 0;
		return;
	}
	now = expected(in) + (int16_t)(frame.position - expected(in));
	/* What the missing frames held is not known, so it is not held against the other way. */
	check->sequences[OUT].next += now - in->next;
	follows = accept(check, IN, now, now);
	echoes = check_audio(check, frame.audio, now);
	if (frame.xruns != check->tag.xruns)
		blame_bridge(check, now);
	check->tag = frame;
	check->tagged = follows ? check->tagged + 1 : 0;
	check->echoed = follows && echoes ? check->echoed + 1 : 0;
}

/* Forgets the faults and the good frames so far, but for the last, which the next must follow. */
void check_restart(struct check *check)
{
	check->event_count = 0;
	for (enum place place = OUT; place <= IN; place++)
		check->sequences[place].good = !!check->sequences[place].good;
}

/* Accounts for bad frames that no good one has followed. */
void check_finish(struct check *check)
{
	int64_t now = expected(&check->sequences[IN]);

	for (enum place place = OUT; place <= IN; place++)
		close_gap(check, place, expected(&check->sequences[place]), now);
}
