// SPDX-License-Identifier: GPL-2.0-or-later
/* The descriptors of Audio 3.0 that a request fetches. Their IDs are the function's choice. */

#include <linux/string.h>
#include <linux/usb/audio-v3.h>

#include "rig.h"

#define CLUSTER(length, id, channels) \
	"wLength=" length " CS_CLUSTER=26 SUBTYPE_UNDEFINED=00 wDescriptorID=" id "\n" \
	"bNrChannels=" channels "\n"
#define END	"wLength=0003 END_SEGMENT=ff\n"
#define CHANNEL(purpose, relationship) \
	"wLength=0006 CHANNEL_INFORMATION=20 bChPurpose=" purpose "\n" \
	"bChRelationship=" relationship " bChGroupID=00\n" END
#define NAMED(purpose, relationship, name) \
	"wLength=0006 CHANNEL_INFORMATION=20 bChPurpose=" purpose "\n" \
	"bChRelationship=" relationship " bChGroupID=00\n" \
	"wLength=0005 CHANNEL_DESCRIPTION=22 wChDescrStr=" name "\n" END
#define AMBISONIC(number) \
	"wLength=0007 CHANNEL_AMBISONIC=21 ACN=01 bACN=" number " SN3D=02 bChGroupID=00\n" END
#define EXTENDED(length, channels) \
	"wLength=" length " CS_INTERFACE=24 EXTENDED_TERMINAL=04 wDescriptorID=0420\n" \
	"bNrChannels=" channels "\n"
#define BANDWIDTH "wLength=000b CHANNEL_BANDWIDTH=20 dMinFreq=00000014 dMaxFreq=00004e20\n"

#define INPUT	SMALL_GRAPH "input.x; id=0x20; terminal_type=0x201; clock=clk; "
#define JACKS	INPUT "chmask=3\n" \
	"input.x; connectors=rca color=0xff0000 chmask=2 detect,other gender=male,xlr gender=neutral color=0"

static const struct descriptor {
	const char *name;
	const char *script;
	u16 id;
	const char *fields;
} descriptors[] = {
	{ "cluster of the default topology", "", 0x0001,
	  CLUSTER("0019", "0001", "02") CHANNEL("01", "80") CHANNEL("01", "81") },
	{ "cluster of an alternate setting", "p_chmask=3,4", 0x0202,
	  CLUSTER("0010", "0202", "01") CHANNEL("01", "82") },
	{ "cluster of 5.1", INPUT "chmask=0x3f", 0x0020,
	  CLUSTER("003d", "0020", "06") CHANNEL("01", "80") CHANNEL("01", "81") CHANNEL("01", "82")
	  CHANNEL("01", "b8") CHANNEL("01", "8b") CHANNEL("01", "8c") },
	{ "mono voice", INPUT "channels=1; purpose=voice", 0x0020,
	  CLUSTER("0010", "0020", "01") CHANNEL("02", "01") },
	{ "vibrokinetic", INPUT "chmask=8; purpose=vibrokinetic", 0x0020,
	  CLUSTER("0010", "0020", "01") CHANNEL("07", "b8") },
	{ "named, without audio or positions",
	  INPUT "channels=2; purpose=non_audio; channel_name=Data", 0x0020,
	  CLUSTER("0023", "0020", "02") NAMED("ff", "00", "1200") NAMED("ff", "00", "1300") },
	{ "channels with positions share the cluster's name",
	  INPUT "chmask=3; channel_name=Pair", 0x0020,
	  CLUSTER("0023", "0020", "02") NAMED("01", "80", "1100") NAMED("01", "81", "1100") },
	{ "a narrower setting has the names of its positions",
	  "c_chmask=7,6; c_channel_names=L,R,C", 0x0102,
	  CLUSTER("0023", "0102", "02") NAMED("01", "81", "1400") NAMED("01", "82", "1500") },
	{ "ambisonics", INPUT "channels=4; ambisonic_ordering=acn; ambisonic_norm=sn3d", 0x0020,
	  CLUSTER("002f", "0020", "04")
	  AMBISONIC("00") AMBISONIC("01") AMBISONIC("02") AMBISONIC("03") },
	{ "the stream has its source's purpose", SMALL_GRAPH "input.mic; purpose=speech", 0x0201,
	  CLUSTER("0019", "0201", "02") CHANNEL("03", "80") CHANNEL("03", "81") },
	{ "cluster of a mixer", SMALL_GRAPH "mixer.x; id=0x20; source=mic; chmask=0x100", 0x0020,
	  CLUSTER("0010", "0020", "01") CHANNEL("01", "8d") },
	{ "cluster of a mode", SMALL_GRAPH "up_down_mix.x; id=0x20; source=mic; chmask=3,4", 0x1120,
	  CLUSTER("0010", "1120", "01") CHANNEL("01", "82") },

	/* Attributes: neutral 0, male 1, female 2, and 4 if it detects a plug. */
	{ "jack of the default topology", "c_jack_present=1", 0x0303,
	  "wLength=0012 CS_INTERFACE=24 CONNECTORS=0f wDescriptorID=0303 bNrConnectors=01\n"
	  "baConID=01 waClusterDescrID=1003 baConType=02 bmaConAttributes=06 waConDescrStr=0000\n"
	  "daConColor=01000000" },
	{ "connectors", JACKS, 0x0320,
	  "wLength=0028 CS_INTERFACE=24 CONNECTORS=0f wDescriptorID=0320 bNrConnectors=03\n"
	  "baConID=01 waClusterDescrID=1020 baConType=07 bmaConAttributes=06 waConDescrStr=0000\n"
	  "daConColor=00ff0000\n"
	  "baConID=02 waClusterDescrID=1120 baConType=ff bmaConAttributes=01 waConDescrStr=0000\n"
	  "daConColor=01000000\n"
	  "baConID=03 waClusterDescrID=1220 baConType=05 bmaConAttributes=00 waConDescrStr=0000\n"
	  "daConColor=00000000" },
	{ "the later connector types", INPUT "chmask=3; connectors=usb_c,toslink,usb3_micro_b",
	  0x0320,
	  "wLength=0028 CS_INTERFACE=24 CONNECTORS=0f wDescriptorID=0320 bNrConnectors=03\n"
	  "01 1020 baConType=11 02 0000 01000000\n"
	  "02 1120 baConType=14 02 0000 01000000\n"
	  "03 1220 baConType=23 02 0000 01000000" },
	{ "cluster of a connector with one channel", JACKS, 0x1020,
	  CLUSTER("0010", "1020", "01") CHANNEL("01", "81") },
	{ "cluster of a connector with all", JACKS, 0x1120,
	  CLUSTER("0019", "1120", "02") CHANNEL("01", "80") CHANNEL("01", "81") },

	{ "bandwidth and positions",
	  INPUT "channels=2; bandwidth=20:20000; positions=1:2:3,-1:-2:0",
	  0x0420,
	  EXTENDED("0041", "02")
	  BANDWIDTH
	  "wLength=000f CHANNEL_POSITION_XYZ=23 dX=00000001 dY=00000002 dZ=00000003\n" END
	  BANDWIDTH
	  "wLength=000f CHANNEL_POSITION_XYZ=23 dX=ffffffff dY=fffffffe dZ=00000000\n" END },
	{ "magnitude", INPUT "channels=1; response=20:-768,1000:0", 0x0420,
	  EXTENDED("0019", "01")
	  "wLength=000f CHANNEL_MAGNITUDE_RESPONSE=21 dFreq=00000014 wMagnitude=fd00\n"
	  "dFreq=000003e8 wMagnitude=0000\n" END },
	{ "phase and polar positions",
	  INPUT "channels=1; response=20:256:-2; polar_positions=4:5:6",
	  0x0420,
	  EXTENDED("0024", "01")
	  "wLength=000b CHANNEL_MAGNITUDE_PHASE_RESPONSE=22 dFreq=00000014 wMagnitude=0100\n"
	  "wPhase=fffe\n"
	  "wLength=000f CHANNEL_POSITION_POLAR=24 dR=00000004 dTheta=00000005 dPhi=00000006\n"
	  END },
};

NAMED_ROWS(descriptors);

static int fetch(struct uac3_rig *rig, u16 id, u16 length)
{
	return uac3_rig_request(rig, GET_INTERFACE, UAC3_CS_REQ_HIGH_CAPABILITY_DESCRIPTOR, id,
				RIG_CONTROL_INTERFACE, length);
}

static void descriptor_has_these_bytes(struct kunit *test)
{
	const struct descriptor *row = test->param_value;
	struct uac3_rig *rig = test->priv;
	int length;

	uac3_rig_start(rig, row->script, UAC3_PROTO_UAC3);
	length = fetch(rig, row->id, RIG_BUFFER_SIZE);
	uac3_rig_expect_fields(rig, row->name, rig->buf, length, row->fields);

	/* A host reads wLength first. */
	memset(rig->buf, 0, 2);
	KUNIT_EXPECT_EQ(test, fetch(rig, row->id, 2), 2);
	KUNIT_EXPECT_EQ(test, rig->buf[0] | rig->buf[1] << 8, length);
}

/* By bit of bmChannelConfig in Audio 2.0, the code in appendix A.12 of Audio 3.0. */
static void every_position_has_its_relationship(struct kunit *test)
{
	static const u8 codes[] = {
		0x80, 0x81, 0x82, 0xb8, 0x8b, 0x8c, 0x83, 0x84, 0x8d,	/* FL to BC */
		0x87, 0x88, 0x92, 0x93, 0x95, 0x94, 0x9e, 0xa0, 0x9f,	/* SL to TBR */
		0x96, 0x97, 0xb9, 0xba, 0x9a, 0x9b, 0xa5, 0x8e, 0x8f,	/* TFLC to BRC */
	};
	struct uac3_rig *rig = test->priv;
	unsigned int i;

	uac3_rig_start(rig, INPUT "chmask=0x7ffffff", UAC3_PROTO_UAC3);
	KUNIT_ASSERT_EQ(test, fetch(rig, 0x0020, RIG_BUFFER_SIZE), 7 + 27 * 9);
	for (i = 0; i < ARRAY_SIZE(codes); i++)
		KUNIT_EXPECT_EQ_MSG(test, rig->buf[7 + 9 * i + 4], codes[i], "bit %u", i);
}

/* Three inputs, two settings, and the connectors with their three clusters. */
static void no_other_id_is_answered(struct kunit *test)
{
	static const u16 ids[] = {
		0x0001, 0x0004, 0x0020, 0x0101, 0x0201, 0x0320, 0x1020, 0x1120, 0x1220
	};
	struct uac3_rig *rig = test->priv;
	unsigned int id, found = 0;

	uac3_rig_start(rig, JACKS, UAC3_PROTO_UAC3);
	for (id = 0; id <= U16_MAX; id++) {
		if (fetch(rig, id, 2) < 0)
			continue;
		KUNIT_ASSERT_LT(test, found, ARRAY_SIZE(ids));
		KUNIT_ASSERT_EQ(test, id, ids[found]);
		found++;
	}
	KUNIT_EXPECT_EQ(test, found, ARRAY_SIZE(ids));
}

static void string_has_the_standard_one_s_text(struct kunit *test)
{
	static const u8 standard[] = { 6, USB_DT_STRING, 'H', 0, 0xac, 0x20 };
	struct usb_ctrlrequest setup = {
		GET_INTERFACE, UAC3_CS_REQ_STRING, cpu_to_le16(0x1100),
		cpu_to_le16(RIG_CONTROL_INTERFACE), cpu_to_le16(64)
	};
	struct uac3_rig *rig = test->priv;
	struct uac3_request request;

	uac3_rig_start(rig, "", UAC3_PROTO_UAC3);
	KUNIT_ASSERT_EQ(test, uac3_request_decode(&request, rig->view, &rig->usb_ids, &setup), 0);
	KUNIT_EXPECT_EQ(test, request.attribute, UAC3_ATTR_STRING);
	uac3_rig_expect_fields(rig, "whole", rig->buf,
			       uac3_request_get_string(&request, standard, rig->buf),
			       "wLength=000b CS_STRING=23 SUBTYPE_UNDEFINED=00 wStrDescrID=1100\n"
			       "iLangID=00 String=0048 20ac");

	memset(rig->buf, 0xee, 3);
	request.length = 2;
	KUNIT_EXPECT_EQ(test, uac3_request_get_string(&request, standard, rig->buf), 2);
	uac3_rig_expect_fields(rig, "cut short", rig->buf, 3, "wLength=000b untouched=ee");
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(descriptor_has_these_bytes, all_descriptors_gen_params),
	KUNIT_CASE(every_position_has_its_relationship),
	KUNIT_CASE(no_other_id_is_answered),
	KUNIT_CASE(string_has_the_standard_one_s_text),
	{}
};

static struct kunit_suite high_capability_suite = {
	.name = "uac3_high_capability",
	.init = uac3_rig_init,
	.exit = uac3_rig_exit,
	.test_cases = cases,
};

kunit_test_suite(high_capability_suite);
