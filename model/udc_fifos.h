/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The FIFOs of a controller that has quirks.fifo_properties. */

#ifndef UAC3_MODEL_UDC_FIFOS_H
#define UAC3_MODEL_UDC_FIFOS_H

#include "../u_uac3.h"

#define UAC3_RX_FIFO_PROPERTY	"g-rx-fifo-size"
#define UAC3_TX_FIFO_PROPERTY	"g-tx-fifo-size"
#define UAC3_MAX_TX_FIFOS	15

/**
 * struct uac3_fifos - sizes in words of 32 bits; 0 where none is known
 * @rx: the FIFO that all OUT endpoints share
 * @tx: those that are free for IN endpoints
 */
struct uac3_fifos {
	u32 rx;
	u32 tx[UAC3_MAX_TX_FIFOS];
};

void uac3_fifos_take(struct uac3_fifos *fifos, unsigned int bytes);
unsigned int uac3_fifos_limit(const struct uac3_fifos *fifos, enum uac3_dir dir);

#endif /* UAC3_MODEL_UDC_FIFOS_H */
