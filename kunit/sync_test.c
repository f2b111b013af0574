// SPDX-License-Identifier: GPL-2.0-or-later
/* shared_clock and c_sync: clocks, endpoints and rates in each view, and what is refused. */

#include <linux/string.h>
#include <linux/usb/audio.h>
#include <linux/usb/audio-v2.h>
#include <linux/usb/audio-v3.h>

#include "rig.h"

#define FREQUENCY	(UAC2_CS_CONTROL_SAM_FREQ << 8)
#define SHARED		"shared_clock=1; "
#define IMPLICIT	SHARED "c_sync=implicit; "
#define THREE_RATES	"c_srate=48000,44100,96000; p_srate=48000,44100,96000; "

/* The bmAttributes of each isochronous endpoint, a byte each, in the order of the descriptors. */
static u64 endpoints(struct uac3_rig *rig)
{
	int length = uac3_rig_descriptors(rig);
	u8 *desc, seen[UAC3_DIRS + 1] = {};
	u64 all = 0;

	for (desc = rig->buf; desc < rig->buf + length; desc += desc[0]) {
		u8 *first;

		if (desc[1] != USB_DT_ENDPOINT || desc[2] == RIG_INTERRUPT_EP)
			continue;
		first = &seen[desc[2] == RIG_OUT_EP ? 0 : desc[2] == RIG_IN_EP ? 1 : 2];
		if (!*first)
			all = all << 8 | desc[3];
		*first = *first ?: desc[3];
		KUNIT_EXPECT_EQ(rig->test, desc[3], *first);
	}
	return all;
}

#define EXPLICIT_EPS	0x051105
#define IMPLICIT_EPS	0x0525

static const struct sync_type {
	const char *name;
	u64 endpoints[UAC3_PROTOCOLS];	/* uac1, uac2, badd, uac3 */
} sync_types[] = {
	{ SHARED "c_sync=async", { EXPLICIT_EPS, EXPLICIT_EPS, EXPLICIT_EPS, EXPLICIT_EPS } },
	{ SHARED "c_sync=implicit", { EXPLICIT_EPS, IMPLICIT_EPS, EXPLICIT_EPS, EXPLICIT_EPS } },
	{ "c_sync=adaptive", { 0x0905, 0x0905, 0x0d0d, 0x0905 } },
	{ SHARED "c_sync=adaptive", { 0x090d, 0x090d, 0x0d0d, 0x090d } },
	{ "c_sync=sync", { 0x0d0d, 0x0d0d, 0x0d0d, 0x0d0d } },
	{ "c_sync=sync; c_chmask=0", { 0x0d, 0x0d, 0x0d, 0x0d } },
	{ SHARED "c_chmask=0", { 0x05, 0x05, 0x05, 0x05 } },
};

NAMED_ROWS(sync_types);

static void endpoints_follow_c_sync(struct kunit *test)
{
	const struct sync_type *row = test->param_value;
	struct uac3_rig *rig = test->priv;
	unsigned int protocol, speed;

	uac3_rig_write(rig, ALL_PROTOCOLS "%s", row->name);
	uac3_rig_build(rig);
	for (protocol = 0; protocol < UAC3_PROTOCOLS; protocol++) {
		for (speed = 0; speed < UAC3_SPEEDS; speed++) {
			uac3_rig_choose(rig, protocol, speed);
			KUNIT_EXPECT_EQ_MSG(test, endpoints(rig), row->endpoints[protocol],
					    "%s, speed %u", uac3_protocol_names[protocol], speed);
		}
	}
}

/* The ID and the bmAttributes of each clock source, likewise. */
static u64 clocks(struct uac3_rig *rig, enum uac3_protocol protocol)
{
	u8 *desc, subtype = protocol == UAC3_PROTO_UAC2 ? UAC2_CLOCK_SOURCE : UAC3_CLOCK_SOURCE;
	u64 all = 0;
	int length;

	uac3_rig_choose(rig, protocol, UAC3_HIGH_SPEED);
	length = uac3_rig_descriptors(rig);
	for (desc = rig->buf; desc < rig->buf + length; desc += desc[0])
		if (desc[1] == USB_DT_CS_INTERFACE && desc[2] == subtype)
			all = all << 16 | desc[3] << 8 | desc[4];
	return all;
}

static const struct clock_set {
	const char *name;
	u64 uac2, uac3;
} clock_sets[] = {
	{ "shared_clock=0", 0x09010c01, 0x09010c01 },
	{ "shared_clock=1", 0x0901, 0x0901 },
	{ SHARED "profile=headset", 0x0901, 0x0901 },
	{ SHARED "profile=microphone", 0x0901, 0x0901 },
	{ "c_sync=sync", 0x09050c05, 0x09030c03 },
	{ SHARED THREE_RATES "c_sync=sync", 0x0907, 0x0903 },
	{ SHARED "c_sync=adaptive", 0x0905, 0x0903 },
};

NAMED_ROWS(clock_sets);

static void default_topology_has_these_clocks(struct kunit *test)
{
	const struct clock_set *row = test->param_value;
	struct uac3_rig *rig = test->priv;

	uac3_rig_write(rig, "protocols=uac2,uac3; %s", row->name);
	uac3_rig_build(rig);
	KUNIT_EXPECT_EQ(test, clocks(rig, UAC3_PROTO_UAC2), row->uac2);
	KUNIT_EXPECT_EQ(test, clocks(rig, UAC3_PROTO_UAC3), row->uac3);
}

/* @warning is part of the reason why some speed keeps the feedback endpoint. */
static const struct implicit {
	const char *name;
	bool at_full_speed, at_high_speed;
	const char *warning;
} implicits[] = {
	{ "c_ssize=2,3; p_ssize=3,2", true, true },
	{ "c_ssize=3; p_ssize=2,3,4; p_chmask=1", true, true },
	{ "c_chmask=3,0x33; p_chmask=1,3", true, true },
	{ "c_ssize=2,3; p_ssize=2,4", false, false, "lacks capture's pcm of 3 bytes" },
	{ "c_formats=pcm,float,dsd; p_formats=dsd,pcm,float", true, true },
	{ "p_formats=iec61937,pcm", true, true },
	{ "c_formats=pcm,iec61937; p_ssize=2,3", false, false, "capture's iec61937 of 2 bytes" },
	{ "c_formats=float; p_ssize=4", false, false, "capture's float of 4 bytes" },
	{ "c_formats=dsd; p_formats=float", false, false, "capture's dsd of 4 bytes" },
	{ "c_chmask=3,0x33", false, false, "2 alternate settings and playback only 1" },
	{ "c_hs_bint=2", true, false, "4000 packets a second and playback 1000" },
	{ "c_chmask=0x63f; c_ssize=4; p_ssize=4; p_hs_bint=3", false, true,
	  "at full speed playback lacks capture's pcm of 2 bytes" },
	/* Linux takes the first setting with those samples unless one has as many channels. */
	{ "p_chmask=0; p_channels=16,2", true, true },
	{ "p_chmask=0; p_channels=16,1", true, false, "1000 packets a second and playback 2000" },
};

NAMED_ROWS(implicits);

static void implicit_only_where_linux_takes_it(struct kunit *test)
{
	const struct implicit *row = test->param_value;
	struct uac3_rig *rig = test->priv;
	bool warned;

	rig->controller.top_speed = UAC3_HIGH_SPEED;
	uac3_rig_write(rig, "protocols=uac2; " IMPLICIT "%s", row->name);
	uac3_rig_build(rig);
	uac3_rig_choose(rig, UAC3_PROTO_UAC2, UAC3_FULL_SPEED);
	KUNIT_EXPECT_EQ(test, endpoints(rig), row->at_full_speed ? IMPLICIT_EPS : EXPLICIT_EPS);
	uac3_rig_choose(rig, UAC3_PROTO_UAC2, UAC3_HIGH_SPEED);
	KUNIT_EXPECT_EQ(test, endpoints(rig), row->at_high_speed ? IMPLICIT_EPS : EXPLICIT_EPS);

	warned = uac3_model_warning(&rig->model, 0, &rig->why);
	KUNIT_ASSERT_EQ_MSG(test, warned, !!row->warning, "%s", rig->why.text);
	if (warned)
		uac3_rig_expect_reason(rig, -EINVAL, "c_sync: ", row->warning);
}

static void windows_keeps_explicit_feedback(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;
	unsigned int speed;

	uac3_rig_start(rig, IMPLICIT "protocols=uac2,uac3; ms_os=1", UAC3_PROTO_UAC2);
	KUNIT_EXPECT_EQ(test, endpoints(rig), IMPLICIT_EPS);
	rig->usb_ids.feedback_ep = RIG_FEEDBACK_EP;
	KUNIT_EXPECT_EQ(test, endpoints(rig), IMPLICIT_EPS);
	for (speed = 0; speed < UAC3_SPEEDS; speed++) {
		rig->view = &rig->model.alternate_views[speed];
		KUNIT_EXPECT_EQ(test, endpoints(rig), EXPLICIT_EPS);
		KUNIT_EXPECT_EQ(test, rig->view->as[UAC3_OUT].feedback_bytes, 4);
	}
}

struct reason {
	const char *name;
	const char *script, *start, *part;
};

static const struct reason warnings[] = {
	{ "no uac2", IMPLICIT "protocols=uac1,uac3", "c_sync: ", "only in uac2" },
	{ "uac2 for Windows", IMPLICIT "protocols=uac3; ms_os=1", "c_sync: ", "only in uac2" },
	{ "nothing to steer", "c_sync=sync; timer_source=DAC", "timer_source: ", "follow the bus" },
};

NAMED_ROWS(warnings);

static void setting_without_effect_gets_a_warning(struct kunit *test)
{
	const struct reason *row = test->param_value;
	struct uac3_rig *rig = test->priv;

	uac3_rig_write(rig, "%s", row->script);
	uac3_rig_build(rig);
	KUNIT_ASSERT_TRUE(test, uac3_model_warning(&rig->model, 0, &rig->why));
	uac3_rig_expect_reason(rig, -EINVAL, row->start, row->part);
	KUNIT_EXPECT_FALSE(test, uac3_model_warning(&rig->model, 1, &rig->why));
}

static const struct reason refusals[] = {
	{ "two clocks", "c_sync=implicit", "c_sync: ", "shared_clock" },
	{ "no playback", IMPLICIT "p_chmask=0", "c_sync: ", "p_chmask is 0" },
	{ "no capture", IMPLICIT "c_chmask=0", "c_sync: ", "c_chmask is 0" },
	{ "a capture rate", SHARED "c_srate=48000,96000", "c_srate: ", "96000 and p_srate" },
	{ "a playback rate", SHARED "p_srate=44100,48000", "p_srate: ", "44100 and c_srate" },
	{ "no common rate", SHARED "c_srate=96000; p_srate=96000; c_chmask=0x63f; protocols=uac2",
	  "shared_clock: ", "uac2 at full speed" },
	{ "two clock entities", SHARED "\n" SMALL_GRAPH "clock.other\noutput.usb_out; clock=other",
	  "output.usb_out: clock: ", "clock.clk" },
	{ "a free-running clock", "c_sync=sync\n" SMALL_GRAPH, "clock.clk: clock_type: ", "sof" },
};

NAMED_ROWS(refusals);

static void is_refused(struct kunit *test)
{
	const struct reason *row = test->param_value;
	struct uac3_rig *rig = test->priv;

	uac3_rig_write(rig, "%s", row->script);
	uac3_rig_expect_reason(rig, uac3_rig_try_build(rig), row->start, row->part);
}

static void own_topology_can_have_each_type(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;

	uac3_rig_start(rig, IMPLICIT "protocols=uac2\n" SMALL_GRAPH, UAC3_PROTO_UAC2);
	KUNIT_EXPECT_EQ(test, endpoints(rig), IMPLICIT_EPS);
	uac3_rig_start(rig, "c_sync=sync\nclock.clk; clock_type=sof", UAC3_PROTO_UAC2);
	KUNIT_EXPECT_EQ(test, endpoints(rig), 0x0d0d);
}

/* Asks the endpoint @own of Audio 1.0 for @rate, and returns what the @other one then reports. */
static u32 set_uac1_rate(struct uac3_rig *rig, u8 own, u32 rate, u8 other)
{
	put_unaligned_le24(rate, rig->buf);
	KUNIT_EXPECT_GE(rig->test,
			uac3_rig_request(rig, SET_ENDPOINT, UAC_SET_CUR, FREQUENCY, own, 3), 0);
	KUNIT_EXPECT_EQ(rig->test,
			uac3_rig_request(rig, GET_ENDPOINT, UAC_GET_CUR, FREQUENCY, other, 3), 3);
	return get_unaligned_le24(rig->buf);
}

static void select_setting(struct uac3_rig *rig, enum uac3_dir dir, unsigned int setting)
{
	uac3_value_set(&rig->values, uac3_stream_control(&rig->model, dir, UAC3_CTL_ACTIVE_ALT),
		       UAC3_MASTER, setting);
}

static void uac1_has_the_last_rate_that_both_settings_carry(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;

	/* Of each stream, the second setting is too wide for 96 kHz. */
	uac3_rig_start(rig, SHARED THREE_RATES "protocols=uac1; "
		       "c_chmask=3,0x3f; p_chmask=3,0x3f", UAC3_PROTO_UAC1);
	KUNIT_EXPECT_EQ(test, set_uac1_rate(rig, RIG_IN_EP, 44100, RIG_OUT_EP), 44100);
	KUNIT_EXPECT_EQ(test, set_uac1_rate(rig, RIG_OUT_EP, 96000, RIG_IN_EP), 96000);

	select_setting(rig, UAC3_OUT, 1);
	select_setting(rig, UAC3_IN, 2);
	KUNIT_EXPECT_EQ(test, set_uac1_rate(rig, RIG_OUT_EP, 96000, RIG_IN_EP), 48000);
	select_setting(rig, UAC3_OUT, 2);
	select_setting(rig, UAC3_IN, 1);
	KUNIT_EXPECT_EQ(test, set_uac1_rate(rig, RIG_IN_EP, 96000, RIG_OUT_EP), 48000);
	select_setting(rig, UAC3_OUT, 0);
	KUNIT_EXPECT_EQ(test, set_uac1_rate(rig, RIG_IN_EP, 96000, RIG_OUT_EP), 96000);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(endpoints_follow_c_sync, all_sync_types_gen_params),
	KUNIT_CASE_PARAM(default_topology_has_these_clocks, all_clock_sets_gen_params),
	KUNIT_CASE_PARAM(implicit_only_where_linux_takes_it, all_implicits_gen_params),
	KUNIT_CASE(windows_keeps_explicit_feedback),
	KUNIT_CASE_PARAM(setting_without_effect_gets_a_warning, all_warnings_gen_params),
	KUNIT_CASE_PARAM(is_refused, all_refusals_gen_params),
	KUNIT_CASE(own_topology_can_have_each_type),
	KUNIT_CASE(uac1_has_the_last_rate_that_both_settings_carry),
	{}
};

static struct kunit_suite sync_suite = {
	.name = "uac3_sync",
	.init = uac3_rig_init,
	.exit = uac3_rig_exit,
	.test_cases = cases,
};

kunit_test_suite(sync_suite);
