/* SPDX-License-Identifier: GPL-2.0-or-later */

#ifndef UAC3_GADGET_INTERRUPT_H
#define UAC3_GADGET_INTERRUPT_H

#include "function.h"

/* The context is the struct f_uac3. */
extern const struct uac3_ep_queue_ops uac3_interrupt_ops;

bool uac3_interrupt_has_unsent(struct f_uac3 *uac3);
void uac3_interrupt_defer_unsent(struct f_uac3 *uac3);

#endif /* UAC3_GADGET_INTERRUPT_H */
