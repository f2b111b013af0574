// SPDX-License-Identifier: GPL-2.0-or-later
/* Usage: capture /dev/usbmonN >FILE. Writes that bus's traffic as pcap, until SIGTERM. */

#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/signalfd.h>

/* The binary interface of Documentation/usb/usbmon.rst, for which Linux exports no header. */
struct event {
	uint8_t urb[16];
	int64_t seconds;
	int32_t microseconds;
	int32_t status;
	uint32_t length;
	uint32_t captured;
	uint8_t rest[24];
};

struct fetch {
	struct event *event;
	void *data;
	size_t room;
};

struct statistics {
	uint32_t queued;
	uint32_t dropped;
};

#define GET_STATISTICS	_IOR(0x92, 3, struct statistics)
#define SET_RING_SIZE	_IO(0x92, 4)
#define GET_EVENT	_IOW(0x92, 10, struct fetch)
#define RING_BYTES	(1200 * 1024)

#define MAX_RECORD	262144
#define LINKTYPE_USB_LINUX_MMAPPED	220

static void put(const void *data, size_t size)
{
	if (fwrite(data, 1, size, stdout) != size)
		err(EXIT_FAILURE, "writing the capture");
}

static void copy_event(int monitor)
{
	static unsigned char data[MAX_RECORD - sizeof(struct event)];
	struct event event;
	struct fetch fetch = { &event, data, sizeof(data) };
	uint32_t record[4];

	if (ioctl(monitor, GET_EVENT, &fetch))
		err(EXIT_FAILURE, "reading an event");
	if (event.captured > sizeof(data))
		errx(EXIT_FAILURE, "an event has %u bytes", event.captured);

	record[0] = event.seconds;
	record[1] = event.microseconds;
	record[2] = sizeof(event) + event.captured;
	record[3] = record[2];
	put(record, sizeof(record));
	put(&event, sizeof(event));
	put(data, event.captured);
}

static int open_signal(void)
{
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, SIGTERM);
	return sigprocmask(SIG_BLOCK, &set, NULL) ? -1 : signalfd(-1, &set, 0);
}

int main(int argc, char **argv)
{
	static const uint32_t header[] = {
		0xa1b2c3d4, 4 << 16 | 2, 0, 0, MAX_RECORD, LINKTYPE_USB_LINUX_MMAPPED
	};
	struct pollfd files[] = { { .events = POLLIN }, { .fd = open_signal(), .events = POLLIN } };
	struct statistics statistics;
	int monitor;

	if (argc != 2)
		errx(EXIT_FAILURE, "usage: capture /dev/usbmonN >FILE");
	monitor = open(argv[1], O_RDONLY);
	if (monitor < 0 || files[1].fd < 0 || ioctl(monitor, SET_RING_SIZE, RING_BYTES))
		err(EXIT_FAILURE, "%s", argv[1]);
	files[0].fd = monitor;

	/* A file that is not empty tells the caller that the capture has begun. */
	put(header, sizeof(header));
	fflush(stdout);
	while (poll(files, 2, -1) > 0 && files[0].revents)
		copy_event(monitor);

	if (fflush(stdout) || ioctl(monitor, GET_STATISTICS, &statistics))
		err(EXIT_FAILURE, "ending the capture");
	if (statistics.dropped)
		errx(EXIT_FAILURE, "%u events were lost", statistics.dropped);
	return EXIT_SUCCESS;
}
