/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A pipe keeps an endpoint supplied with requests, and knows nothing of their contents. */

#ifndef UAC3_PIPE_H
#define UAC3_PIPE_H

#include <linux/usb/composite.h>

#include "uac3_desc.h"

struct uac3_pipe;

/**
 * struct uac3_pipe_ops - what a pipe asks of its user
 * @start: the endpoint starts afresh, and no earlier request will be reported
 * @cycle: deal with a request's result if it has just come @back, then prepare
 *	it to be queued again, or return false to leave it idle
 *
 * Both run under the pipe's lock, and never after uac3_pipe_stop() has returned.
 */
struct uac3_pipe_ops {
	void (*start)(void *user);
	bool (*cycle)(void *user, struct usb_request *req, bool back);
};

/* These two may sleep. */
struct uac3_pipe *uac3_pipe_new(struct usb_composite_dev *cdev, struct usb_ep *ep,
				unsigned int count, size_t size, const struct uac3_pipe_ops *ops,
				void *user);
void uac3_pipe_free(struct uac3_pipe *pipe);

/* These two need cdev->lock, which is held in set_alt and disable. */
int uac3_pipe_start(struct uac3_pipe *pipe, struct uac3_endpoint endpoint, unsigned int depth);
void uac3_pipe_stop(struct uac3_pipe *pipe);

void uac3_pipe_kick(struct uac3_pipe *pipe);
void uac3_pipe_flush(struct uac3_pipe *pipe);
void uac3_pipe_flush_later(struct uac3_pipe *pipe);
void uac3_pipe_suspend(struct uac3_pipe *pipe);
void uac3_pipe_resume(struct uac3_pipe *pipe);

#endif /* UAC3_PIPE_H */
