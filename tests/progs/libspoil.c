// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A library for LD_PRELOAD that spoils one frame between a program and alsa-lib, in ways
 * that the bus cannot. SPOIL is "play|record FRAME BIT|repeat": it inverts that bit of
 * that frame, or puts the frame before it in its place.
 */

#include <alsa/asoundlib.h>
#include <dlfcn.h>
#include <err.h>
#include <stdint.h>

#define EXIT_BAD_RULE	98
#define MAX_FRAME_BYTES	64

struct stream {
	const char *name;
	long position;
	uint8_t last[MAX_FRAME_BYTES];
};

static void spoil(struct stream *stream, snd_pcm_t *pcm, uint8_t *frame, long frames)
{
	size_t size = snd_pcm_frames_to_bytes(pcm, 1);
	char name[8], action[8];
	unsigned int bit;
	long target;

	if (size > MAX_FRAME_BYTES ||
	    sscanf(getenv("SPOIL") ?: "", "%7s %ld %7s", name, &target, action) != 3)
		errx(EXIT_BAD_RULE, "SPOIL is not set right, or the frames are too wide");
	if (strcmp(name, stream->name))
		return;
	target -= stream->position;
	stream->position += frames;
	if (target >= 0 && target < frames) {
		uint8_t *spoilt = frame + target * size;

		if (!strcmp(action, "repeat"))
			memcpy(spoilt, target ? spoilt - size : stream->last, size);
		else if (sscanf(action, "%u", &bit) == 1 && bit < 8 * size)
			spoilt[bit / 8] ^= 1 << bit % 8;
		else
			errx(EXIT_BAD_RULE, "bad action: %s", action);
	}
	memcpy(stream->last, frame + (frames - 1) * size, size);
}

snd_pcm_sframes_t snd_pcm_readi(snd_pcm_t *pcm, void *buffer, snd_pcm_uframes_t size)
{
	static struct stream stream = { .name = "record" };
	typeof(snd_pcm_readi) *real = dlsym(RTLD_NEXT, __func__);
	snd_pcm_sframes_t frames = real(pcm, buffer, size);

	if (frames > 0)
		spoil(&stream, pcm, buffer, frames);
	return frames;
}

/* The program's buffer has to be writable, and the PCM to have room for all of it. */
snd_pcm_sframes_t snd_pcm_writei(snd_pcm_t *pcm, const void *buffer, snd_pcm_uframes_t size)
{
	static struct stream stream = { .name = "play" };
	typeof(snd_pcm_writei) *real = dlsym(RTLD_NEXT, __func__);

	if (size)
		spoil(&stream, pcm, (void *)buffer, size);
	return real(pcm, buffer, size);
}
