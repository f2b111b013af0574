/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the parts of the pattern program share. */

#ifndef PATTERN_H
#define PATTERN_H

#include <stdbool.h>
#include <stdio.h>

#define MAX_CHANNELS	256
#define MAX_FRAME_BYTES	(MAX_CHANNELS * 4)

/* Frames handled at a time. */
#define BLOCK_FRAMES	256

/* The exit status for bad use, so that it cannot pass for a verdict. */
#define EXIT_USAGE	2

/* The audio that should be heard: the pattern, or a reference file. */
struct source {
	int sample_bytes;
	int channels;
	int frame_bytes;
	unsigned char zero;		/* every byte of silence */
	int bits;			/* that survive the path */
	int active;			/* channels that survive the path */
	unsigned int seed;
	const unsigned char *reference;	/* NULL for the pattern */
	long first;			/* the first frame with sound */
	long end;			/* one past the last */
};

void source_load(struct source *source, const char *path);
void source_read(const struct source *source, long frame, long count, unsigned char *out);
bool source_is_silence(const struct source *source, const unsigned char *frame);

bool check_excerpt(const struct source *source, long frames);
bool check_recording(const struct source *source, long tail, bool may_end, FILE *copy);

#endif /* PATTERN_H */
