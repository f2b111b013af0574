// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a late interrupt does to both streams, whichever function carries them.
 *
 * Each frame of 16-bit stereo at 48 kHz is its own number. A frame's place in time
 * is its position in the board's capture, or in the host's service intervals, in
 * which an empty packet takes as long as a full one.
 */

#include <endian.h>

#include "stress.h"

#define RATE		48000
#define BOARD_BUFFER_US	80000
#define URB_MS		4
#define URBS		8
/* Gapless audio for so long shows that a stream has recovered. It exceeds a PCM's period. */
#define SETTLE_FRAMES	(RATE / 40)
#define FRAME_COUNTER_MS	2048
/* From the end of a spike until the streams have settled. */
#define WRAP_MARGIN_MS	64
#define BLOCK_FRAMES	1024

/**
 * struct direction - one stream, from its sender to its receiver
 * @name: in the status file
 * @pcm: the board's end
 * @sent: the number of the last frame that was sent
 * @place: of the next frame to arrive
 * @last: the number of the last one that did
 * @delay: its place, less its number
 * @lost: how many never arrived
 * @whole: how many have arrived in a row
 */
struct direction {
	const char *name;
	snd_pcm_t *pcm;
	uint32_t sent;
	long place;
	long last;
	long delay;
	long lost;
	long whole;
};

struct reading {
	long lost;
	long delay;
	long missed;
};

static struct direction out = { .name = "capture" }, in = { .name = "playback" };
static int frames_per_packet;

static void number_frames(struct direction *direction, uint32_t *frames, long count)
{
	for (long i = 0; i < count; i++)
		frames[i] = htole32(++direction->sent);
}

static void arrive(struct direction *direction, const uint32_t *frames, long count)
{
	for (long i = 0; i < count; i++, direction->place++) {
		long frame = le32toh(frames[i]);

		direction->whole = frame && frame == direction->last + 1 ? direction->whole + 1 : 0;
		if (!frame)
			continue;
		expect(frame > direction->last, "%s: frame %ld came after %ld", direction->name,
		       frame, direction->last);
		direction->lost += frame - direction->last - 1;
		direction->last = frame;
		direction->delay = direction->place - frame;
	}
}

static void serve_board(void)
{
	uint32_t frames[BLOCK_FRAMES];
	long count;

	while ((count = snd_pcm_readi(out.pcm, frames, COUNT(frames))) > 0)
		arrive(&out, frames, count);
	expect(count == -EAGAIN || !count, "capture: %s", snd_strerror(count));

	while ((count = must(snd_pcm_avail(in.pcm))) > 0) {
		count = count < BLOCK_FRAMES ? count : BLOCK_FRAMES;
		number_frames(&in, frames, count);
		in.sent -= count - must(snd_pcm_writei(in.pcm, frames, count));
	}
}

static void take_packets(const struct usbdevfs_urb *urb)
{
	const uint8_t *bytes = urb->buffer;

	for (int i = 0; i < urb->number_of_packets; i++) {
		const struct usbdevfs_iso_packet_desc *packet = &urb->iso_frame_desc[i];
		long end = in.place + frames_per_packet;

		arrive(&in, (const uint32_t *)bytes, packet->actual_length / sizeof(uint32_t));
		if (in.place != end)
			in.whole = 0;
		in.place = end;
		bytes += packet->length;
	}
}

static void submit_again(struct usbdevfs_urb *urb)
{
	if (!(urb->endpoint & USB_DIR_IN))
		number_frames(&out, urb->buffer, urb->buffer_length / sizeof(uint32_t));
	must(host_submit(urb));
}

/* Serves both ends until the next IN transfer is over. */
static void step(void)
{
	for (bool is_in = false; !is_in;) {
		struct usbdevfs_urb *urb = host_wait_transfer();

		is_in = urb->endpoint == host.endpoints[SIDE_IN][1][0].address;
		if (is_in)
			take_packets(urb);
		submit_again(urb);
	}
	serve_board();
}

static void settle(void)
{
	long long deadline = now_us() + PATIENCE_MS * 1000LL;

	out.whole = 0;
	in.whole = 0;
	while (out.whole < SETTLE_FRAMES || in.whole < SETTLE_FRAMES) {
		expect(now_us() < deadline, "%s has not recovered",
		       out.whole < SETTLE_FRAMES ? out.name : in.name);
		step();
	}
}

static bool is_near_wrap(long spike_us)
{
	return number(bus_read("frame")) + spike_us / 1000 + WRAP_MARGIN_MS >= FRAME_COUNTER_MS;
}

/*
 * A spike can cost dwc2 more packets at the next wrap of the frame counter. That is
 * part of a result only if the spike's line names the time.
 */
static void avoid_wrap(long spike_us)
{
	if (!is_near_wrap(spike_us))
		return;
	while (is_near_wrap(spike_us))
		step();
	settle();
}

static void start_endpoint(const struct endpoint *endpoint, int packets, int bytes)
{
	for (int i = 0; endpoint->address && i < URBS; i++)
		submit_again(host_new_transfer(USBDEVFS_URB_TYPE_ISO, endpoint->address, packets,
					       packets * bytes));
}

static void open_pcm(struct direction *direction, snd_pcm_stream_t stream)
{
	must(snd_pcm_open(&direction->pcm, path("hw:%d", must(board_card())), stream,
			  SND_PCM_NONBLOCK));
	must(snd_pcm_set_params(direction->pcm, SND_PCM_FORMAT_S16_LE,
				SND_PCM_ACCESS_RW_INTERLEAVED, 2, RATE, false, BOARD_BUFFER_US));
}

static void start(int interval_us)
{
	const struct endpoint *to_board = host.endpoints[SIDE_OUT][1];
	const struct endpoint *from_board = host.endpoints[SIDE_IN][1];
	int packets = URB_MS * 1000 / interval_us;

	frames_per_packet = RATE / 1000 * interval_us / 1000;
	must(host_select(SIDE_OUT, 1));
	must(host_select(SIDE_IN, 1));
	open_pcm(&out, SND_PCM_STREAM_CAPTURE);
	open_pcm(&in, SND_PCM_STREAM_PLAYBACK);
	must(snd_pcm_start(out.pcm));
	serve_board();
	start_endpoint(&to_board[0], packets, frames_per_packet * sizeof(uint32_t));
	start_endpoint(&to_board[1], URB_MS, to_board[1].bytes);
	start_endpoint(from_board, packets, from_board->bytes);
	settle();
}

static struct reading take_reading(const struct direction *direction)
{
	char key[32];

	snprintf(key, sizeof(key), "%s.missed", direction->name);
	return (struct reading){
		direction->lost, direction->delay, board_says(key) ? board_counter(key) : 0
	};
}

static void print_change(const struct direction *direction, struct reading before)
{
	struct reading after = take_reading(direction);

	printf(" %ld %ld %ld", after.lost - before.lost, after.delay - before.delay,
	       (after.missed - before.missed) * frames_per_packet);
}

/*
 * Each line of the input is written to the bus's irq_spike_us. It is answered with
 * its first number and then, for OUT and for IN, three numbers of frames: those
 * that were lost, by how many later ones moved, and those that were counted missed.
 */
void run_spikes(char **args)
{
	char line[64];

	must(gadget_bind());
	host_wait(1);
	start(number(args[0]));

	while (fgets(line, sizeof(line), stdin)) {
		struct reading out_before, in_before;

		if (!strchr(line, ' '))
			avoid_wrap(strtol(line, NULL, 10));
		out_before = take_reading(&out);
		in_before = take_reading(&in);
		must(bus_write("irq_spike_us", line));
		while (number(bus_read("irq_spike_us")))
			step();
		/* What the host and the PCM still hold is from before the spike's end. */
		step();
		settle();
		printf("%ld", strtol(line, NULL, 10));
		print_change(&out, out_before);
		print_change(&in, in_before);
		putchar('\n');
	}
	snd_pcm_close(out.pcm);
	snd_pcm_close(in.pcm);
}
