// SPDX-License-Identifier: GPL-2.0-or-later
/* uac3-verify: the command line. */

#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "audio/audio.h"
#include "run.h"
#include "sysfs.h"

#ifndef VERSION
#define VERSION "unknown"
#endif

struct options {
	struct wanted wanted;
	const char *file, *host;
	enum speed speed;
	unsigned int seconds;
	bool audio, wakeup, json, list;
};

static const char usage[] =
	"Usage: uac3-verify [OPTION...] [TEST...]\n"
	"Runs the USB Audio 3.0 compliance tests on a device, by default all of them.\n"
	"\n"
	"  -d, --device VID:PID     the device with these hexadecimal IDs\n"
	"  -s, --address BUS:DEV    the device with these numbers, as lsusb shows them\n"
	"      --descriptors FILE   test a saved sysfs 'descriptors' file instead\n"
	"      --speed SPEED        the speed at which that was saved: full, high or super\n"
	"      --host HOST          check the rules of 'windows' or 'apple' instead\n"
	"      --wakeup             check the standard requests for remote wake-up instead\n"
	"      --audio              stream through a board that runs 'uac3-gadget up echo' instead\n"
	"      --seconds SECONDS    for so long; the default is 30\n"
	"      --json               print JSON instead of TAP\n"
	"  -l, --list               list the tests\n"
	"  -h, --help               print this text\n"
	"  -V, --version            print the version\n"
	"\n"
	"Exit status: 0 passed, 1 a test failed, 2 could not run.\n";

static void parse_pair(const char *text, const char *form, int base, long *first, long *second)
{
	char *end;

	*first = strtol(text, &end, base);
	if (isxdigit((unsigned char)*text) && *end == ':' && isxdigit((unsigned char)end[1])) {
		*second = strtol(end + 1, &end, base);
		if (!*end && *first <= UINT16_MAX && *second <= UINT16_MAX)
			return;
	}
	errx(EXIT_CANNOT_RUN, "'%s' is not %s", text, form);
}

static enum speed parse_speed(const char *text)
{
	static const char *const names[] = { "full", "high", "super" };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (!strcmp(text, names[i]))
			return SPEED_FULL + i;
	errx(EXIT_CANNOT_RUN, "the speed '%s' is not full, high or super", text);
}

static unsigned int parse_seconds(const char *text)
{
	char *end;
	long seconds = strtol(text, &end, 10);

	if (*end || seconds < AUDIO_MIN_SECONDS || seconds > AUDIO_MAX_SECONDS)
		errx(EXIT_CANNOT_RUN, "'%s' is not a whole number of seconds from %d to %d", text,
		     AUDIO_MIN_SECONDS, AUDIO_MAX_SECONDS);
	return seconds;
}

static void parse_options(struct options *options, int argc, char **argv)
{
	enum { DESCRIPTORS = 256, SPEED, HOST, WAKEUP, AUDIO, SECONDS, JSON };
	static const struct option names[] = {
		{ "device", required_argument, NULL, 'd' },
		{ "address", required_argument, NULL, 's' },
		{ "descriptors", required_argument, NULL, DESCRIPTORS },
		{ "speed", required_argument, NULL, SPEED },
		{ "host", required_argument, NULL, HOST },
		{ "wakeup", no_argument, NULL, WAKEUP },
		{ "audio", no_argument, NULL, AUDIO },
		{ "seconds", required_argument, NULL, SECONDS },
		{ "json", no_argument, NULL, JSON },
		{ "list", no_argument, NULL, 'l' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{}
	};
	struct wanted *wanted = &options->wanted;
	int option;

	while ((option = getopt_long(argc, argv, "d:s:lhV", names, NULL)) != -1) {
		switch (option) {
		case 'd':
			parse_pair(optarg, "VID:PID", 16, &wanted->vendor, &wanted->product);
			break;
		case 's':
			parse_pair(optarg, "BUS:DEV", 10, &wanted->bus, &wanted->address);
			break;
		case DESCRIPTORS:
			options->file = optarg;
			break;
		case SPEED:
			options->speed = parse_speed(optarg);
			break;
		case HOST:
			options->host = optarg;
			break;
		case WAKEUP:
			options->wakeup = true;
			break;
		case AUDIO:
			options->audio = true;
			break;
		case SECONDS:
			options->seconds = parse_seconds(optarg);
			break;
		case JSON:
			options->json = true;
			break;
		case 'l':
			options->list = true;
			break;
		case 'h':
			fputs(usage, stdout);
			exit(EXIT_SUCCESS);
		case 'V':
			puts("uac3-verify " VERSION);
			exit(EXIT_SUCCESS);
		default:
			errx(EXIT_CANNOT_RUN, "--help shows the options");
		}
	}
	if (options->file && (wanted->vendor != ANY || wanted->bus != ANY))
		errx(EXIT_CANNOT_RUN, "--descriptors does not go with -d or -s");
	if (options->speed && !options->file)
		errx(EXIT_CANNOT_RUN, "--speed is only for --descriptors");
	if (options->audio && (options->file || options->host))
		errx(EXIT_CANNOT_RUN, "--audio does not go with --descriptors or --host");
	if (options->wakeup && (options->file || options->host || options->audio))
		errx(EXIT_CANNOT_RUN, "--wakeup does not go with --descriptors, --host or --audio");
	if (options->seconds && !options->audio)
		errx(EXIT_CANNOT_RUN, "--seconds is only for --audio");
}

static int conclude(const struct options *options, const struct suite *suite,
		    const struct device *device)
{
	size_t counts[NOT_RUN + 1] = {};

	if (options->json)
		print_json(stdout, suite, device);
	else
		print_tap(stdout, suite);
	if (fflush(stdout) || ferror(stdout)) {
		warn("cannot write the report");
		return EXIT_CANNOT_RUN;
	}

	for (size_t n = 0; n < suite->count; n++)
		counts[verdict_of(&suite->results[n])]++;
	if (counts[FAIL])
		return EXIT_FAILURE;
	if (counts[NOT_RUN])
		warnx("%zu of the tests could not run", counts[NOT_RUN]);
	else if (!counts[PASS])
		warnx("no test found anything to check%s", options->host || options->wakeup ? "" :
		      "; without Audio 3.0, try --host windows or --host apple");
	return counts[PASS] && !counts[NOT_RUN] ? EXIT_SUCCESS : EXIT_CANNOT_RUN;
}

static int test_file(const struct options *options, struct suite *suite)
{
	struct device device;
	struct bytes contents;
	int status = read_file(options->file, &contents);

	if (status) {
		warnx("%s: %s", options->file, strerror(-status));
		status = EXIT_CANNOT_RUN;
	} else {
		device_from_file(&device, contents);
		device.speed = options->speed;
		suite_run(suite, &device);
		status = conclude(options, suite, &device);
		device_free(&device);
	}
	free((void *)contents.data);
	return status;
}

static void on_signal(int number)
{
	interrupted = number;
}

/* The report comes last, so that a closed pipe cannot keep the device from being given back. */
static int test_device(const struct options *options, struct suite *suite, const char *folder)
{
	struct sigaction action = { .sa_handler = on_signal, .sa_flags = SA_RESTART };
	int status = bus_open(folder), closed;
	struct device device;

	if (status) {
		warnx("cannot open device %s: %s%s", basename(folder), strerror(-status),
		      status == -EACCES ? "; run as root" : "");
		return EXIT_CANNOT_RUN;
	}
	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	sigaction(SIGHUP, &action, NULL);

	status = device_from_bus(&device);
	if (!status)
		suite_run(suite, &device);
	closed = bus_close();
	if (closed)
		warnx("cannot give the device back to its drivers: %s", strerror(-closed));

	if (status)
		warnx("a descriptor exceeds libusb's %d bytes; try --descriptors %s/descriptors",
		      BUS_MAX_CONTROL, folder);
	status = status ? EXIT_CANNOT_RUN : conclude(options, suite, &device);
	device_free(&device);
	return closed && !status ? EXIT_CANNOT_RUN : status;
}

static enum speed speed_of(const char *folder)
{
	long mbps = sysfs_number(folder, "speed", 10);

	return mbps > 480 ? SPEED_SUPER : mbps == 480 ? SPEED_HIGH : SPEED_FULL;
}

/* The device stays with its driver. It is described first, since it may go during the trial. */
static int test_audio(const struct options *options, struct suite *suite, const char *folder)
{
	int status = EXIT_CANNOT_RUN;
	struct bytes contents;
	struct device device;
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/descriptors", folder);
	read_file(path, &contents);
	device_from_file(&device, contents);
	device.speed = speed_of(folder);
	if (audio_suite_run(suite, &device, folder, options->seconds ?: AUDIO_DEFAULT_SECONDS))
		status = conclude(options, suite, &device);
	device_free(&device);
	free((void *)contents.data);
	return status;
}

static int run_command(const struct options *options, struct suite *suite)
{
	char *folder;
	int status;

	if (options->list) {
		for (size_t n = 0; n < suite->count; n++)
			printf("%s %s\n", suite->results[n].test->id,
			       suite->results[n].test->title);
		return EXIT_SUCCESS;
	}
	if (options->file)
		return test_file(options, suite);
	folder = find_device(&options->wanted);
	if (!folder)
		return EXIT_CANNOT_RUN;
	status = (options->audio ? test_audio : test_device)(options, suite, folder);
	free(folder);
	return status;
}

int main(int argc, char **argv)
{
	struct options options = { .wanted = { ANY, ANY, ANY, ANY } };
	int status = EXIT_CANNOT_RUN;
	struct suite suite;

	parse_options(&options, argc, argv);
	if (options.audio) {
		audio_prefer_echo(&options.wanted);
		audio_suite_create(&suite);
	} else if (options.wakeup) {
		suite_create_wakeup(&suite);
	} else if (!suite_create(&suite, options.host)) {
		errx(EXIT_CANNOT_RUN, "the host '%s' is not windows or apple", options.host);
	}
	if (suite_choose(&suite, argv + optind, argc - optind))
		status = run_command(&options, &suite);
	suite_free(&suite);
	return status;
}
