// SPDX-License-Identifier: GPL-2.0-or-later
/* Run a card's capture and playback from one start, and see how they keep time and step. */

#include <alsa/asoundlib.h>
#include <err.h>
#include <sched.h>
#include <signal.h>
#include <stdbool.h>

#include "monotonic.h"
#include "must.h"

#define RATE		48000
/* As JACK's, and so below the controller's interrupt thread. */
#define PRIORITY	10
#define STARTS		8
#define READINGS	40
#define READING_US	137
#define ORIGIN_STEP_US	10
#define SYNC_ID_BYTES	16
/* From the end of the kernel's struct snd_pcm_hw_params. */
#define SYNC_ID_OFFSET	64

static const char usage[] =
	"usage: duplex periods|free|starts|sync DEVICE PERIOD PERIODS\n"
	"Both PCMs are linked, in 16-bit stereo at 48 kHz. Times are in microseconds.\n"
	"  periods  waits for each period until SIGTERM, and prints 'late N early N apart N':\n"
	"           the extremes of a period's end against real time, and of the distance\n"
	"           between the two positions\n"
	"  free     the same with PCMs that no xrun stops, as dsnoop's and dmix's are\n"
	"  starts   starts them several times, and prints that distance in frames\n"
	"  sync     prints for each whether it announces a synchronised start, and its sync ID";

struct side {
	snd_pcm_t *pcm;
	snd_pcm_hw_params_t *hw;
	long periods;		/* that have ended since the start */
	long long origin;	/* the time of its first frame */
};

static struct side sides[2];
static snd_pcm_uframes_t period, buffer;
static bool free_running;
static sig_atomic_t stopped;

static void stop(int number)
{
	(void)number;
	stopped = 1;
}

static long long greater(long long a, long long b)
{
	return a > b ? a : b;
}

static long long frames_to_ns(long long frames)
{
	return frames * NSEC_PER_SEC / RATE;
}

static void set_up(struct side *side, const char *device, snd_pcm_stream_t direction)
{
	snd_pcm_uframes_t boundary;
	snd_pcm_sw_params_t *sw;
	snd_pcm_t *pcm;

	must(snd_pcm_open(&pcm, device, direction, SND_PCM_NONBLOCK));
	must(snd_pcm_hw_params_malloc(&side->hw));
	must(snd_pcm_hw_params_any(pcm, side->hw));
	must(snd_pcm_hw_params_set_access(pcm, side->hw, SND_PCM_ACCESS_MMAP_INTERLEAVED));
	must(snd_pcm_hw_params_set_format(pcm, side->hw, SND_PCM_FORMAT_S16_LE));
	must(snd_pcm_hw_params_set_channels(pcm, side->hw, 2));
	must(snd_pcm_hw_params_set_rate(pcm, side->hw, RATE, 0));
	must(snd_pcm_hw_params_set_period_size(pcm, side->hw, period, 0));
	must(snd_pcm_hw_params_set_buffer_size(pcm, side->hw, buffer));
	must(snd_pcm_hw_params(pcm, side->hw));

	snd_pcm_sw_params_alloca(&sw);
	must(snd_pcm_sw_params_current(pcm, sw));
	must(snd_pcm_sw_params_get_boundary(sw, &boundary));
	must(snd_pcm_sw_params_set_stop_threshold(pcm, sw, free_running ? boundary : buffer));
	must(snd_pcm_sw_params_set_tstamp_type(pcm, sw, SND_PCM_TSTAMP_TYPE_MONOTONIC));
	must(snd_pcm_sw_params(pcm, sw));
	side->pcm = pcm;
}

/* Reads or writes without asking the driver for its position. */
static void pass(const struct side *side, snd_pcm_uframes_t frames)
{
	const snd_pcm_channel_area_t *areas;
	snd_pcm_uframes_t offset;

	must(snd_pcm_mmap_begin(side->pcm, &areas, &offset, &frames));
	must(snd_pcm_mmap_commit(side->pcm, offset, frames));
}

/* Returns the time of the start. */
static long long start(void)
{
	snd_pcm_status_t *status;
	struct timespec time;

	must(snd_pcm_prepare(sides[0].pcm));
	must(snd_pcm_avail_update(sides[SND_PCM_STREAM_PLAYBACK].pcm));
	pass(&sides[SND_PCM_STREAM_PLAYBACK], buffer);
	must(snd_pcm_start(sides[0].pcm));
	if (snd_pcm_state(sides[1].pcm) != SND_PCM_STATE_RUNNING)
		errx(EXIT_FAILURE, "the link did not carry the trigger");

	snd_pcm_status_alloca(&status);
	must(snd_pcm_status(sides[0].pcm, status));
	snd_pcm_status_get_trigger_htstamp(status, &time);
	return time.tv_sec * NSEC_PER_SEC + time.tv_nsec;
}

static long position(const struct side *side)
{
	return side->periods * period + must(snd_pcm_avail(side->pcm));
}

/* An interrupt between two readings would part them, so the first is taken again. */
static long distance(void)
{
	long first, second;

	do {
		first = position(&sides[0]);
		second = position(&sides[1]);
	} while (position(&sides[0]) > first + 1);
	return labs(first - second);
}

/* A PCM that starts between two packets has its first frame with the next, within 1 ms. */
static void find_origins(long long started)
{
	bool waiting = true;

	sides[0].origin = started;
	sides[1].origin = started;
	for (long long now; waiting && (now = now_ns()) < started + NSEC_PER_MSEC;) {
		waiting = false;
		for (int i = 0; i < 2; i++) {
			if (position(&sides[i]))
				continue;
			sides[i].origin = now;
			waiting = true;
		}
		usleep(ORIGIN_STEP_US);
	}
}

/* How long ago that many periods were due to end. */
static long long overdue(const struct side *side, long periods, long long now)
{
	return now - side->origin - frames_to_ns(periods * period);
}

static void watch_periods(void)
{
	long long late = 0, early = 0, apart = 0;
	struct pollfd pollers[2];

	for (int i = 0; i < 2; i++)
		must(snd_pcm_poll_descriptors(sides[i].pcm, &pollers[i], 1));
	find_origins(start());
	while (!stopped) {
		const int ready = poll(pollers, 2, -1);
		const long long now = now_ns();

		for (int i = 0; ready > 0 && i < 2; i++) {
			struct side *side = &sides[i];

			if (!pollers[i].revents)
				continue;
			if (must(snd_pcm_avail_update(side->pcm)) < (long)period)
				errx(EXIT_FAILURE, "woken without a period");
			pass(side, period);
			side->periods++;
			late = greater(late, overdue(side, side->periods, now));
			early = greater(early, -overdue(side, side->periods, now));
			/* Not always: asking for the other's position might end its period. */
			if (side->periods % 2)
				apart = greater(apart, frames_to_ns(distance()));
		}
	}
	/* A PCM that has stopped for good is late too. */
	for (int i = 0; i < 2; i++)
		late = greater(late, overdue(&sides[i], sides[i].periods + 1, now_ns()));
	printf("late %lld early %lld apart %lld\n", late / 1000, early / 1000, apart / 1000);
}

static void watch_starts(void)
{
	long apart = 0;

	for (int i = 0; i < STARTS; i++) {
		sleep_until_ns((now_ns() / NSEC_PER_MSEC + 1) * NSEC_PER_MSEC +
			       i * NSEC_PER_MSEC / STARTS);
		start();
		for (int reading = 0; reading < READINGS; reading++) {
			apart = greater(apart, distance());
			usleep(READING_US);
		}
		if (!position(&sides[0]) || !position(&sides[1]))
			errx(EXIT_FAILURE, "a PCM did not move");
		must(snd_pcm_drop(sides[0].pcm));
	}
	printf("%ld\n", apart);
}

/* Linux has the ID among the parameters since 6.11, and older alsa-lib cannot name it. */
static void print_sync(const struct side *side)
{
	const unsigned char *id = (unsigned char *)side->hw + snd_pcm_hw_params_sizeof() -
				  SYNC_ID_OFFSET;

	printf("%s ", snd_pcm_hw_params_can_sync_start(side->hw) ? "yes" : "no");
	for (int i = 0; i < SYNC_ID_BYTES; i++)
		printf("%02x", id[i]);
	putchar('\n');
}

int main(int argc, char **argv)
{
	const struct sched_param priority = { .sched_priority = PRIORITY };

	if (argc != 5)
		errx(EXIT_FAILURE, "%s", usage);
	free_running = !strcmp(argv[1], "free");
	period = strtol(argv[3], NULL, 10);
	buffer = period * strtol(argv[4], NULL, 10);
	for (int i = 0; i < 2; i++)
		set_up(&sides[i], argv[2], i);
	must(snd_pcm_link(sides[0].pcm, sides[1].pcm));
	signal(SIGTERM, stop);
	if (sched_setscheduler(0, SCHED_FIFO, &priority))
		err(EXIT_FAILURE, "real-time priority");

	if (free_running || !strcmp(argv[1], "periods")) {
		watch_periods();
	} else if (!strcmp(argv[1], "starts")) {
		watch_starts();
	} else if (!strcmp(argv[1], "sync")) {
		print_sync(&sides[0]);
		print_sync(&sides[1]);
	} else {
		errx(EXIT_FAILURE, "%s", usage);
	}
	return EXIT_SUCCESS;
}
