// SPDX-License-Identifier: GPL-2.0-or-later
/* Class requests and their answers. A wValue is the selector and then the channel. */

#include <linux/kernel.h>

#include "rig.h"

/* Request codes. Audio 1.0 sets bit 7 in a GET, and has its own from MIN on. */
enum { CUR = 1, RANGE, MEM, INTEN, STRING, HIGH_CAPABILITY };
enum { V1_MIN = 2, V1_MAX, V1_RES, V1_MEM, V1_STAT = 0x7f };
/* What becomes of a SET. */
enum { STALL = -1, SAME, CHANGED };

#define ENDPOINT(address)	(0x10000 | (address))
#define OUT_INTERFACE		(RIG_CONTROL_INTERFACE + 1)
#define ADAPTER			ALL_PROTOCOLS "profile=headset_adapter\n"

/* The entities of the large graph. */
#define USB_IN		ENTITY(1)
#define MIC		ENTITY(4)
#define USB_OUT		ENTITY(6)
#define LINE		ENTITY(7)
#define MIX		ENTITY(8)
#define CRYSTAL		ENTITY(9)
#define WORD_CLOCK	ENTITY(10)
#define CLOCK_SELECTOR	ENTITY(11)
#define PLL		ENTITY(12)
#define RATIO		ENTITY(13)
#define PICK		ENTITY(15)
#define MASTER		ENTITY(16)
#define TONE		ENTITY(17)
#define EQUALIZER	ENTITY(18)
#define CHORUS		ENTITY(20)
#define UPMIX		ENTITY(23)
#define SECRET		ENTITY(25)
#define AMP		ENTITY(26)

static bool is(const struct uac3_rig *rig, enum uac3_protocol protocol)
{
	return rig->view->protocol == protocol;
}

static int ask(struct uac3_rig *rig, u8 code, u16 value, u32 index, u16 length)
{
	return uac3_rig_request(rig, index > U16_MAX ? GET_ENDPOINT : GET_INTERFACE,
				is(rig, UAC3_PROTO_UAC1) ? code | 0x80 : code, value, index,
				length);
}

/* NULL for @fields expects a stall. */
static void get(struct uac3_rig *rig, u8 code, u16 value, u32 index, const char *fields)
{
	int length = ask(rig, code, value, index, 255);
	char what[32];

	scnprintf(what, sizeof(what), "GET %02x %04x %04x", code, value, index);
	if (fields)
		uac3_rig_expect_fields(rig, what, rig->buf, length, fields);
	else
		KUNIT_EXPECT_LT_MSG(rig->test, length, 0, "%s", what);
}

static void set(struct uac3_rig *rig, u8 code, u16 value, u32 index, const char *fields,
		int outcome)
{
	const s32 *before = uac3_rig_copy_values(rig);
	int result = uac3_rig_request(rig, index > U16_MAX ? SET_ENDPOINT : SET_INTERFACE, code,
				      value, index, uac3_rig_put_fields(rig, fields));

	KUNIT_EXPECT_EQ_MSG(rig->test, result < 0 ? STALL : result, outcome,
			    "SET %02x %04x %04x %s", code, value, index, fields);
	if (outcome != CHANGED)
		KUNIT_EXPECT_TRUE_MSG(rig->test, uac3_rig_values_are(rig, before),
				      "SET %02x %04x %04x %s", code, value, index, fields);
}

static void set_and_get(struct uac3_rig *rig, u16 value, u32 index, const char *fields)
{
	set(rig, CUR, value, index, fields, CHANGED);
	get(rig, CUR, value, index, fields);
}

static void get_range(struct uac3_rig *rig, u16 value, u32 index, const char *min, const char *max,
		      const char *res)
{
	char fields[64];

	if (is(rig, UAC3_PROTO_UAC1)) {
		get(rig, V1_MIN, value, index, min);
		get(rig, V1_MAX, value, index, max);
		get(rig, V1_RES, value, index, res);
	} else {
		scnprintf(fields, sizeof(fields), "wNumSubRanges=0001 %s %s %s", min, max, res);
		get(rig, RANGE, value, index, fields);
	}
}

static s32 board_value(struct uac3_rig *rig, const char *name, unsigned int channel)
{
	return uac3_value(&rig->values, uac3_rig_control(rig, name), channel);
}

static void board_sets(struct uac3_rig *rig, const char *name, unsigned int channel, s32 value)
{
	uac3_value_set(&rig->values, uac3_rig_control(rig, name), channel, value);
}

static struct uac3_rig *start(struct kunit *test, const char *script)
{
	uac3_rig_write(test->priv, "late_stall=always");
	uac3_rig_start(test->priv, script, uac3_rig_protocol(test));
	return test->priv;
}

static void mute_control(struct kunit *test)
{
	struct uac3_rig *rig = start(test, ADAPTER "p_mute_start=1");

	get(rig, CUR, 0x0100, ENTITY(2), "00");
	get(rig, CUR, 0x0100, ENTITY(5), "01");
	set_and_get(rig, 0x0100, ENTITY(2), "01");
	KUNIT_EXPECT_EQ(test, board_value(rig, "PCM Capture Switch", UAC3_MASTER), 1);
	set(rig, CUR, 0x0100, ENTITY(2), "01", SAME);
	set(rig, CUR, 0x0100, ENTITY(2), "02", STALL);
	set(rig, CUR, 0x0101, ENTITY(2), "00", STALL);
	get(rig, RANGE, 0x0100, ENTITY(2), NULL);
	/* CTS 3.2.32 reads it on each channel. */
	get(rig, CUR, 0x0101, ENTITY(2), is(rig, UAC3_PROTO_BADD) ? "01" : NULL);
}

static void volume_control(struct kunit *test)
{
	struct uac3_rig *rig = start(test, ADAPTER "c_volume_min=-2560; c_volume_max=512");

	get_range(rig, 0x0200, ENTITY(2), "f600", "0200", "0100");
	get(rig, CUR, 0x0200, ENTITY(2), "0000");
	set_and_get(rig, 0x0200, ENTITY(2), "f600");
	set_and_get(rig, 0x0200, ENTITY(2), "0200");
	set(rig, CUR, 0x0200, ENTITY(2), "f5ff", STALL);
	set(rig, CUR, 0x0200, ENTITY(2), "0201", STALL);
	set_and_get(rig, 0x0200, ENTITY(2), "silence=8000");
	set(rig, CUR, 0x0200, ENTITY(2), "8001", STALL);

	/* Between two steps, the nearer one is taken. */
	set(rig, CUR, 0x0200, ENTITY(2), "fe7f", CHANGED);
	get(rig, CUR, 0x0200, ENTITY(2), "fe00");
	set(rig, CUR, 0x0200, ENTITY(2), "fe81", CHANGED);
	KUNIT_EXPECT_EQ(test, board_value(rig, "PCM Capture Volume", UAC3_MASTER), -256);
	get(rig, CUR, 0x0200, ENTITY(5), "0000");
}

/* Where the host would see no stall. Audio 3.0 drops the value all the same. */
static void level_out_of_range_is_clamped(struct kunit *test)
{
	struct uac3_rig *rig = start(test, uac3_rig_large_graph);
	bool old = is(rig, UAC3_PROTO_UAC1) || is(rig, UAC3_PROTO_UAC2);

	uac3_rig_start(rig, "late_stall=auto", uac3_rig_protocol(test));
	set(rig, CUR, 0x0200, TONE, "8001", old ? CHANGED : STALL);
	get(rig, CUR, 0x0200, TONE, old ? "9c00" : "0000");
	set(rig, CUR, 0x0200, TONE, "7fff", old ? CHANGED : STALL);
	get(rig, CUR, 0x0200, TONE, "0000");
	set(rig, CUR, 0x0600, TONE, "10000012 80 00 7f", old ? CHANGED : STALL);
	get(rig, CUR, 0x0600, TONE, old ? "10000012 d0 00 30" : "10000012 00 00 00");
	set(rig, CUR, 0x0100, MASTER, "mute=02", STALL);

	rig->controller.quirks.late_stall = true;
	uac3_rig_start(rig, "", uac3_rig_protocol(test));
	set(rig, CUR, 0x0200, TONE, "8001", STALL);
	uac3_rig_start(rig, "late_stall=never", uac3_rig_protocol(test));
	set(rig, CUR, 0x0200, TONE, "8001", old ? CHANGED : STALL);
}

static void uac1_takes_the_nearest_rate(struct kunit *test)
{
	static const char *const rates[][2] = {
		{ "48001=00bb81", "00bb80" }, { "46050=00b3e2", "00ac44" },
		{ "46051=00b3e3", "00bb80" }, { "000000", "00ac44" }, { "ffffff", "02ee00" },
	};
	struct uac3_rig *rig = test->priv;
	unsigned int i;

	uac3_rig_start(rig, "protocols=uac1; c_srate=192000,44100,48000; c_ssize=2,3\n"
		       "late_stall=always", UAC3_PROTO_UAC1);
	for (i = 0; i < ARRAY_SIZE(rates); i++) {
		set(rig, CUR, 0x0100, ENDPOINT(RIG_OUT_EP), rates[i][0], CHANGED);
		get(rig, CUR, 0x0100, ENDPOINT(RIG_OUT_EP), rates[i][1]);
	}
	set(rig, CUR, 0x0100, ENDPOINT(RIG_IN_EP), "fixed=007d00", SAME);

	/* The second setting has no room for 192 kHz. */
	uac3_value_set(&rig->values,
		       uac3_stream_control(&rig->model, UAC3_OUT, UAC3_CTL_ACTIVE_ALT),
		       UAC3_MASTER, 2);
	set(rig, CUR, 0x0100, ENDPOINT(RIG_OUT_EP), "02ee00", CHANGED);
	get(rig, CUR, 0x0100, ENDPOINT(RIG_OUT_EP), "00bb80");
}

static void volume_per_channel(struct kunit *test)
{
	struct uac3_rig *rig = start(test, ADAPTER "c_volume_per_channel=1");

	set_and_get(rig, 0x0201, ENTITY(2), "fd00");
	get(rig, CUR, 0x0202, ENTITY(2), "0000");
	set_and_get(rig, 0x0202, ENTITY(2), "fb00");
	KUNIT_EXPECT_EQ(test, board_value(rig, "Channel Capture Volume", 2), -5 * 256);
	get(rig, CUR, 0x0200, ENTITY(2), is(rig, UAC3_PROTO_BADD) ? "loudest=fd00" : NULL);
	get(rig, CUR, 0x0203, ENTITY(2), NULL);
	set(rig, CUR, 0x02ff, ENTITY(2), "0000", STALL);
}

static void wrong_length(struct kunit *test)
{
	struct uac3_rig *rig = start(test, ADAPTER);

	set(rig, CUR, 0x0200, ENTITY(2), "", STALL);
	set(rig, CUR, 0x0200, ENTITY(2), "00", STALL);
	set(rig, CUR, 0x0200, ENTITY(2), "ff00 00", STALL);
	set(rig, CUR, 0x0100, ENTITY(2), "0001", STALL);
	/* A GET is cut to fit, or answered with a short packet. */
	KUNIT_EXPECT_LT(test, ask(rig, CUR, 0x0200, ENTITY(2), 0), 0);
	KUNIT_EXPECT_EQ(test, ask(rig, CUR, 0x0200, ENTITY(2), 1), 1);
	KUNIT_EXPECT_EQ(test, ask(rig, CUR, 0x0200, ENTITY(2), RIG_BUFFER_SIZE), 2);
}

static void misaddressed(struct kunit *test)
{
	static const u8 types[] = { 0x81, 0xc1, 0xe1, 0xa0, 0xa2, 0xa3 };
	struct uac3_rig *rig = start(test, ADAPTER);
	u8 code = is(rig, UAC3_PROTO_UAC1) ? 0x81 : 0x01;
	unsigned int i;

	KUNIT_EXPECT_EQ(test, uac3_rig_request(rig, 0xa1, code, 0x0100, ENTITY(2), 1), 1);
	for (i = 0; i < ARRAY_SIZE(types); i++)
		KUNIT_EXPECT_LT(test, uac3_rig_request(rig, types[i], code, 0x0100, ENTITY(2), 1),
				0);
	/* The code of the other versions. */
	KUNIT_EXPECT_LT(test, uac3_rig_request(rig, 0xa1, code ^ 0x80, 0x0100, ENTITY(2), 1), 0);

	get(rig, CUR, 0x0100, ENTITY(0), NULL);
	get(rig, CUR, 0x0100, ENTITY(13), NULL);
	get(rig, CUR, 0x0100, 0x0200, NULL);
	get(rig, CUR, 0x0100, 0x0200 | OUT_INTERFACE, NULL);
	get(rig, CUR, 0x0000, ENTITY(2), NULL);
	get(rig, CUR, 0x0300, ENTITY(2), NULL);
	get(rig, CUR, 0x0100, ENDPOINT(RIG_FEEDBACK_EP), NULL);
	set(rig, RANGE, 0x0200, ENTITY(2), "ff00", STALL);
	get(rig, HIGH_CAPABILITY, 0x0001, OUT_INTERFACE, NULL);
	KUNIT_EXPECT_EQ(test, ask(rig, HIGH_CAPABILITY, 0x0001, ENTITY(0), 2) > 0,
			is(rig, UAC3_PROTO_UAC3));
}

static void sampling_frequency(struct kunit *test)
{
	struct uac3_rig *rig = start(test, ALL_PROTOCOLS "c_srate=96000,44100,48000");

	if (is(rig, UAC3_PROTO_UAC1)) {
		get(rig, CUR, 0x0100, ENDPOINT(RIG_OUT_EP), "017700");
		set_and_get(rig, 0x0100, ENDPOINT(RIG_OUT_EP), "00ac44");
		get(rig, V1_MIN, 0x0100, ENDPOINT(RIG_OUT_EP), "00ac44");
		get(rig, V1_MAX, 0x0100, ENDPOINT(RIG_OUT_EP), "017700");
		set(rig, CUR, 0x0100, ENDPOINT(RIG_OUT_EP), "00ac45", SAME);
		set(rig, CUR, 0x0100, ENDPOINT(RIG_OUT_EP), "0000bb80", STALL);
		get(rig, CUR, 0x0100, ENDPOINT(RIG_IN_EP), "00bb80");
		get(rig, CUR, 0x0100, ENTITY(9), NULL);
	} else if (is(rig, UAC3_PROTO_BADD)) {
		get(rig, RANGE, 0x0100, ENTITY(9), "0001 0000bb80 0000bb80 00000000");
		set(rig, CUR, 0x0100, ENTITY(9), "0000bb80", STALL);
		get(rig, CUR, 0x0100, ENTITY(12), NULL);
	} else {
		get(rig, CUR, 0x0100, ENTITY(9), "00017700");
		get(rig, RANGE, 0x0100, ENTITY(9), "0003 0000ac44 0000ac44 00000000\n"
		    "0000bb80 0000bb80 00000000 00017700 00017700 00000000");
		KUNIT_EXPECT_EQ(test, ask(rig, RANGE, 0x0100, ENTITY(9), 2), 2);
		set_and_get(rig, 0x0100, ENTITY(9), "0000ac44");
		set(rig, CUR, 0x0100, ENTITY(9), "0000ac45", STALL);
		set(rig, CUR, 0x0100, ENTITY(12), "0000ac44", STALL);
		get(rig, CUR, 0x0200, ENTITY(9), "valid=01");
		set(rig, CUR, 0x0200, ENTITY(9), "00", STALL);
	}
}

static void power_domain(struct kunit *test)
{
	struct uac3_rig *rig = start(test, ADAPTER);

	if (is(rig, UAC3_PROTO_UAC1) || is(rig, UAC3_PROTO_UAC2)) {
		get(rig, CUR, 0x0200, ENTITY(10), NULL);
		return;
	}
	set_and_get(rig, 0x0200, ENTITY(10), "D2=02");
	get(rig, CUR, 0x0200, ENTITY(11), "D0=00");
	set(rig, CUR, 0x0200, ENTITY(10), "03", STALL);
	get(rig, RANGE, 0x0200, ENTITY(10), NULL);
}

/* Left and right go straight through, and the microphone to both. */
static void sidetone_mixer_is_fixed(struct kunit *test)
{
	static const char *const levels[] = {
		"0000", "8000", "8000", "0000", "0000", "0000", NULL
	};
	struct uac3_rig *rig = start(test, ADAPTER);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(levels); i++) {
		u16 value = is(rig, UAC3_PROTO_UAC1) ? (i / 2 + 1) << 8 | (i % 2 + 1) : 0x0100 | i;

		get(rig, CUR, value, ENTITY(8), levels[i]);
		set(rig, CUR, value, ENTITY(8), "ff00", STALL);
		get(rig, RANGE, value, ENTITY(8), NULL);
	}
}

static void jack_control(struct kunit *test)
{
	struct uac3_rig *rig = start(test, ADAPTER);

	board_sets(rig, "Input Jack Switch", UAC3_MASTER, false);
	if (is(rig, UAC3_PROTO_UAC1)) {
		get(rig, CUR, 0x0100, ENTITY(3), NULL);
	} else if (is(rig, UAC3_PROTO_UAC2)) {
		get(rig, CUR, 0x0200, ENTITY(3), "bNrChannels=02 bmChannelConfig=00000003 00");
		get(rig, CUR, 0x0200, ENTITY(4), "bNrChannels=00 bmChannelConfig=00000000 00");
	} else {
		get(rig, CUR, 0x0100, ENTITY(3), "bSize=01 bmConInserted=01");
		get(rig, CUR, 0x0100, ENTITY(4), "bSize=01 bmConInserted=00");
		set(rig, CUR, 0x0100, ENTITY(4), "01 01", STALL);
	}
}

static void streaming_interface_and_endpoint(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;
	const struct uac3_control *overrun;

	uac3_rig_start(rig, "c_ssize=2,1; c_chmask=3,1,4,7", UAC3_PROTO_UAC3);
	get(rig, CUR, 0x0100, OUT_INTERFACE, "00");
	get(rig, CUR, 0x0200, OUT_INTERFACE, "bSize=02 bmValidAltSettings=01ff");
	uac3_value_set(&rig->values,
		       uac3_stream_control(&rig->model, UAC3_OUT, UAC3_CTL_ACTIVE_ALT),
		       UAC3_MASTER, 2);
	get(rig, CUR, 0x0100, OUT_INTERFACE, "02");
	get(rig, CUR, 0x0300, OUT_INTERFACE, "PCM8=0000000000000002");
	get(rig, CUR, 0x0100, OUT_INTERFACE + 1, "00");
	set(rig, CUR, 0x0100, OUT_INTERFACE, "01", STALL);

	set_and_get(rig, 0x0100, ENDPOINT(RIG_OUT_EP), "pitch=01");
	overrun = uac3_stream_control(&rig->model, UAC3_OUT, UAC3_CTL_OVERRUN);
	uac3_value_set(&rig->values, overrun, UAC3_MASTER, true);
	get(rig, CUR, 0x0200, ENDPOINT(RIG_IN_EP), "00");
	get(rig, CUR, 0x0300, ENDPOINT(RIG_OUT_EP), "00");
	get(rig, CUR, 0x0200, ENDPOINT(RIG_OUT_EP), "01");
	get(rig, CUR, 0x0200, ENDPOINT(RIG_OUT_EP), "00");
}

/* What Linux up to 5.10 sends at each open: the request of Audio 1.0. */
static void pitch_of_an_old_linux_host(struct kunit *test)
{
	static const char *const scripts[] = { "c_sync=async", "c_sync=adaptive" };
	struct uac3_rig *rig = test->priv;
	unsigned int i, address;

	for (i = 0; i < 2 * ARRAY_SIZE(scripts); i++) {
		address = i % 2 ? RIG_IN_EP : RIG_OUT_EP;
		uac3_rig_start(rig, scripts[i / 2], UAC3_PROTO_UAC3);
		set(rig, CUR, 0x0200, ENDPOINT(address), "01", CHANGED);
		get(rig, CUR, 0x0100, ENDPOINT(address), "pitch=01");
		get(rig, CUR, 0x0200, ENDPOINT(address), "overrun=00");
		set(rig, CUR, 0x0300, ENDPOINT(address), "underrun=01", STALL);
	}
}

/* CTS 3.2.58 gives an endpoint's number alone, and sends it to an interface. */
static void endpoint_by_its_number(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;
	unsigned int number;

	uac3_rig_start(rig, ALL_PROTOCOLS, UAC3_PROTO_UAC3);
	rig->usb_ids.data_ep[UAC3_IN] = USB_DIR_IN | 5;
	for (number = 1; number <= 5; number += 4) {
		set_and_get(rig, 0x0100, number, "pitch=01");
		get(rig, CUR, 0x0100, ENDPOINT(number), "pitch=01");
		get(rig, CUR, 0x0200, number, "overrun=00");
		get(rig, CUR, 0x0300, number, "underrun=00");
		set(rig, CUR, 0x0200, number, "01", STALL);
		get(rig, RANGE, 0x0100, number, NULL);
		get(rig, CUR, 0x0100, 0x0100 | number, NULL);
	}
	get(rig, CUR, 0x0100, 6, NULL);

	/* An interface with that number comes first (CTS 3.2.57). */
	rig->usb_ids.data_ep[UAC3_OUT] = OUT_INTERFACE;
	get(rig, CUR, 0x0100, OUT_INTERFACE, "setting=00");
	set(rig, CUR, 0x0100, OUT_INTERFACE, "01", STALL);

	uac3_rig_choose(rig, UAC3_PROTO_UAC1, UAC3_HIGH_SPEED);
	get(rig, CUR, 0x0100, RIG_OUT_EP, NULL);
	get(rig, CUR, 0x0100, ENDPOINT(RIG_IN_EP & ~USB_DIR_IN), NULL);
}

/* Three bands, in quarters of a decibel from -12 to 12. */
static void graphic_equalizer(struct kunit *test)
{
	struct uac3_rig *rig = start(test, uac3_rig_large_graph);

	get(rig, CUR, 0x0600, TONE, "bmBandsPresent=10000012 00 00 00");
	set_and_get(rig, 0x0600, TONE, "bmBandsPresent=10000012 d0 02 30");
	set(rig, CUR, 0x0600, TONE, "bmBandsPresent=10000002 fe 04", CHANGED);
	get(rig, CUR, 0x0600, TONE, "bmBandsPresent=10000012 fe 02 04");
	KUNIT_EXPECT_EQ(test, board_value(rig, "Tone Equalizer Volume", 1), -2);
	set(rig, CUR, 0x0600, TONE, "bmBandsPresent=00000010 02", SAME);

	set(rig, CUR, 0x0600, TONE, "absent=00000004 02", STALL);
	set(rig, CUR, 0x0600, TONE, "reserved=80000002 02 02", STALL);
	set(rig, CUR, 0x0600, TONE, "too_few=00000012 08", STALL);
	set(rig, CUR, 0x0600, TONE, "too_many=00000002 08 08", STALL);
	set(rig, CUR, 0x0600, TONE, "none=00000000", STALL);
	set(rig, CUR, 0x0600, TONE, "10000012 08 08 too_high=31", STALL);
	get(rig, CUR, 0x0601, TONE, NULL);

	if (is(rig, UAC3_PROTO_UAC1))
		get_range(rig, 0x0600, TONE, "10000012 d0 d0 d0", "10000012 30 30 30",
			  "10000012 02 02 02");
	else
		get_range(rig, 0x0600, TONE, "d0", "30", "02");
}

/* Three channels into two. Audio 1.0 names them from 1; later the number is row by row. */
static void crosspoint_control(struct kunit *test)
{
	struct uac3_rig *rig = start(test, uac3_rig_large_graph);
	bool v1 = is(rig, UAC3_PROTO_UAC1);
	u16 mic_to_left = v1 ? 0x0301 : 0x0104;

	get(rig, CUR, v1 ? 0x0101 : 0x0100, MIX, "0000");
	get(rig, CUR, v1 ? 0x0102 : 0x0101, MIX, "8000");
	get_range(rig, mic_to_left, MIX, "ec00", "0000", "0100");
	set_and_get(rig, mic_to_left, MIX, "fa00");
	KUNIT_EXPECT_EQ(test, board_value(rig, "Mix Crosspoint Volume", 5), -6 * 256);
	get(rig, CUR, mic_to_left + 1, MIX, "0000");
	set_and_get(rig, mic_to_left, MIX, "8000");
	set(rig, CUR, mic_to_left, MIX, "eb00", STALL);
	set(rig, CUR, mic_to_left + 2, MIX, "0000", STALL);
	get(rig, CUR, v1 ? 0x0401 : 0x01ff, MIX, NULL);
	get(rig, CUR, 0x0001, MIX, NULL);
}

static void selector_and_mode(struct kunit *test)
{
	struct uac3_rig *rig = start(test, uac3_rig_large_graph);
	u16 pin = is(rig, UAC3_PROTO_UAC1) ? 0x0000 : 0x0100;
	u16 mode = is(rig, UAC3_PROTO_UAC3) ? 0x0100 : 0x0200;

	get(rig, CUR, pin, PICK, "01");
	set_and_get(rig, pin, PICK, "02");
	set(rig, CUR, pin, PICK, "00", STALL);
	set(rig, CUR, pin, PICK, "03", STALL);
	get(rig, CUR, pin ^ 0x0100, PICK, NULL);

	set_and_get(rig, mode, UPMIX, "02");
	set(rig, CUR, mode, UPMIX, "03", STALL);
	if (is(rig, UAC3_PROTO_UAC1))
		get_range(rig, pin, PICK, "01", "02", "01");
	else
		get(rig, RANGE, pin, PICK, NULL);
}

static void memory_block(struct kunit *test)
{
	struct uac3_rig *rig = start(test, uac3_rig_large_graph);
	u8 code = is(rig, UAC3_PROTO_UAC1) ? V1_MEM : MEM;

	set(rig, code, 3, TONE, "81 82 ff", CHANGED);
	set(rig, code, 4, TONE, "82", SAME);
	get(rig, code, 0, TONE, "00 00 00 81 82 ff");
	get(rig, code, 5, TONE, "ff");
	KUNIT_EXPECT_EQ(test, ask(rig, code, 0, TONE, 4), 4);
	KUNIT_EXPECT_EQ(test, board_value(rig, "Tone Memory", 6), 0xff);
	get(rig, code, 6, TONE, NULL);
	get(rig, code, 0xffff, TONE, NULL);
	set(rig, code, 4, TONE, "01 02 03", STALL);
	get(rig, CUR, 0xff00, TONE, NULL);
	get(rig, code, 0, MASTER, NULL);

	board_sets(rig, "Secret Memory", 2, 0x42);
	get(rig, code, 0, SECRET, "00 42 00 00");
	set(rig, code, 0, SECRET, "01", STALL);
}

static void values_have_their_size_and_sign(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;

	uac3_rig_start(rig, uac3_rig_large_graph, UAC3_PROTO_UAC3);
	get_range(rig, 0x0300, TONE, "d0", "30", "02");
	set_and_get(rig, 0x0300, TONE, "bass=d0");
	KUNIT_EXPECT_EQ(test, board_value(rig, "Tone Bass Volume", UAC3_MASTER), -48);
	set_and_get(rig, 0x0800, TONE, "delay=00064000");
	set(rig, CUR, 0x0800, TONE, "delay=80001000", STALL);
	set_and_get(rig, 0x0200, CHORUS, "balance=9c");
	set(rig, CUR, 0x0200, CHORUS, "balance=9b", STALL);
	set_and_get(rig, 0x0100, ENTITY(22), "width=ff");
	get(rig, CUR, 0x0100, EQUALIZER, "enable=01");
	get(rig, CUR, 0x0200, EQUALIZER, "frequency=000003e8");
	set_and_get(rig, 0x0402, EQUALIZER, "gain=f400");
	get(rig, CUR, 0x0401, EQUALIZER, "gain=0000");
	set_and_get(rig, 0x0200, AMP, "D1=01");
}

/* The second of the three connectors cannot tell, so its bit stays clear (CTS 3.2.43). */
static void insertion_control(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;

	uac3_rig_start(rig, uac3_rig_large_graph, UAC3_PROTO_UAC3);
	get(rig, CUR, 0x0100, LINE, "bSize=01 bmConInserted=05");
	board_sets(rig, "Line Jack Switch", 1, false);
	get(rig, CUR, 0x0100, LINE, "bSize=01 bmConInserted=04");
	get(rig, RANGE, 0x0100, LINE, NULL);
	get(rig, CUR, 0x0100, MIC, NULL);

	uac3_rig_start(rig, "input.mic; connectors=xlr", UAC3_PROTO_UAC3);
	get(rig, CUR, 0x0100, MIC, "bSize=01 bmConInserted=00");
	uac3_rig_choose(rig, UAC3_PROTO_UAC2, UAC3_HIGH_SPEED);
	get(rig, CUR, 0x0200, MIC, NULL);

	uac3_rig_start(rig, "input.mic; connectors=xlr detect\n"
		       "profile=generic; p_chmask=4; p_channel_names=Voice", UAC3_PROTO_UAC2);
	get(rig, CUR, 0x0200, MIC, "bNrChannels=01 bmChannelConfig=00000004 iChannelNames=11");
}

/* CTS 3.2.63 */
static void speakerphone_has_a_mixer_s_latency(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;

	uac3_rig_start(rig, "protocols=badd; profile=speakerphone", UAC3_PROTO_BADD);
	get(rig, CUR, 0x0400, MIX, "00000000");
	get(rig, CUR, 0x0100, MIX, NULL);
	uac3_rig_start(rig, "profile=generic", UAC3_PROTO_BADD);
	get(rig, CUR, 0x0400, MIX, NULL);
}

static void reading_clears_an_alarm_but_not_an_overload(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;

	uac3_rig_start(rig, uac3_rig_large_graph, UAC3_PROTO_UAC3);
	board_sets(rig, "Mic Underflow", UAC3_MASTER, true);
	board_sets(rig, "Mic Overload", UAC3_MASTER, true);
	set(rig, CUR, 0x0300, MIC, "00", STALL);
	get(rig, CUR, 0x0301, MIC, NULL);
	get(rig, CUR, 0x0400, MIC, "overflow=00");
	get(rig, CUR, 0x0300, MIC, "underflow=01");
	get(rig, CUR, 0x0300, MIC, "underflow=00");
	get(rig, CUR, 0x0200, MIC, "overload=01");
	get(rig, CUR, 0x0200, MIC, "overload=01");

	uac3_rig_choose(rig, UAC3_PROTO_UAC2, UAC3_HIGH_SPEED);
	board_sets(rig, "Mic Overflow", UAC3_MASTER, true);
	get(rig, CUR, 0x0600, MIC, "overflow=01");
	get(rig, CUR, 0x0600, MIC, "overflow=00");
}

/* One packet of 1 ms and the board's 500 ns on the way out; a queue of 4 ms on the way in. */
static void latency_control(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;

	uac3_rig_start(rig, uac3_rig_large_graph, UAC3_PROTO_UAC3);
	get(rig, CUR, 0x0500, USB_IN, "000f4434");
	get(rig, CUR, 0x0500, USB_OUT, "003d0900");
	board_sets(rig, "Tone Latency", UAC3_MASTER, 0x12345);
	get(rig, CUR, 0x1000, TONE, "00012345");
	set(rig, CUR, 0x1000, TONE, "00000000", STALL);
}

static void clock_tree(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;

	uac3_rig_start(rig, uac3_rig_large_graph, UAC3_PROTO_UAC3);
	/* Both sources of the streams' selector show the streams' rate. */
	set_and_get(rig, 0x0100, CRYSTAL, "0000ac44");
	get(rig, CUR, 0x0100, WORD_CLOCK, "0000ac44");
	set(rig, CUR, 0x0100, WORD_CLOCK, "0000bb80", STALL);
	set_and_get(rig, 0x0100, CLOCK_SELECTOR, "02");
	board_sets(rig, "Crystal Valid Switch", UAC3_MASTER, false);
	get(rig, CUR, 0x0200, CRYSTAL, "00");

	get(rig, CUR, 0x0100, PLL, "00017700");
	get(rig, RANGE, 0x0100, PLL, "0002 00007d00 00007d00 00000000 00017700 00017700 00000000");
	set_and_get(rig, 0x0100, PLL, "00007d00");
	set(rig, CUR, 0x0100, PLL, "0000bb80", STALL);
	get(rig, CUR, 0x0100, RATIO, "numerator=0002");
	set(rig, CUR, 0x0200, RATIO, "denominator=0002", STALL);
}

/* Apple's hosts cannot switch these units, and want them off. */
static void units_can_start_disabled(struct kunit *test)
{
	static const u32 units[] = { CHORUS, ENTITY(21), SECRET, EQUALIZER };
	struct uac3_rig *rig = test->priv;
	unsigned int i;

	uac3_rig_write(rig, "%s", uac3_rig_large_graph);
	uac3_rig_start(rig, "modulation.chorus; controls=enable start=0\n"
		       "compressor.limit; controls=enable start=0\n"
		       "extension.secret; controls=enable start=0\n"
		       "equalizer.eq; controls=enable start=0", UAC3_PROTO_UAC2);
	for (i = 0; i < ARRAY_SIZE(units); i++)
		get(rig, CUR, 0x0100, units[i], "00");
	get(rig, CUR, 0x0100, ENTITY(19), "by_default=01");
}

static void protocols_share_the_values(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;

	uac3_rig_start(rig, uac3_rig_large_graph, UAC3_PROTO_UAC3);
	set_and_get(rig, 0x0202, MASTER, "f900");
	set_and_get(rig, 0x0100, CRYSTAL, "0000ac44");
	set_and_get(rig, 0x0302, CHORUS, "rate=0200");

	uac3_rig_choose(rig, UAC3_PROTO_UAC1, UAC3_FULL_SPEED);
	get(rig, CUR, 0x0202, MASTER, "f900");
	get(rig, CUR, 0x0100, ENDPOINT(RIG_OUT_EP), "00ac44");
	get(rig, CUR, 0x0300, CHORUS, "rate=0200");
	get(rig, CUR, 0x0100, EQUALIZER, NULL);
	get(rig, V1_STAT, 0, TONE, "bStatusType=00 bOriginator=11");
	KUNIT_EXPECT_EQ(test, ask(rig, V1_STAT, 0, TONE, 0), 0);

	/* BADD has the stream's own unit under its fixed number, and nothing else of the graph. */
	uac3_rig_choose(rig, UAC3_PROTO_BADD, UAC3_HIGH_SPEED);
	get(rig, CUR, 0x0202, ENTITY(2), "f900");
	get(rig, CUR, 0x0202, MASTER, NULL);
	get(rig, CUR, 0x0200, TONE, NULL);
	get(rig, CUR, 0x0201, ENTITY(5), "0000");
}

static void interrupt_enable(struct kunit *test)
{
	struct uac3_rig *rig = start(test, ADAPTER);

	if (!is(rig, UAC3_PROTO_UAC3)) {
		set(rig, INTEN, 0, ENTITY(2), "00", STALL);
		return;
	}
	get(rig, INTEN, 0, ENTITY(2), "01");
	set(rig, INTEN, 0, ENTITY(2), "00", CHANGED);
	set(rig, INTEN, 0, ENTITY(2), "00", SAME);
	set(rig, INTEN, 0, ENTITY(2), "02", STALL);
	set(rig, INTEN, 0, ENTITY(2), "0001", STALL);
	get(rig, INTEN, 0, ENTITY(2), "00");
	get(rig, INTEN, 0, ENTITY(5), "01");
	get(rig, INTEN, 0, ENTITY(0), NULL);
}

static void interrupt_enable_in_every_form(struct kunit *test)
{
	static const struct { u16 value; u32 index; } taken[] = {
		{ 0x0100, MASTER }, { 0x0202, MASTER }, { 0x0104, MIX }, { 0x0100, EQUALIZER },
		/* Memory offsets. */
		{ 0x0005, TONE }, { 0x00ff, MASTER }, { 0x012b, ENTITY(14) },
		{ 0x0001, ENDPOINT(RIG_IN_EP) }, { 0x0000, RIG_OUT_EP }, { 0x0000, OUT_INTERFACE },
	}, refused[] = {
		/* CTS 3.2.38 to 3.2.44 */
		{ 0x0101, EQUALIZER }, { 0x0300, MIC }, { 0x0400, MIC }, { 0x0200, AMP },
		{ 0x0500, MIC }, { 0x0100, LINE }, { 0x0200, MIC },
		/* Neither a control nor an offset. */
		{ 0x0203, MASTER }, { 0x0300, MASTER }, { 0x012c, ENTITY(14) },
		{ 0x0000, ENTITY(99) }, { 0x0000, ENDPOINT(RIG_FEEDBACK_EP) },
	};
	struct uac3_rig *rig = test->priv;
	unsigned int i;

	uac3_rig_write(rig, "%s", uac3_rig_large_graph);
	uac3_rig_start(rig, "converter.src; controls=memory size=300", UAC3_PROTO_UAC3);
	for (i = 0; i < ARRAY_SIZE(taken); i++) {
		get(rig, INTEN, taken[i].value, taken[i].index, "01");
		set(rig, INTEN, taken[i].value, taken[i].index, "00", CHANGED);
		set(rig, INTEN, taken[i].value, taken[i].index, "02", STALL);
		get(rig, INTEN, taken[i].value, taken[i].index, "00");
		set(rig, INTEN, taken[i].value, taken[i].index, "01", CHANGED);
	}
	for (i = 0; i < ARRAY_SIZE(refused); i++) {
		get(rig, INTEN, refused[i].value, refused[i].index, NULL);
		set(rig, INTEN, refused[i].value, refused[i].index, "01", STALL);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(mute_control, uac3_rig_each_protocol),
	KUNIT_CASE_PARAM(volume_control, uac3_rig_each_protocol),
	KUNIT_CASE_PARAM(level_out_of_range_is_clamped, uac3_rig_each_but_badd),
	KUNIT_CASE(uac1_takes_the_nearest_rate),
	KUNIT_CASE_PARAM(volume_per_channel, uac3_rig_each_protocol),
	KUNIT_CASE_PARAM(wrong_length, uac3_rig_each_protocol),
	KUNIT_CASE_PARAM(misaddressed, uac3_rig_each_protocol),
	KUNIT_CASE_PARAM(sampling_frequency, uac3_rig_each_protocol),
	KUNIT_CASE_PARAM(power_domain, uac3_rig_each_protocol),
	KUNIT_CASE_PARAM(sidetone_mixer_is_fixed, uac3_rig_each_protocol),
	KUNIT_CASE_PARAM(jack_control, uac3_rig_each_protocol),
	KUNIT_CASE_PARAM(interrupt_enable, uac3_rig_each_protocol),
	KUNIT_CASE(interrupt_enable_in_every_form),
	KUNIT_CASE(streaming_interface_and_endpoint),
	KUNIT_CASE(pitch_of_an_old_linux_host),
	KUNIT_CASE(endpoint_by_its_number),
	KUNIT_CASE_PARAM(graphic_equalizer, uac3_rig_each_but_badd),
	KUNIT_CASE_PARAM(crosspoint_control, uac3_rig_each_but_badd),
	KUNIT_CASE_PARAM(selector_and_mode, uac3_rig_each_but_badd),
	KUNIT_CASE_PARAM(memory_block, uac3_rig_each_but_badd),
	KUNIT_CASE(values_have_their_size_and_sign),
	KUNIT_CASE(insertion_control),
	KUNIT_CASE(speakerphone_has_a_mixer_s_latency),
	KUNIT_CASE(reading_clears_an_alarm_but_not_an_overload),
	KUNIT_CASE(latency_control),
	KUNIT_CASE(clock_tree),
	KUNIT_CASE(units_can_start_disabled),
	KUNIT_CASE(protocols_share_the_values),
	{}
};

static struct kunit_suite request_suite = {
	.name = "uac3_request",
	.init = uac3_rig_init,
	.exit = uac3_rig_exit,
	.test_cases = cases,
};

kunit_test_suite(request_suite);
