// SPDX-License-Identifier: GPL-2.0-or-later
/* The limits that a controller's FIFOs set, and the packets that follow from them. */

#include "../model/udc_fifos.h"
#include "rig.h"

#define PI		{ 558, { 512, 512, 512, 512, 512, 256, 256 } }
#define ROCKCHIP	{ 280, { 256, 128, 128, 64, 32, 16 } }
#define AMLOGIC		{ 192, { 128, 128, 16, 16, 16 } }

/* @taken has the packet sizes of other functions' IN endpoints. */
static const struct board {
	const char *name;
	struct uac3_fifos fifos;
	unsigned int out, in;
	unsigned int taken[3];
} boards[] = {
	{ "no properties", {}, 0, 0 },
	{ "Raspberry Pi", PI, 0, 2048 },
	{ "Rockchip", ROCKCHIP, 1024, 1024 },
	{ "Amlogic", AMLOGIC, 704, 512 },
	{ "a word short of a transaction", { 271, { 255 } }, 1020, 1020 },
	{ "a word short of high bandwidth", { 528, { 767 } }, 1024, 3068 },
	{ "room for everything", { 529, { 768 } }, 0, 0 },
	{ "sizes that make no sense", { 3, { U32_MAX } }, 4, 0 },
	{ "others take the smallest that fit", ROCKCHIP, 1024, 1024, { 512, 8, 512 } },
	{ "others take the largest", ROCKCHIP, 1024, 256, { 512, 512, 257 } },
	{ "another fits none", AMLOGIC, 704, 512, { 512, 513 } },
};

NAMED_ROWS(boards);

static void fifos_set_these_limits(struct kunit *test)
{
	const struct board *row = test->param_value;
	struct uac3_fifos fifos = row->fifos;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(row->taken); i++)
		uac3_fifos_take(&fifos, row->taken[i]);
	KUNIT_EXPECT_EQ(test, uac3_fifos_limit(&fifos, UAC3_OUT), row->out);
	KUNIT_EXPECT_EQ(test, uac3_fifos_limit(&fifos, UAC3_IN), row->in);
}

static void the_whole_interval_must_fit(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;
	const struct uac3_alt *alt;

	rig->controller.top_speed = UAC3_HIGH_SPEED;
	rig->controller.max_packet[UAC3_IN] = 2048;
	rig->controller.quirks.fifo_properties = true;
	uac3_rig_write(rig, "p_channels=39; p_ssize=4; p_srate=96000");
	uac3_rig_build(rig);
	alt = rig->model.views[UAC3_PROTO_UAC3][UAC3_HIGH_SPEED].as[UAC3_IN].alts;
	KUNIT_EXPECT_EQ(test, alt->transactions, 2);
	KUNIT_EXPECT_EQ(test, alt->transaction_size, 1014);

	uac3_rig_write(rig, "p_channels=40");
	uac3_rig_expect_reason(rig, uac3_rig_try_build(rig), "p_channels",
			       "2080 bytes per packet, but uac3 at high speed carries at most 2048 (the controller's FIFO)");
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(fifos_set_these_limits, all_boards_gen_params),
	KUNIT_CASE(the_whole_interval_must_fit),
	{}
};

static struct kunit_suite fifo_suite = {
	.name = "uac3_udc_fifos",
	.init = uac3_rig_init,
	.exit = uac3_rig_exit,
	.test_cases = cases,
};

kunit_test_suite(fifo_suite);
