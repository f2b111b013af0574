// SPDX-License-Identifier: GPL-2.0-or-later
/* The boards: how each core was configured, and what its device tree says. Sizes are in words. */

#include "model.h"

/* Release 2.80a: 7 endpoints each way, 4080 words of FIFO. */
static const struct dwc2_identity pi_identity = {
	.release = 0x4f54280a,
	.hardware = { 0x00000000, 0x228ddd50, 0x0ff000e8, 0x1ff00020 },
};

static const u32 pi_tx_fifos[] = { 512, 512, 512, 512, 512, 256, 256 };

static const struct property_entry pi_properties[] = {
	PROPERTY_ENTRY_STRING("compatible", "brcm,bcm2835-usb"),
	PROPERTY_ENTRY_STRING("dr_mode", "peripheral"),
	PROPERTY_ENTRY_U32("g-rx-fifo-size", 558),
	PROPERTY_ENTRY_U32("g-np-tx-fifo-size", 32),
	PROPERTY_ENTRY_U32_ARRAY("g-tx-fifo-size", pi_tx_fifos),
	{ }
};

/*
 * Release 3.10a with descriptor DMA: endpoints 1, 3, 5 and 7 are IN, 2, 4 and 6
 * OUT, 8 and 9 both; 972 words. LPM and partial power-down are left out, as the
 * driver turns them off on Rockchip.
 */
static const struct dwc2_identity rk3328_identity = {
	.release = 0x4f54310a,
	.hardware = { 0x00006664, 0x228e2450, 0x03cc10e8, 0xdbf04020 },
};

static const u32 rk3328_tx_fifos[] = { 256, 128, 128, 64, 32, 16 };

/*
 * With Rockchip's compatible the driver gates no clocks, and then never leaves
 * suspend but by a reset. This one sets only the same burst length.
 */
static const struct property_entry rk3328_properties[] = {
	PROPERTY_ENTRY_STRING("compatible", "amcc,dwc-otg"),
	PROPERTY_ENTRY_STRING("dr_mode", "peripheral"),
	PROPERTY_ENTRY_U32("g-rx-fifo-size", 280),
	PROPERTY_ENTRY_U32("g-np-tx-fifo-size", 16),
	PROPERTY_ENTRY_U32_ARRAY("g-tx-fifo-size", rk3328_tx_fifos),
	{ }
};

/* The Pi's options with release 3.30a, 6 endpoints each way, 5 transmit FIFOs and 712 words. */
static const struct dwc2_identity amlogic_identity = {
	.release = 0x4f54330a,
	.hardware = { 0x00000000, 0x228dd950, 0x02c800e8, 0x17f00020 },
};

static const u32 amlogic_tx_fifos[] = { 128, 128, 16, 16, 16 };

static const struct property_entry amlogic_properties[] = {
	PROPERTY_ENTRY_STRING("compatible", "amlogic,meson-g12a-usb"),
	PROPERTY_ENTRY_STRING("dr_mode", "peripheral"),
	PROPERTY_ENTRY_U32("g-rx-fifo-size", 192),
	PROPERTY_ENTRY_U32("g-np-tx-fifo-size", 128),
	PROPERTY_ENTRY_U32_ARRAY("g-tx-fifo-size", amlogic_tx_fifos),
	{ }
};

#define BOARD(board_name, board_identity, board_properties) {	\
	.name = board_name,					\
	.driver = "dwc2",					\
	.max_speed = USB_SPEED_HIGH,				\
	.properties = board_properties,				\
	.board = board_identity,				\
	.state_size = sizeof(struct dwc2_core),			\
	.ops = &dwc2_model_ops,					\
	.init = dwc2_model_init,				\
	.read = dwc2_model_read,				\
	.write = dwc2_model_write,				\
	.interrupt = dwc2_model_interrupt,			\
}

const struct vbus_model vbus_dwc2_models[] = {
	BOARD("dwc2", &pi_identity, pi_properties),
	BOARD("dwc2-ddma", &rk3328_identity, rk3328_properties),
	BOARD("dwc2-amlogic", &amlogic_identity, amlogic_properties),
	{ }
};
