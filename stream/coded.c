// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Copying IEC 61937, DSD and DoP between a packet and the PCM's buffer. A single wrong
 * bit turns these into noise, so they arrive as they are or as their own silence.
 */

#include <linux/kernel.h>
#include <linux/string.h>

#include "../compat.h"
#include "convert.h"

/* A sample's top @bytes are in use. In silence, the lowest @silent_bytes of those are @silence. */
static const struct coding {
	u8 bytes;
	u8 silent_bytes;
	u8 silence;
} codings[UAC3_FORMAT_KINDS] = {
	[UAC3_FORMAT_IEC61937] = { 2, 2, 0 },
	[UAC3_FORMAT_DSD] = { 4, 4, UAC3_DSD_SILENCE },
	/* Without its marker, a DAC would change to PCM with a click. */
	[UAC3_FORMAT_DOP] = { 3, 2, UAC3_DSD_SILENCE },
};

/* Writes the top of a sample that is zero, as the silence that goes with @source. */
static void put_silence(const struct coding *coding, u8 *end, const u8 *source_end)
{
	int i;

	for (i = 1; i <= coding->bytes; i++)
		end[-i] = i > coding->bytes - coding->silent_bytes ? coding->silence :
								     source_end[-i];
}

static void put_sample(u8 *end, const u8 *source_end, int bytes)
{
	for (; bytes; bytes--)
		end[-bytes] = source_end[-bytes];
}

/* @kind is the wire's, or what was found in PCM. A sample too narrow for it becomes zero. */
void uac3_copy_coded(const struct uac3_conversion *conversion, enum uac3_dir dir,
		     enum uac3_format_kind kind, bool muted, u8 *to, const u8 *from,
		     unsigned int frames)
{
	const struct coding *coding = &codings[kind];
	bool out = dir == UAC3_OUT;
	unsigned int to_size = out ? conversion->pcm_size : conversion->wire_size;
	unsigned int from_size = out ? conversion->wire_size : conversion->pcm_size;
	unsigned int to_channels = out ? conversion->pcm_channels : conversion->wire_channels;
	unsigned int from_channels = out ? conversion->wire_channels : conversion->pcm_channels;
	unsigned int channel, bytes = min(to_size, from_size);
	size_t total = frames * to_channels * to_size;

	if (conversion->same_bytes && !muted) {
		memcpy(to, from, total);
		return;
	}
	if (!conversion->possible || to_size * BITS_PER_BYTE - conversion->unused_bits <
				     coding->bytes * BITS_PER_BYTE) {
		memset(to, out ? conversion->pcm_silence : conversion->wire_silence, total);
		return;
	}
	if (conversion->unused_bits)
		bytes = coding->bytes;

	memset(to, 0, total);
	for (; frames; frames--, to += to_channels * to_size, from += from_channels * from_size) {
		for (channel = 0; (muted || to_channels > from_channels) && channel < to_channels;
		     channel++)
			put_silence(coding, to + (channel + 1) * to_size, from + from_size);
		for (channel = 0; !muted && channel < conversion->wire_channels; channel++) {
			unsigned int place = conversion->place[channel];

			put_sample(to + ((out ? place : channel) + 1) * to_size,
				   from + ((out ? channel : place) + 1) * from_size, bytes);
		}
	}
}
EXPORT_SYMBOL_IF_KUNIT(uac3_copy_coded);
