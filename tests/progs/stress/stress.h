/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The three parties of a stress test: the gadget in configfs, a host on usbfs
 * and the board's ALSA programs. A function that returns int gives a negative
 * errno if it fails, since in a race anything may.
 */

#ifndef STRESS_H
#define STRESS_H

#include <alsa/asoundlib.h>
#include <err.h>
#include <linux/usb/audio.h>
#include <linux/usb/ch9.h>
#include <linux/usbdevice_fs.h>
#include <stdbool.h>
#include <stdint.h>

#define COUNT(array)	(sizeof(array) / sizeof((array)[0]))

/* Guest time costs nothing while it waits, so only a failure ever sees this. */
#define PATIENCE_MS	5000

#define INTERFACES	3
#define MAX_SETTINGS	8
#define MAX_CONTROL	4096
/* A millisecond of 16-bit stereo, and whole frames of 24-bit stereo as well. */
#define PACKET_BYTES	192
#define MAX_PACKETS	128

#define CLASS_GET	(USB_DIR_IN | USB_TYPE_CLASS | USB_RECIP_INTERFACE)
#define CLASS_SET	(USB_DIR_OUT | USB_TYPE_CLASS | USB_RECIP_INTERFACE)

/* These are the numbers of their interfaces too. */
enum side {
	SIDE_CONTROL,
	SIDE_OUT,
	SIDE_IN,
};

/* main.c */
#define must(call) must_succeed(call, #call)
int must_succeed(int result, const char *what);
#define expect(condition, ...) ((condition) ? (void)0 : errx(EXIT_FAILURE, __VA_ARGS__))
int or_errno(int result);
long number(const char *word);
long long now_us(void);
void sleep_ms(int milliseconds);

/* gadget.c */
extern struct gadget {
	const char *folder;
	const char *function;
	const char *udc;
} gadget;

const char *path(const char *format, ...) __attribute__((format(printf, 1, 2)));
int write_text(const char *file, const char *text);
const char *read_text(const char *file);
int bus_write(const char *file, const char *text);
const char *bus_read(const char *file);
int gadget_bind(void);
int gadget_unbind(void);
int gadget_link(void);
int gadget_unlink(void);

/* host.c */
struct request {
	uint8_t type;
	uint8_t code;
	uint16_t value;
	uint16_t index;
	uint16_t length;
};

struct endpoint {
	uint8_t address;
	int bytes;
};

extern struct host {
	int configurations;
	bool v1;
	int settings[INTERFACES];
	int setting[INTERFACES];
	/* By interface and setting: the data or interrupt endpoint, then the feedback one. */
	struct endpoint endpoints[INTERFACES][MAX_SETTINGS][2];
	uint8_t product_string;
	/* Of the bytes that IN packets brought, how many were BOARD_BYTE. */
	long heard;
} host;

#define HOST_BYTE	0x11
#define BOARD_BYTE	0x22

void host_disable_autoprobe(void);
int host_open(int configuration);
void host_wait(int configuration);
void host_wait_gone(void);
void host_close(void);
int host_control(struct request request, void *data);
bool host_gets_status(void);
int host_begin_control(struct request request, const void *data);
void host_abandon_control(void);
int host_select(enum side side, int setting);
struct usbdevfs_urb *host_new_transfer(uint8_t type, uint8_t endpoint, int packets, int bytes);
int host_submit(struct usbdevfs_urb *urb);
struct usbdevfs_urb *host_wait_transfer(void);
int host_stream(enum side side, int packets);
int host_drain(int milliseconds);
int host_reset(void);
int host_reset_successor(void);
int host_port(uint8_t code, uint16_t feature);
uint8_t host_get_code(uint8_t attribute);

/* board.c */
struct pcm {
	snd_pcm_t *handle;
	uint8_t *buffer;
	size_t bytes;
};

int board_card(void);
int board_open_control(snd_ctl_t **control);
int board_events(snd_ctl_t *control);
int board_open_pcm(struct pcm *pcm, enum side side, int period_us);
int board_start_pcm(struct pcm *pcm);
void board_close_pcm(struct pcm *pcm);
const char *board_status_file(void);
long board_counter(const char *key);
bool board_says(const char *line);
void expect_audio(struct pcm pcms[INTERFACES]);

/* The commands, each in the file of its name. */
void run_interrupt(char **args);
void run_restart(char **args);
void run_race(char **args);
void run_spikes(char **args);
void run_stops(char **args);
void run_fail_alloc(char **args);
void run_sweep(char **args);

#endif /* STRESS_H */
