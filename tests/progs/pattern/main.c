// SPDX-License-Identifier: GPL-2.0-or-later
/* Make raw audio in which every frame is recognisable, and check a recording of it. */

#include <err.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "pattern.h"

static const char usage[] =
	"usage: pattern generate OPTIONS >audio\n"
	"       pattern check OPTIONS <recording\n"
	"  -f FORMAT    U8, S8, S16_LE (default), S24_3LE, S32_LE, FLOAT_LE or DSD_U32_BE\n"
	"  -c CHANNELS  default 2\n"
	"  -n FRAMES    length of the pattern\n"
	"  -s SEED      another pattern, to tell streams apart\n"
	"  -b BITS      only the top BITS of a sample are kept, the rest are zero\n"
	"  -a CHANNELS  only the first CHANNELS are kept, the rest are silent\n"
	"  -r FILE      this raw audio takes the place of the pattern\n"
	"  -l FRAMES    generate: silence before the sound\n"
	"  -t FRAMES    generate: silence after it; check: stop after this much\n"
	"  -i           generate: keep pace with standard input, frame for frame\n"
	"  -k FILE      check: keep what was read\n"
	"  -e           check: the recording may end early\n"
	"  -j FRAMES    check: the recording joins the sound anywhere, for this long\n"
	"check prints one line, and exits with 0 if bit-exact, 1 if not, 2 on bad use.\n";

static const struct {
	const char *name;
	int bytes;
	unsigned char zero;
} formats[] = {
	{ "U8", 1, 0x80 },
	{ "S8", 1, 0 },
	{ "S16_LE", 2, 0 },
	{ "S24_3LE", 3, 0 },
	{ "S32_LE", 4, 0 },
	{ "FLOAT_LE", 4, 0 },
	{ "DSD_U32_BE", 4, 0x69 },
	{ NULL, 0, 0 }
};

static void set_format(struct source *source, const char *name)
{
	for (int i = 0; formats[i].name; i++) {
		if (!strcmp(name, formats[i].name)) {
			source->sample_bytes = formats[i].bytes;
			source->zero = formats[i].zero;
			return;
		}
	}
	errx(EXIT_USAGE, "unknown format %s", name);
}

static long number(int option, long min, long max)
{
	char *end;
	long value = strtol(optarg, &end, 10);

	if (end == optarg || *end || value < min || value > max)
		errx(EXIT_USAGE, "-%c takes %ld to %ld, not '%s'", option, min, max, optarg);
	return value;
}

static void generate(const struct source *source, long lead, long tail, bool paced)
{
	static unsigned char block[BLOCK_FRAMES * MAX_FRAME_BYTES];
	static char buffer[65536];
	const long stop = source->end + tail;

	setvbuf(stdout, buffer, _IOFBF, paced ? BUFSIZ : sizeof(buffer));
	for (long frame = -lead; frame < stop; frame += BLOCK_FRAMES) {
		const long count = stop - frame < BLOCK_FRAMES ? stop - frame : BLOCK_FRAMES;

		if (paced && !fread(block, count * source->frame_bytes, 1, stdin))
			break;
		source_read(source, frame, count, block);
		if (!fwrite(block, count * source->frame_bytes, 1, stdout))
			err(EXIT_USAGE, "writing the audio");
	}
	if (fflush(stdout))
		err(EXIT_USAGE, "writing the audio");
}

static bool check(const struct source *source, long tail, bool may_end, const char *keep)
{
	FILE *copy = keep ? fopen(keep, "w") : NULL;
	bool exact;

	if (keep && !copy)
		err(EXIT_USAGE, "%s", keep);
	exact = check_recording(source, tail, may_end, copy);
	if (copy && fclose(copy))
		err(EXIT_USAGE, "%s", keep);
	return exact;
}

int main(int argc, char **argv)
{
	struct source source = {
		.sample_bytes = 2, .channels = 2, .bits = 32, .active = MAX_CHANNELS,
	};
	const char *reference = NULL, *keep = NULL;
	bool paced = false, may_end = false;
	long lead = 0, tail = -1, excerpt = 0;
	int option;

	while ((option = getopt(argc, argv, "f:c:n:s:b:a:r:l:t:k:j:ie")) != -1) {
		switch (option) {
		case 'f':
			set_format(&source, optarg);
			break;
		case 'c':
			source.channels = number(option, 1, MAX_CHANNELS);
			break;
		case 'n':
			source.end = number(option, 1, INT_MAX);
			break;
		case 's':
			source.seed = number(option, 0, INT_MAX / MAX_CHANNELS);
			break;
		case 'b':
			source.bits = number(option, 8, 32);
			break;
		case 'a':
			source.active = number(option, 1, MAX_CHANNELS);
			break;
		case 'r':
			reference = optarg;
			break;
		case 'l':
			lead = number(option, 0, INT_MAX);
			break;
		case 't':
			tail = number(option, 0, INT_MAX);
			break;
		case 'k':
			keep = optarg;
			break;
		case 'j':
			excerpt = number(option, 1, INT_MAX);
			break;
		case 'i':
			paced = true;
			break;
		case 'e':
			may_end = true;
			break;
		default:
			goto usage;
		}
	}
	if (optind != argc - 1)
		goto usage;

	if (reference ? source.end || source.bits < 32 || source.active < MAX_CHANNELS :
			!source.end)
		errx(EXIT_USAGE, "give either -n, or -r without -n, -b and -a");

	source.frame_bytes = source.sample_bytes * source.channels;
	if (source.bits > 8 * source.sample_bytes)
		source.bits = 8 * source.sample_bytes;
	if (source.active > source.channels)
		source.active = source.channels;
	if (reference)
		source_load(&source, reference);

	if (!strcmp(argv[optind], "check") && excerpt)
		return check_excerpt(&source, excerpt) ? EXIT_SUCCESS : EXIT_FAILURE;
	if (!strcmp(argv[optind], "check"))
		return check(&source, tail, may_end, keep) ? EXIT_SUCCESS : EXIT_FAILURE;
	if (!strcmp(argv[optind], "generate")) {
		generate(&source, lead, tail < 0 ? 0 : tail, paced);
		return EXIT_SUCCESS;
	}
usage:
	fputs(usage, stderr);
	return EXIT_USAGE;
}
