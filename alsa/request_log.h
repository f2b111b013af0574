/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The host's last control requests and their answers, for bug reports. */

#ifndef UAC3_ALSA_REQUEST_LOG_H
#define UAC3_ALSA_REQUEST_LOG_H

#include <linux/usb/ch9.h>

struct uac3_card;

enum uac3_log_event {
	UAC3_LOG_OK,
	UAC3_LOG_STALL,
	UAC3_LOG_REFUSED,	/* after the data stage, with or without a stall */
	UAC3_LOG_RESET,
	UAC3_LOG_DISCONNECT,
};

void uac3_log_request(struct uac3_card *card, const struct usb_ctrlrequest *setup,
		      enum uac3_log_event outcome, const void *data, unsigned int length);
void uac3_log_bus_event(struct uac3_card *card, enum uac3_log_event event);
int uac3_log_create(struct uac3_card *card);
void uac3_log_free(struct uac3_card *card);

/* For a request that has no data stage. */
static inline void uac3_log_result(struct uac3_card *card, const struct usb_ctrlrequest *setup,
				   int result)
{
	uac3_log_request(card, setup, result < 0 ? UAC3_LOG_STALL : UAC3_LOG_OK, NULL, 0);
}

#endif /* UAC3_ALSA_REQUEST_LOG_H */
