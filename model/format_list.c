// SPDX-License-Identifier: GPL-2.0-or-later
/* The sample formats that the attributes of a stream ask for. */

#include <linux/bitops.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "format_list.h"

/* Windows takes no fewer. */
#define MIN_VALID_BITS	8

static unsigned int largest_size(const struct uac3_list *sizes)
{
	unsigned int i, largest = 0;

	for (i = 0; i < sizes->count; i++)
		largest = max(largest, sizes->values[i]);
	return largest;
}

static void add_pcm(struct uac3_stream_info *info, const struct uac3_stream_options *opts)
{
	unsigned int i;

	for (i = 0; i < opts->ssize.count; i++) {
		const struct uac3_sample_format *format = uac3_pcm_format(opts->ssize.values[i]);

		if (opts->sbits && opts->sbits < format->resolution &&
		    format->subslot_size == largest_size(&opts->ssize)) {
			info->padded = *format;
			info->padded.resolution = opts->sbits;
			info->padded.code[UAC3_PROTO_BADD] = 0;
			format = &info->padded;
		}
		info->formats[info->nr_formats++] = format;
	}
}

static unsigned int count_layouts(const struct uac3_stream_info *info,
				  const struct uac3_sample_format *format)
{
	const struct uac3_layout *layout;
	unsigned int count = 0;

	uac3_for_each(layout, info->layouts, info->nr_layouts)
		count += uac3_format_takes_channels(format, layout->channels);
	return count;
}

/* How many alternate settings the stream has where all that is listed fits. */
unsigned int uac3_count_listed_alts(const struct uac3_stream_info *info)
{
	unsigned int i, count = 0;

	for (i = 0; i < info->nr_formats; i++)
		count += count_layouts(info, info->formats[i]);
	return count;
}

static int check_valid_bits(const struct uac3_stream_options *opts, char prefix,
			    struct uac3_reason *why)
{
	int bits = largest_size(&opts->ssize) * BITS_PER_BYTE;

	if (!opts->sbits)
		return 0;
	if (!uac3_list_has(&opts->formats, UAC3_FORMAT_PCM))
		return uac3_refuse(why, "%c_sbits: it applies to pcm, which %c_formats lacks",
				   prefix, prefix);
	if (opts->sbits < MIN_VALID_BITS || opts->sbits > bits)
		return uac3_refuse(why,
				   "%c_sbits: %d is not from %d to the %d bits of the largest size in %c_ssize",
				   prefix, opts->sbits, MIN_VALID_BITS, bits, prefix);
	return 0;
}

/* Fills in the formats of a stream that has its layouts. */
int uac3_format_list_init(struct uac3_model *model, enum uac3_dir dir, struct uac3_reason *why)
{
	const struct uac3_stream_options *opts = &model->opts.streams[dir];
	struct uac3_stream_info *info = &model->streams[dir];
	char prefix = uac3_dir_prefix(dir);
	unsigned int i, listed = 0;

	for (i = 0; i < opts->formats.count; i++) {
		enum uac3_format_kind kind = opts->formats.values[i];

		if (listed & BIT(kind))
			continue;
		listed |= BIT(kind);
		if (kind == UAC3_FORMAT_PCM)
			add_pcm(info, opts);
		else
			info->formats[info->nr_formats++] = uac3_format_of_kind(kind);
	}
	if (!info->nr_layouts)
		return 0;

	for (i = 0; i < info->nr_formats; i++)
		if (!count_layouts(info, info->formats[i]))
			return uac3_refuse(why,
					   "%c_formats: %s has %u channels, but neither %c_chmask nor %c_channels lists that many",
					   prefix, uac3_format_name(info->formats[i]->kind),
					   info->formats[i]->channels, prefix, prefix);
	if (uac3_count_listed_alts(info) > UAC3_MAX_ALTS)
		return uac3_refuse(why,
				   "%c_chmask, %c_channels and %c_ssize: %u layouts in %u %s are more than %u alternate settings",
				   prefix, prefix, prefix, info->nr_layouts, info->nr_formats,
				   listed == BIT(UAC3_FORMAT_PCM) ? "sizes" : "sizes and formats",
				   UAC3_MAX_ALTS);
	return check_valid_bits(opts, prefix, why);
}

static unsigned long protocols_with(const struct uac3_sample_format *format)
{
	unsigned long protocols = 0;
	unsigned int protocol;

	for (protocol = 0; protocol < UAC3_PROTOCOLS; protocol++)
		if (format->code[protocol])
			protocols |= BIT(protocol);
	return protocols;
}

/* Some protocol of the model must have a code for each format. */
int uac3_format_list_check(const struct uac3_model *model, enum uac3_dir dir,
			   struct uac3_reason *why)
{
	const struct uac3_stream_info *info = &model->streams[dir];
	unsigned int i, protocol;

	for (i = 0; info->nr_layouts && i < info->nr_formats; i++) {
		const struct uac3_sample_format *format = info->formats[i];
		unsigned long protocols = protocols_with(format);

		if (protocols & model->protocols)
			continue;
		if (format == &info->padded)
			return uac3_refuse(why, "%c_sbits: badd uses all the bits of a sample",
					   uac3_dir_prefix(dir));

		uac3_refuse(why, "%c_formats: %s needs a configuration with",
			    uac3_dir_prefix(dir), uac3_format_name(format->kind));
		for_each_set_bit(protocol, &protocols, UAC3_PROTOCOLS) {
			strlcat(why->text, protocol == __ffs(protocols) ? " " : " or ",
				sizeof(why->text));
			strlcat(why->text, uac3_protocol_names[protocol], sizeof(why->text));
		}
		strlcat(why->text, "; see protocols", sizeof(why->text));
		return -EINVAL;
	}
	return 0;
}
