// SPDX-License-Identifier: GPL-2.0-or-later
/* Do to a PCM what aplay and arecord cannot, and print what comes of it. */

#include <alsa/asoundlib.h>
#include <err.h>
#include <limits.h>
#include <stdbool.h>

#include "must.h"

#define NSEC_PER_USEC	1000
#define USEC_PER_SEC	1000000

static const char usage[] =
	"usage: pcmctl DEVICE playback|capture FORMAT CHANNELS RATE PERIOD BUFFER\n"
	"              wakeups|timer AUDIO-FILE ACTION[=NUMBER]...\n"
	"PERIOD and BUFFER are in frames, and must be granted exactly. 'timer' turns period\n"
	"wakeups off. An action prints its name and its result on one line:\n";

static const char *device;
static snd_pcm_t *pcm;
static snd_pcm_hw_params_t *hw;
static FILE *audio;
static bool playback, wakeups;
static snd_pcm_format_t format;
static unsigned int channels, rate;
static snd_pcm_uframes_t period, buffer;

static long microseconds(struct timespec time)
{
	return time.tv_sec * USEC_PER_SEC + time.tv_nsec / NSEC_PER_USEC;
}

static long clock_us(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return microseconds(now);
}

static long now_us(void)
{
	return clock_us(CLOCK_MONOTONIC);
}

static const char *outcome(long result)
{
	return result < 0 ? strerrorname_np(-result) : "ok";
}

static void open_pcm(void)
{
	if (pcm)
		snd_pcm_close(pcm);
	must(snd_pcm_open(&pcm, device, playback ? SND_PCM_STREAM_PLAYBACK : SND_PCM_STREAM_CAPTURE,
			  wakeups ? 0 : SND_PCM_NONBLOCK));
	must(snd_pcm_hw_params_any(pcm, hw));
}

static void set_up(void)
{
	snd_pcm_sw_params_t *sw;

	must(snd_pcm_hw_params_set_access(pcm, hw, SND_PCM_ACCESS_RW_INTERLEAVED));
	must(snd_pcm_hw_params_set_format(pcm, hw, format));
	must(snd_pcm_hw_params_set_channels(pcm, hw, channels));
	must(snd_pcm_hw_params_set_rate(pcm, hw, rate, 0));
	must(snd_pcm_hw_params_set_period_size(pcm, hw, period, 0));
	must(snd_pcm_hw_params_set_buffer_size(pcm, hw, buffer));
	if (!wakeups && !snd_pcm_hw_params_can_disable_period_wakeup(hw))
		errx(EXIT_FAILURE, "period wakeups cannot be turned off");
	must(snd_pcm_hw_params_set_period_wakeup(pcm, hw, wakeups));
	must(snd_pcm_hw_params(pcm, hw));

	snd_pcm_sw_params_alloca(&sw);
	must(snd_pcm_sw_params_current(pcm, sw));
	must(snd_pcm_sw_params_set_start_threshold(pcm, sw, playback ? buffer : 1));
	must(snd_pcm_sw_params_set_tstamp_mode(pcm, sw, SND_PCM_TSTAMP_ENABLE));
	must(snd_pcm_sw_params_set_tstamp_type(pcm, sw, SND_PCM_TSTAMP_TYPE_MONOTONIC));
	must(snd_pcm_sw_params(pcm, sw));
}

/* Moves at most one period between the file and the PCM. Silence follows the file. */
static long move_some(long frames)
{
	const size_t size = snd_pcm_frames_to_bytes(pcm, 1);
	static char *data;
	long result;

	if (!data)
		data = malloc(period * size);
	if (!data)
		err(EXIT_FAILURE, "buffer");
	if (frames > (long)period)
		frames = period;

	while (!wakeups && snd_pcm_state(pcm) == SND_PCM_STATE_RUNNING &&
	       must(snd_pcm_avail(pcm)) < frames)
		usleep(period * USEC_PER_SEC / rate / 2);

	if (playback) {
		const size_t got = fread(data, size, frames, audio);

		memset(data + got * size, 0, (frames - got) * size);
		return snd_pcm_writei(pcm, data, frames);
	}
	result = snd_pcm_readi(pcm, data, frames);
	if (result > 0 && !fwrite(data, result * size, 1, audio))
		err(EXIT_FAILURE, "writing the audio");
	return result;
}

static void run_move(long frames)
{
	const long start = now_us();
	long result = 0;

	while (frames && (result = move_some(frames)) > 0)
		frames -= result;
	printf("%s %ld", outcome(result), now_us() - start);
}

static void run_start(long unused)
{
	(void)unused;
	printf("%s", outcome(snd_pcm_start(pcm)));
}

static void run_prepare(long unused)
{
	(void)unused;
	printf("%s", outcome(snd_pcm_prepare(pcm)));
}

static void run_sleep(long ms)
{
	usleep(ms * 1000);
	printf("%s", snd_pcm_state_name(snd_pcm_state(pcm)));
}

static void run_pause(long ms)
{
	long before;

	must(snd_pcm_pause(pcm, 1));
	before = must(snd_pcm_avail(pcm));
	usleep(ms * 1000);
	must(snd_pcm_pause(pcm, 0));
	printf("%ld", must(snd_pcm_avail(pcm)) - before);
}

static void run_drain(long unused)
{
	const long left = (buffer - must(snd_pcm_avail(pcm))) * USEC_PER_SEC / rate;
	const long start = now_us();

	(void)unused;
	must(snd_pcm_drain(pcm));
	printf("%ld", now_us() - start - left);
}

static void run_delay(long unused)
{
	snd_pcm_status_t *status;
	long avail;

	(void)unused;
	snd_pcm_status_alloca(&status);
	must(snd_pcm_status(pcm, status));
	avail = snd_pcm_status_get_avail(status);
	printf("%ld", snd_pcm_status_get_delay(status) - (playback ? (long)buffer - avail : avail));
}

static void run_wait(long ms)
{
	const long start = now_us();
	struct pollfd poller;

	must(snd_pcm_poll_descriptors(pcm, &poller, 1));
	poll(&poller, 1, ms);
	printf("%ld", now_us() - start);
}

/* The readings fall at odd moments, so a stamp that only counts packets would show. */
static void run_link(long readings)
{
	snd_pcm_audio_tstamp_config_t config = { .type_requested = SND_PCM_AUDIO_TSTAMP_TYPE_LINK };
	long least = LONG_MAX, most = LONG_MIN, behind = 0;
	snd_pcm_status_t *status;

	snd_pcm_status_alloca(&status);
	while (readings--) {
		snd_pcm_audio_tstamp_report_t report;
		struct timespec system, link, trigger;

		must(move_some(period));
		usleep(readings * 137 % 1000);
		snd_pcm_status_set_audio_htstamp_config(status, &config);
		must(snd_pcm_status(pcm, status));
		snd_pcm_status_get_audio_htstamp_report(status, &report);
		if (!report.valid || report.actual_type != SND_PCM_AUDIO_TSTAMP_TYPE_LINK)
			errx(EXIT_FAILURE, "there is no link timestamp");

		snd_pcm_status_get_htstamp(status, &system);
		snd_pcm_status_get_audio_htstamp(status, &link);
		snd_pcm_status_get_trigger_htstamp(status, &trigger);
		behind = microseconds(system) - microseconds(trigger) - microseconds(link);
		least = behind < least ? behind : least;
		most = behind > most ? behind : most;
	}
	printf("%ld %ld", behind, most - least);
}

static void run_join(long card)
{
	snd_pcm_t *other;
	char name[32];

	snprintf(name, sizeof(name), "hw:%ld", card);
	must(snd_pcm_open(&other, name, playback ? SND_PCM_STREAM_CAPTURE : SND_PCM_STREAM_PLAYBACK,
			  0));
	must(snd_pcm_set_params(other, format, SND_PCM_ACCESS_RW_INTERLEAVED, channels, rate, 0,
				USEC_PER_SEC));
	printf("%s", outcome(snd_pcm_link(pcm, other)));
}

static void run_follow(long new_rate)
{
	const long start = now_us();
	const int refusal = snd_pcm_prepare(pcm);

	rate = new_rate;
	open_pcm();
	set_up();
	printf("%s %ld", outcome(refusal), now_us() - start);
}

static void retry(int (*attempt)(void), long ms)
{
	const long start = now_us(), cpu = clock_us(CLOCK_PROCESS_CPUTIME_ID);
	long attempts = 0;
	int result;

	do {
		result = attempt();
		attempts++;
	} while (result < 0 && result != -ENODEV && now_us() - start < ms * 1000);
	printf("%s %ld %ld", outcome(result), attempts,
	       (clock_us(CLOCK_PROCESS_CPUTIME_ID) - cpu) * 100 / (now_us() - start));
}

static int try_prepare(void)
{
	return snd_pcm_prepare(pcm);
}

static int try_recover(void)
{
	snd_pcm_wait(pcm, 1000);
	return snd_pcm_recover(pcm, snd_pcm_avail(pcm), 1);
}

static int try_restart(void)
{
	snd_pcm_drop(pcm);
	snd_pcm_prepare(pcm);
	return snd_pcm_start(pcm);
}

static int try_params(void)
{
	snd_pcm_hw_free(pcm);
	return snd_pcm_hw_params(pcm, hw);
}

static int try_reopen(void)
{
	open_pcm();
	return snd_pcm_hw_params_set_rate(pcm, hw, rate, 0);
}

static void run_retry_prepare(long ms)
{
	retry(try_prepare, ms);
}

static void run_retry_recover(long ms)
{
	retry(try_recover, ms);
}

static void run_retry_restart(long ms)
{
	retry(try_restart, ms);
}

static void run_retry_params(long ms)
{
	retry(try_params, ms);
}

static void run_retry_reopen(long ms)
{
	retry(try_reopen, ms);
}

static const struct action {
	const char *name;
	void (*run)(long number);
	const char *help;
} actions[] = {
	{ "move", run_move, "=FRAMES -> ok or the error, and the microseconds taken" },
	{ "start", run_start, " -> ok or the error" },
	{ "prepare", run_prepare, " -> ok or the error" },
	{ "sleep", run_sleep, "=MS -> the state afterwards" },
	{ "pause", run_pause, "=MS -> the frames that passed meanwhile" },
	{ "drain", run_drain, " -> microseconds taken beyond the length of what was left" },
	{ "delay", run_delay, " -> frames of delay beyond those in the buffer" },
	{ "wait", run_wait, "=MS -> microseconds until poll() returned" },
	{ "link", run_link, "=READINGS -> microseconds that link time is behind, and their range" },
	{ "join", run_join, "=CARD -> ok or the error of linking to its opposite direction" },
	{ "follow", run_follow, "=RATE -> the error of prepare, and microseconds until reopened" },
	{ "retry-prepare", run_retry_prepare, "=MS -> the last error, the attempts, and % of CPU" },
	{ "retry-recover", run_retry_recover, "=MS -> the same, for poll and recover" },
	{ "retry-restart", run_retry_restart, "=MS -> the same, for drop, prepare and start" },
	{ "retry-params", run_retry_params, "=MS -> the same, for hw_free and hw_params" },
	{ "retry-reopen", run_retry_reopen, "=MS -> the same, for close, open and set_rate" },
	{ NULL }
};

static _Noreturn void fail_usage(void)
{
	fputs(usage, stderr);
	for (const struct action *action = actions; action->name; action++)
		fprintf(stderr, "  %s%s\n", action->name, action->help);
	exit(EXIT_FAILURE);
}

static void perform(char *word)
{
	const char *name = strsep(&word, "=");
	const struct action *action = actions;

	while (action->name && strcmp(action->name, name))
		action++;
	if (!action->name)
		fail_usage();
	printf("%s ", name);
	action->run(word ? strtol(word, NULL, 10) : 0);
	putchar('\n');
	fflush(stdout);
}

int main(int argc, char **argv)
{
	if (argc < 10)
		fail_usage();
	device = argv[1];
	playback = !strcmp(argv[2], "playback");
	format = snd_pcm_format_value(argv[3]);
	channels = strtol(argv[4], NULL, 10);
	rate = strtol(argv[5], NULL, 10);
	period = strtol(argv[6], NULL, 10);
	buffer = strtol(argv[7], NULL, 10);
	wakeups = !strcmp(argv[8], "wakeups");
	audio = fopen(argv[9], playback ? "r" : "w");
	if (!audio)
		err(EXIT_FAILURE, "%s", argv[9]);

	must(snd_pcm_hw_params_malloc(&hw));
	open_pcm();
	set_up();
	for (int i = 10; i < argc; i++)
		perform(argv[i]);
	snd_pcm_close(pcm);
	if (fclose(audio))
		err(EXIT_FAILURE, "%s", argv[9]);
	return EXIT_SUCCESS;
}
