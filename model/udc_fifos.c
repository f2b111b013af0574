// SPDX-License-Identifier: GPL-2.0-or-later
/* From the sizes of a controller's FIFOs to the largest packets that pass them. */

#include <linux/kernel.h>

#include "../compat.h"
#include "for_each.h"
#include "udc_fifos.h"

#define WORD_BYTES		4
#define TRANSACTION_WORDS	(1024 / WORD_BYTES)
/*
 * Beside a packet's data the receive FIFO holds its status word, 10 words for
 * SETUP packets, 1 for a global NAK, and 2 each for ep0's and our completions.
 */
#define RX_OVERHEAD_WORDS	16U

/* An enabled IN endpoint has the smallest free FIFO that holds its interval's @bytes. */
void uac3_fifos_take(struct uac3_fifos *fifos, unsigned int bytes)
{
	u32 *fifo, *best = NULL;

	uac3_for_each(fifo, fifos->tx, UAC3_MAX_TX_FIFOS)
		if (*fifo >= DIV_ROUND_UP(bytes, WORD_BYTES) && (!best || *fifo < *best))
			best = fifo;
	if (best && bytes)
		*best = 0;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_fifos_take);

/*
 * DMA empties this FIFO after each transaction, so it need not hold an interval.
 * High bandwidth needs room for the next one meanwhile, with its status word.
 */
static u32 rx_words(u32 size)
{
	u32 room = max(size, RX_OVERHEAD_WORDS + 1) - RX_OVERHEAD_WORDS;

	if (!size || room > 2 * TRANSACTION_WORDS)
		return 0;
	return min_t(u32, room, TRANSACTION_WORDS);
}

/* The feedback and interrupt endpoints fit any FIFO, so they leave the largest to the data. */
static u32 tx_words(const struct uac3_fifos *fifos)
{
	const u32 *fifo;
	u32 largest = 0;

	uac3_for_each(fifo, fifos->tx, UAC3_MAX_TX_FIFOS)
		largest = max(largest, *fifo);
	return largest;
}

/* Returns the most bytes in one service interval, or 0 if the FIFOs set no limit. */
unsigned int uac3_fifos_limit(const struct uac3_fifos *fifos, enum uac3_dir dir)
{
	u32 words = dir == UAC3_OUT ? rx_words(fifos->rx) : tx_words(fifos);

	return words < UAC3_MAX_PACKET / WORD_BYTES ? words * WORD_BYTES : 0;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_fifos_limit);
