/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Moves one stream's audio from a source to a sink, and holds the delay between them.
 * To "place" the audio is to drop some, or to put silence before it, until the delay is
 * the target. Times are in seconds, and errors are negative errnos.
 */

#ifndef BRIDGE_TRANSFER_H
#define BRIDGE_TRANSFER_H

#include "coded.h"
#include "drift.h"
#include "resampler.h"
#include "samples.h"
#include "volume.h"

/* No fault: the transfer has to begin again, with a sink that is set up for its new kind. */
#define TRANSFER_NEW_KIND	(-ERESTART)

/**
 * struct transfer - the audio of one stream of the host
 * @source: the PCM to read
 * @sink: the PCM to write
 * @latency: the delay that the user has asked for
 * @failed: which of the two PCMs the last error was of
 * @target: the delay to hold: @latency, or the least that can be held if that is more
 * @patience: how long to wait for a period of the source
 * @lead: what placing leaves the sink beyond one step, to play while the first audio is written
 * @tolerance: a delay that is further from @target shows that the clocks differ
 * @placed: the delay is @target, and the sink has not run empty since
 * @placed_at: when it was last placed, or last began to wait for that
 * @placed_twice: it has been placed again because the first attempt was off
 * @slipped: the drift that placing again has undone
 * @read_at: when the source last had audio
 * @measured_at: when the delay was last measured
 * @to_drop: frames of the source that placing has yet to drop
 * @after_gap: the next frame is the first since placing
 * @cut: some of the stream is missing before that frame
 * @late: some audio of this turn came too late for the sink
 * @xruns: turns that have lost audio
 * @narrowed: the sink's format has lost some bit
 * @ends: the stream has ended, and the rest of it is being moved
 * @muted: as the factors say
 * @coded: the kind of the audio
 * @route: of the channels
 * @gain: for the sink's channels
 * @steers: the clocks are not one, so @drift sets the ratio of @resampler
 * @drift: of the delay
 * @resampler: NULL while the samples pass as they are
 * @to_discard: frames of the resampler that repeat what the sink has
 * @read: samples of the source
 * @routed: the same, in the sink's channels
 */
struct transfer {
	struct pcm *source;
	struct pcm *sink;
	double latency;
	struct pcm *failed;

	double target;
	double patience;
	double lead;
	double tolerance;
	bool placed;
	double placed_at;
	bool placed_twice;
	double slipped;
	double read_at;
	double measured_at;
	snd_pcm_sframes_t to_drop;
	bool after_gap;
	bool cut;
	bool late;
	unsigned int xruns;
	bool narrowed;
	bool ends;
	bool muted;

	struct coded coded;
	struct route route;
	struct gain gain;
	bool steers;
	struct drift drift;
	struct resampler *resampler;
	size_t to_discard;
	s32 read[RESAMPLER_SAMPLES];
	s32 routed[RESAMPLER_SAMPLES];
};

double transfer_period(double delay, double packet);
int transfer_begin(struct transfer *transfer, bool paced, bool from_start,
		   const struct factors *factors);
void transfer_set_factors(struct transfer *transfer, const struct factors *factors);
int transfer_turn(struct transfer *transfer, double now, double *next);
void transfer_flush(struct transfer *transfer);
void transfer_end(struct transfer *transfer);

#endif /* BRIDGE_TRANSFER_H */
