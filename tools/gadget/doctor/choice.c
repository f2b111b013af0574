// SPDX-License-Identifier: GPL-2.0-or-later
/* The step that asks whether the host's protocol and speed cost it any of the listed formats. */

#include "doctor.h"

/**
 * struct shortfall - the listed formats that one view has and another lacks
 * @count: of combinations of direction, channels, size and rate
 * @example: the last of them, in words
 */
struct shortfall {
	unsigned int count;
	char example[96];
};

/* Returns the set of rates at which @view has the channels and the format of @wanted. */
static u32 rates_of(const struct uac3_view *view, enum uac3_dir dir, const struct uac3_alt *wanted)
{
	const struct uac3_alt *alt;
	u32 rates = 0;

	uac3_for_each_alt(alt, &view->as[dir])
		if (alt->layout.channels == wanted->layout.channels &&
		    alt->format == wanted->format)
			rates |= alt->rates & view->as[dir].rates;
	return rates;
}

/* BADD has formats of its own, and a slow view may have a fallback. */
static bool is_listed(const struct uac3_stream_info *stream, const struct uac3_alt *alt)
{
	bool has_layout = false, has_format = false;

	for (unsigned int i = 0; i < stream->nr_layouts; i++)
		has_layout |= stream->layouts[i].channels == alt->layout.channels;
	for (unsigned int i = 0; i < stream->nr_formats; i++)
		has_format |= stream->formats[i] == alt->format;
	return has_layout && has_format;
}

static struct path name_samples(const struct uac3_sample_format *format)
{
	return format->kind == UAC3_FORMAT_PCM ? make_path("%u bits", format->resolution) :
						 make_path("%s", uac3_format_name(format->kind));
}

static struct shortfall compare(const struct uac3_view *view, const struct uac3_view *other)
{
	struct shortfall shortfall = {};
	const struct uac3_alt *alt;
	enum uac3_dir dir;
	unsigned int i;

	uac3_for_each_dir(dir) {
		const struct uac3_stream_info *stream = &view->model->streams[dir];

		uac3_for_each_alt(alt, &other->as[dir]) {
			unsigned long lacking = alt->rates & other->as[dir].rates &
						stream->clock->listed_rates &
						~rates_of(view, dir, alt);

			if (!is_listed(stream, alt))
				continue;
			for_each_set_bit(i, &lacking, stream->clock->nr_rates) {
				shortfall.count++;
				scnprintf(shortfall.example, sizeof(shortfall.example),
					  "%u channel%s of %s at %.7g kHz %s",
					  alt->layout.channels, plural(alt->layout.channels),
					  name_samples(alt->format).text,
					  stream->clock->rates[i] / 1000.0, flow_words[dir]);
			}
		}
	}
	return shortfall;
}

static enum outcome explain(const struct uac3_view *view, const struct shortfall *shortfall,
			    struct finding *finding)
{
	return faulty(finding, "%s at %s speed lacks %u of the listed formats, such as %s",
		      uac3_protocol_names[view->protocol], speed_words[view->speed],
		      shortfall->count, shortfall->example);
}

enum outcome check_choice(const struct subject *subject, struct finding *finding)
{
	const struct uac3_view *view = chosen_view(subject);
	const struct uac3_model *model = &subject->model;
	enum uac3_speed top = model->controller.top_speed;
	struct shortfall shortfall;

	if (!view)
		return unchecked(finding, "this tool cannot tell what the host was offered");

	for (unsigned int i = 0; i < model->nr_configs; i++) {
		struct path key = make_path("protocols=%s", uac3_protocol_names[model->configs[i]]);
		const struct uac3_view *other = &model->views[model->configs[i]][view->speed];

		shortfall = compare(view, other);
		if (shortfall.count <= compare(other, view).count)
			continue;
		cure(finding, "Leave the host no other choice: %s.",
		     how_to_offer_only(subject, key.text, key.text).text);
		return explain(view, &shortfall, finding);
	}

	shortfall = compare(view, &model->views[view->protocol][top]);
	if (!shortfall.count)
		return fine(finding, "%s at %s speed", uac3_protocol_names[view->protocol],
			    speed_words[view->speed]);
	cure(finding,
	     "The gadget can do %s speed. Try another cable, and another port of the host, without a hub or an isolator.\n"
	     "If %s speed is all that the host has, list only the formats that fit%s.",
	     speed_words[top], speed_words[view->speed],
	     subject_is_tools(subject) ? PATH(", or add max_speed=%s trim_formats=1",
					      speed_words[view->speed]) : "");
	return explain(view, &shortfall, finding);
}
