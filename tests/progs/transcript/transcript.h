/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the parts of the transcript program share. */

#ifndef TRANSCRIPT_H
#define TRANSCRIPT_H

#include <err.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define MAX_REPLY	4096
#define STALL		(-1)

struct request {
	uint8_t type, code;
	uint16_t value, index;
};

/* usb.c. A transfer returns its length or STALL; any other error is fatal. */
void usb_open(const char *sysfs);
void usb_configure(const uint8_t *config);
void usb_set_interface(unsigned int interface, unsigned int setting);
void usb_print_interrupts(const uint8_t *endpoint);
int usb_get(struct request request, uint8_t *reply);
int usb_print_get(const char *label, struct request request, uint8_t *reply);
bool usb_print_if_answered(const char *label, struct request request, uint8_t *reply);
int usb_print_set(struct request request, uint8_t *data, int length);
void print_bytes(const uint8_t *bytes, int length);
uint32_t get_le(const uint8_t *bytes, int size);
const uint8_t *next_descriptor(const uint8_t *config, const uint8_t *d);

/* class.c */
void class_print(const uint8_t *config, unsigned int strings);

/* board.c */
void board_open(const char *card);
void board_print_controls(void);
void board_print_values(void);
void board_print_events(void);
void board_change_controls(const uint8_t *interrupt_endpoint);

#endif /* TRANSCRIPT_H */
