// SPDX-License-Identifier: GPL-2.0-or-later
/* How the core is configured: revision 3.30a, with every endpoint and a 64-bit bus. */

#include "model.h"

#define REVISION	0x5533330a
#define WORD_BYTES	8

/* A transmit FIFO has two words of overhead for each packet, and one more. */
#define TX_WORDS(packets, bytes)	((packets) * ((bytes) / WORD_BYTES + 2) + 1)
/* Three data packets, three SETUP packets and a margin. */
#define RX_WORDS	((3 * 1024 + 3 * 8 + 16) / WORD_BYTES)

static void board_init(struct vbus_device *device, const struct vbus_model *model)
{
	struct dwc3_model *core = device->state;
	unsigned int start = 0, i;

	core->device = device;
	for (i = 0; i < PHYSICAL_ENDPOINTS / 2; i++) {
		unsigned int words = i ? TX_WORDS(3, 1024) : TX_WORDS(1, 512);

		REG(core, GTXFIFOSIZ(i)) = FIELD_PREP(GTXFIFOSIZ_START, start) | words;
		start += words;
	}
	REG(core, GRXFIFOSIZ) = RX_WORDS;

	REG(core, GSNPSID) = REVISION;
	REG(core, GHWPARAMS(0)) = GHWPARAMS0_DUAL_ROLE |
				  FIELD_PREP(GHWPARAMS0_BUS_BITS, 8 * WORD_BYTES) |
				  FIELD_PREP(GHWPARAMS0_ADDRESS_BITS, 64);
	REG(core, GHWPARAMS(3)) = GHWPARAMS3_SUPERSPEED | GHWPARAMS3_UTMI |
				  FIELD_PREP(GHWPARAMS3_ENDPOINTS, PHYSICAL_ENDPOINTS) |
				  FIELD_PREP(GHWPARAMS3_IN_ENDPOINTS, PHYSICAL_ENDPOINTS / 2);
	REG(core, GHWPARAMS(7)) = FIELD_PREP(GHWPARAMS7_TX_WORDS, start) |
				  FIELD_PREP(GHWPARAMS7_RX_WORDS, RX_WORDS);
	REG(core, DCFG) = SPEED_SUPER;
	dwc3_model_soft_reset(core);
}

static const struct property_entry board_properties[] = {
	PROPERTY_ENTRY_STRING("dr_mode", "peripheral"),
	{}
};

static const struct property_entry high_speed_properties[] = {
	PROPERTY_ENTRY_STRING("dr_mode", "peripheral"),
	PROPERTY_ENTRY_STRING("maximum-speed", "high-speed"),
	{}
};

#define BOARD(board_name, speed, its_properties) { \
	.name = board_name, \
	.driver = "dwc3", \
	.max_speed = speed, \
	.properties = its_properties, \
	.state_size = sizeof(struct dwc3_model), \
	.ops = &dwc3_model_ops, \
	.init = board_init, \
	.read = dwc3_model_read, \
	.write = dwc3_model_write, \
	.interrupt = dwc3_model_interrupt, \
}

const struct vbus_model vbus_dwc3_models[] = {
	BOARD("dwc3", USB_SPEED_SUPER, board_properties),
	BOARD("dwc3-high", USB_SPEED_HIGH, high_speed_properties),
	{}
};
