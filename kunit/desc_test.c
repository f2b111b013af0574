// SPDX-License-Identifier: GPL-2.0-or-later
/* The whole descriptors of the default topology, against the layouts in the specifications. */

#include <linux/string.h>

#include "rig.h"

/* Strings: 10 is the function's name, and then come those of the clocks and the sidetone. */
#define ASSOCIATION(count, subclass, protocol) \
	"bLength=08 INTERFACE_ASSOCIATION=0b bFirstInterface=02 bInterfaceCount=" count "\n" \
	"AUDIO=01 bFunctionSubClass=" subclass " bFunctionProtocol=" protocol " iFunction=10\n"
#define INTERFACE(number, setting, endpoints, subclass, protocol) \
	"bLength=09 INTERFACE=04 bInterfaceNumber=" number " bAlternateSetting=" setting "\n" \
	"bNumEndpoints=" endpoints " AUDIO=01 bInterfaceSubClass=" subclass "\n" \
	"bInterfaceProtocol=" protocol " iInterface=10\n"
#define CONTROL(endpoints, protocol) INTERFACE("02", "00", endpoints, "01", protocol)
#define STREAMING(number, setting, endpoints, protocol) \
	INTERFACE(number, setting, endpoints, "02", protocol)

/* bmAttributes: 03 is interrupt; 05, 09 and 0d are asynchronous, adaptive and synchronous. */
#define ENDPOINT_FIELDS(address, attributes, size, interval) \
	"ENDPOINT=05 bEndpointAddress=" address " bmAttributes=" attributes "\n" \
	"wMaxPacketSize=" size " bInterval=" interval "\n"
#define ENDPOINT(address, attributes, size, interval) \
	"bLength=07 " ENDPOINT_FIELDS(address, attributes, size, interval)
#define V1_ENDPOINT(address, attributes, size, interval, refresh, sync) \
	"bLength=09 " ENDPOINT_FIELDS(address, attributes, size, interval) \
	"bRefresh=" refresh " bSynchAddress=" sync "\n"
#define COMPANION(bytes) \
	"bLength=06 SS_ENDPOINT_COMPANION=30 bMaxBurst=00 bmAttributes=00\n" \
	"wBytesPerInterval=" bytes "\n"

#define V1_FORMAT(terminal, channels) \
	"bLength=07 CS_INTERFACE=24 AS_GENERAL=01 bTerminalLink=" terminal " bDelay=01 PCM=0001\n" \
	"bLength=0b CS_INTERFACE=24 FORMAT_TYPE=02 FORMAT_TYPE_I=01 bNrChannels=" channels "\n" \
	"bSubframeSize=02 bBitResolution=10 bSamFreqType=01 tSamFreq=00bb80\n"
/* Bit 0 is the sampling frequency control. */
#define V1_GENERAL \
	"bLength=07 CS_ENDPOINT=25 EP_GENERAL=01 bmAttributes=01\n" \
	"bLockDelayUnits=00 wLockDelay=0000\n"

/* The active and the valid alternate settings can be read. */
#define V2_FORMAT(terminal, channels, positions, size, bits) \
	"bLength=10 CS_INTERFACE=24 AS_GENERAL=01 bTerminalLink=" terminal " bmControls=05\n" \
	"FORMAT_TYPE_I=01 bmFormats=00000001 bNrChannels=" channels "\n" \
	"bmChannelConfig=" positions " iChannelNames=00\n" \
	"bLength=06 CS_INTERFACE=24 FORMAT_TYPE=02 FORMAT_TYPE_I=01\n" \
	"bSubslotSize=" size " bBitResolution=" bits "\n"
#define V2_GENERAL \
	"bLength=08 CS_ENDPOINT=25 EP_GENERAL=01 bmAttributes=00 bmControls=00\n" \
	"bLockDelayUnits=00 wLockDelay=0000\n"

/* So can the data format. The IDs of clusters are the function's choice. */
#define V3_FORMAT(terminal, cluster) \
	"bLength=17 CS_INTERFACE=24 AS_GENERAL=01 bTerminalLink=" terminal "\n" \
	"bmControls=00000015 wClusterDescrID=" cluster " bmFormats=0000000000000001\n" \
	"bSubslotSize=02 bBitResolution=10 bmAuxProtocols=0000 bControlSize=00\n"
/* Overrun and underrun can be read. Only an adaptive endpoint declares its pitch. */
#define V3_GENERAL \
	"bLength=0a CS_ENDPOINT=25 EP_GENERAL=01 bmControls=00000014\n" \
	"bLockDelayUnits=00 wLockDelay=0000\n"

/* An asynchronous packet at 48 kHz has room for 49 frames: c4 bytes in stereo, 62 in mono. */
static const char adapter_v1[] =
	ASSOCIATION("03", "01", "00")
	CONTROL("01", "00")
	"bLength=0a CS_INTERFACE=24 HEADER=01 bcdADC=0100 wTotalLength=005d bInCollection=02\n"
	"baInterfaceNr=03 baInterfaceNr=04\n"
	"bLength=0c CS_INTERFACE=24 INPUT_TERMINAL=02 bTerminalID=01 USB_STREAMING=0101\n"
	"bAssocTerminal=00 bNrChannels=02 wChannelConfig=0003 iChannelNames=00 iTerminal=00\n"
	"bLength=0c CS_INTERFACE=24 INPUT_TERMINAL=02 bTerminalID=04 HEADSET=0402\n"
	"bAssocTerminal=03 bNrChannels=01 wChannelConfig=0001 iChannelNames=00 iTerminal=00\n"
	"bLength=09 CS_INTERFACE=24 FEATURE_UNIT=06 bUnitID=07 bSourceID=04 bControlSize=01\n"
	"bmaControls0=03 bmaControls1=00 iFeature=13\n"
	"bLength=0d CS_INTERFACE=24 MIXER_UNIT=04 bUnitID=08 bNrInPins=02 baSourceID=01\n"
	"baSourceID=07 bNrChannels=02 wChannelConfig=0003 iChannelNames=00 bmControls=00 iMixer=00\n"
	"bLength=0a CS_INTERFACE=24 FEATURE_UNIT=06 bUnitID=02 bSourceID=08 bControlSize=01\n"
	"bmaControls0=03 bmaControls1=00 bmaControls2=00 iFeature=00\n"
	"bLength=09 CS_INTERFACE=24 OUTPUT_TERMINAL=03 bTerminalID=03 HEADSET=0402\n"
	"bAssocTerminal=04 bSourceID=02 iTerminal=00\n"
	"bLength=09 CS_INTERFACE=24 FEATURE_UNIT=06 bUnitID=05 bSourceID=04 bControlSize=01\n"
	"bmaControls0=03 bmaControls1=00 iFeature=00\n"
	"bLength=09 CS_INTERFACE=24 OUTPUT_TERMINAL=03 bTerminalID=06 USB_STREAMING=0101\n"
	"bAssocTerminal=00 bSourceID=05 iTerminal=00\n"
	V1_ENDPOINT("84", "03", "0002", "04", "00", "00")
	STREAMING("03", "00", "00", "00")
	STREAMING("03", "01", "02", "00")
	V1_FORMAT("01", "02")
	V1_ENDPOINT("01", "05", "00c4", "01", "00", "83")
	V1_GENERAL
	V1_ENDPOINT("83", "11", "0003", "01", "01", "00")
	STREAMING("04", "00", "00", "00")
	STREAMING("04", "01", "01", "00")
	V1_FORMAT("06", "01")
	V1_ENDPOINT("82", "05", "0062", "01", "00", "00")
	V1_GENERAL;

/* A clock is internal and fixed, and has its frequency to write and its validity to read. */
static const char adapter_v2[] =
	ASSOCIATION("03", "00", "20")
	CONTROL("01", "20")
	"bLength=09 CS_INTERFACE=24 HEADER=01 bcdADC=0200 HEADSET=04 wTotalLength=0091 bmControls=01\n"
	"bLength=08 CS_INTERFACE=24 CLOCK_SOURCE=0a bClockID=09 bmAttributes=01 bmControls=07\n"
	"bAssocTerminal=00 iClockSource=11\n"
	"bLength=11 CS_INTERFACE=24 INPUT_TERMINAL=02 bTerminalID=01 USB_STREAMING=0101\n"
	"bAssocTerminal=00 bCSourceID=09 bNrChannels=02 bmChannelConfig=00000003 iChannelNames=00\n"
	"bmControls=0000 iTerminal=00\n"
	"bLength=08 CS_INTERFACE=24 CLOCK_SOURCE=0a bClockID=0c bmAttributes=01 bmControls=07\n"
	"bAssocTerminal=00 iClockSource=12\n"
	"bLength=11 CS_INTERFACE=24 INPUT_TERMINAL=02 bTerminalID=04 HEADSET=0402\n"
	"bAssocTerminal=03 bCSourceID=0c bNrChannels=01 bmChannelConfig=00000001 iChannelNames=00\n"
	"bmControls=0004 iTerminal=00\n"
	"bLength=0e CS_INTERFACE=24 FEATURE_UNIT=06 bUnitID=07 bSourceID=04\n"
	"bmaControls0=0000000f bmaControls1=00000000 iFeature=13\n"
	"bLength=10 CS_INTERFACE=24 MIXER_UNIT=04 bUnitID=08 bNrInPins=02 baSourceID=01\n"
	"baSourceID=07 bNrChannels=02 bmChannelConfig=00000003 iChannelNames=00\n"
	"bmMixerControls=00 bmControls=00 iMixer=00\n"
	"bLength=12 CS_INTERFACE=24 FEATURE_UNIT=06 bUnitID=02 bSourceID=08\n"
	"bmaControls0=0000000f bmaControls1=00000000 bmaControls2=00000000 iFeature=00\n"
	"bLength=0c CS_INTERFACE=24 OUTPUT_TERMINAL=03 bTerminalID=03 HEADSET=0402\n"
	"bAssocTerminal=04 bSourceID=02 bCSourceID=09 bmControls=0004 iTerminal=00\n"
	"bLength=0e CS_INTERFACE=24 FEATURE_UNIT=06 bUnitID=05 bSourceID=04\n"
	"bmaControls0=0000000f bmaControls1=00000000 iFeature=00\n"
	"bLength=0c CS_INTERFACE=24 OUTPUT_TERMINAL=03 bTerminalID=06 USB_STREAMING=0101\n"
	"bAssocTerminal=00 bSourceID=05 bCSourceID=0c bmControls=0000 iTerminal=00\n"
	ENDPOINT("84", "03", "0006", "06")
	STREAMING("03", "00", "00", "20")
	STREAMING("03", "01", "02", "20")
	V2_FORMAT("01", "02", "00000003", "02", "10")
	ENDPOINT("01", "05", "00c4", "04")
	V2_GENERAL
	ENDPOINT("83", "11", "0004", "04")
	STREAMING("04", "00", "00", "20")
	STREAMING("04", "01", "01", "20")
	V2_FORMAT("06", "01", "00000001", "02", "10")
	ENDPOINT("82", "05", "0062", "04")
	V2_GENERAL;

/* No class-specific descriptors, and the packet sizes that the profile prescribes. */
static const char adapter_badd[] =
	ASSOCIATION("03", "25", "30")
	CONTROL("01", "30")
	ENDPOINT("84", "03", "0006", "06")
	STREAMING("03", "00", "00", "30")
	STREAMING("03", "01", "02", "30")
	ENDPOINT("01", "05", "00c4", "04")
	ENDPOINT("83", "11", "0004", "04")
	STREAMING("03", "02", "02", "30")
	ENDPOINT("01", "05", "0126", "04")
	ENDPOINT("83", "11", "0004", "04")
	STREAMING("04", "00", "00", "30")
	STREAMING("04", "01", "01", "30")
	ENDPOINT("82", "05", "0062", "04")
	STREAMING("04", "02", "01", "30")
	ENDPOINT("82", "05", "0093", "04");

static const char synchronous_speaker_badd[] =
	ASSOCIATION("02", "22", "30")
	CONTROL("01", "30")
	ENDPOINT("84", "03", "0006", "04")
	STREAMING("03", "00", "00", "30")
	STREAMING("03", "01", "01", "30")
	ENDPOINT("01", "0d", "00c0", "01")
	STREAMING("03", "02", "01", "30")
	ENDPOINT("01", "0d", "0120", "01");

static const char adapter_v3[] =
	ASSOCIATION("03", "01", "30")
	CONTROL("01", "30")
	"bLength=0a CS_INTERFACE=24 HEADER=01 HEADSET_ADAPTER=0f wTotalLength=00cb\n"
	"bmControls=00000001\n"
	"bLength=0c CS_INTERFACE=24 CLOCK_SOURCE=0b bClockID=09 bmAttributes=01\n"
	"bmControls=00000007 bReferenceTerminal=00 wClockSourceStr=1100\n"
	"bLength=14 CS_INTERFACE=24 INPUT_TERMINAL=02 bTerminalID=01 USB_STREAMING=0101\n"
	"bAssocTerminal=00 bCSourceID=09 bmControls=00000000 wClusterDescrID=0001\n"
	"wExTerminalDescrID=0000 wConnectorsDescrID=0000 wTerminalDescrStr=0000\n"
	"bLength=0c CS_INTERFACE=24 CLOCK_SOURCE=0b bClockID=0c bmAttributes=01\n"
	"bmControls=00000007 bReferenceTerminal=00 wClockSourceStr=1200\n"
	"bLength=14 CS_INTERFACE=24 INPUT_TERMINAL=02 bTerminalID=04 HEADSET=0402\n"
	"bAssocTerminal=03 bCSourceID=0c bmControls=00000001 wClusterDescrID=0004\n"
	"wExTerminalDescrID=0000 wConnectorsDescrID=0304 wTerminalDescrStr=0000\n"
	"bLength=0f CS_INTERFACE=24 FEATURE_UNIT=07 bUnitID=07 bSourceID=04\n"
	"bmaControls0=0000000f bmaControls1=00000000 wFeatureDescrStr=1300\n"
	"bLength=10 CS_INTERFACE=24 MIXER_UNIT=05 bUnitID=08 bNrInPins=02 baSourceID=01\n"
	"baSourceID=07 wClusterDescrID=0008 bmMixerControls=00 bmControls=00000000\n"
	"wMixerDescrStr=0000\n"
	"bLength=13 CS_INTERFACE=24 FEATURE_UNIT=07 bUnitID=02 bSourceID=08\n"
	"bmaControls0=0000000f bmaControls1=00000000 bmaControls2=00000000 wFeatureDescrStr=0000\n"
	"bLength=13 CS_INTERFACE=24 OUTPUT_TERMINAL=03 bTerminalID=03 HEADSET=0402\n"
	"bAssocTerminal=04 bSourceID=02 bCSourceID=09 bmControls=00000001\n"
	"wExTerminalDescrID=0000 wConnectorsDescrID=0303 wTerminalDescrStr=0000\n"
	"bLength=0d CS_INTERFACE=24 POWER_DOMAIN=10 bPowerDomainID=0a waRecoveryTime1=0028\n"
	"waRecoveryTime2=0028 bNrEntities=02 baEntityID=01 baEntityID=03 wPDomainDescrStr=0000\n"
	"bLength=0f CS_INTERFACE=24 FEATURE_UNIT=07 bUnitID=05 bSourceID=04\n"
	"bmaControls0=0000000f bmaControls1=00000000 wFeatureDescrStr=0000\n"
	"bLength=13 CS_INTERFACE=24 OUTPUT_TERMINAL=03 bTerminalID=06 USB_STREAMING=0101\n"
	"bAssocTerminal=00 bSourceID=05 bCSourceID=0c bmControls=00000000\n"
	"wExTerminalDescrID=0000 wConnectorsDescrID=0000 wTerminalDescrStr=0000\n"
	"bLength=0d CS_INTERFACE=24 POWER_DOMAIN=10 bPowerDomainID=0b waRecoveryTime1=0028\n"
	"waRecoveryTime2=0028 bNrEntities=02 baEntityID=04 baEntityID=06 wPDomainDescrStr=0000\n"
	ENDPOINT("84", "03", "0006", "06")
	STREAMING("03", "00", "00", "30")
	STREAMING("03", "01", "02", "30")
	V3_FORMAT("01", "0101")
	ENDPOINT("01", "05", "00c4", "04")
	V3_GENERAL
	ENDPOINT("83", "11", "0004", "04")
	STREAMING("04", "00", "00", "30")
	STREAMING("04", "01", "01", "30")
	V3_FORMAT("06", "0201")
	ENDPOINT("82", "05", "0062", "04")
	V3_GENERAL;

/* Single bytes are PCM8, and each setting lists its rates in ascending order. */
static const char microphone_v1[] =
	ASSOCIATION("02", "01", "00")
	CONTROL("00", "00")
	"bLength=09 CS_INTERFACE=24 HEADER=01 bcdADC=0100 wTotalLength=001e bInCollection=01\n"
	"baInterfaceNr=03\n"
	"bLength=0c CS_INTERFACE=24 INPUT_TERMINAL=02 bTerminalID=04 MICROPHONE=0201\n"
	"bAssocTerminal=00 bNrChannels=01 wChannelConfig=0000 iChannelNames=00 iTerminal=00\n"
	"bLength=09 CS_INTERFACE=24 OUTPUT_TERMINAL=03 bTerminalID=06 USB_STREAMING=0101\n"
	"bAssocTerminal=00 bSourceID=04 iTerminal=00\n"
	STREAMING("03", "00", "00", "00")
	STREAMING("03", "01", "01", "00")
	"bLength=07 CS_INTERFACE=24 AS_GENERAL=01 bTerminalLink=06 bDelay=01 PCM8=0002\n"
	"bLength=0e CS_INTERFACE=24 FORMAT_TYPE=02 FORMAT_TYPE_I=01 bNrChannels=01\n"
	"bSubframeSize=01 bBitResolution=08 bSamFreqType=02 tSamFreq=001f40 tSamFreq=003e80\n"
	V1_ENDPOINT("82", "05", "0011", "01", "00", "00")
	V1_GENERAL;

/* The companion comes straight after its endpoint, before the class-specific one. */
static const char super_speed_microphone_v3[] =
	ASSOCIATION("02", "01", "30")
	CONTROL("01", "30")
	"bLength=0a CS_INTERFACE=24 HEADER=01 MICROPHONE=03 wTotalLength=005d bmControls=00000001\n"
	"bLength=0c CS_INTERFACE=24 CLOCK_SOURCE=0b bClockID=09 bmAttributes=01\n"
	"bmControls=00000007 bReferenceTerminal=00 wClockSourceStr=1100\n"
	"bLength=14 CS_INTERFACE=24 INPUT_TERMINAL=02 bTerminalID=04 MICROPHONE=0201\n"
	"bAssocTerminal=00 bCSourceID=09 bmControls=00000000 wClusterDescrID=0004\n"
	"wExTerminalDescrID=0000 wConnectorsDescrID=0000 wTerminalDescrStr=0000\n"
	"bLength=13 CS_INTERFACE=24 FEATURE_UNIT=07 bUnitID=05 bSourceID=04\n"
	"bmaControls0=00000003 bmaControls1=0000000c bmaControls2=0000000c wFeatureDescrStr=0000\n"
	"bLength=13 CS_INTERFACE=24 OUTPUT_TERMINAL=03 bTerminalID=06 USB_STREAMING=0101\n"
	"bAssocTerminal=00 bSourceID=05 bCSourceID=09 bmControls=00000000\n"
	"wExTerminalDescrID=0000 wConnectorsDescrID=0000 wTerminalDescrStr=0000\n"
	"bLength=0d CS_INTERFACE=24 POWER_DOMAIN=10 bPowerDomainID=0b waRecoveryTime1=0028\n"
	"waRecoveryTime2=0028 bNrEntities=02 baEntityID=04 baEntityID=06 wPDomainDescrStr=0000\n"
	ENDPOINT("84", "03", "0006", "06")
	COMPANION("0006")
	STREAMING("03", "00", "00", "30")
	STREAMING("03", "01", "01", "30")
	V3_FORMAT("06", "0201")
	ENDPOINT("82", "05", "00c4", "04")
	COMPANION("00c4")
	V3_GENERAL;

static const char super_speed_headphone_badd[] =
	ASSOCIATION("02", "21", "30")
	CONTROL("01", "30")
	ENDPOINT("84", "03", "0006", "06") COMPANION("0006")
	STREAMING("03", "00", "00", "30")
	STREAMING("03", "01", "02", "30")
	ENDPOINT("01", "05", "00c4", "04") COMPANION("00c4")
	ENDPOINT("83", "11", "0008", "04") COMPANION("0008")
	STREAMING("03", "02", "02", "30")
	ENDPOINT("01", "05", "0126", "04") COMPANION("0126")
	ENDPOINT("83", "11", "0008", "04") COMPANION("0008");

/*
 * 25 frames of 24 channels in each microframe. In 2 bytes that is 2 transactions
 * of 600 (0x258), and in 4 bytes 3 of 800 (0x320); bits 12 and 11 count the extra ones.
 */
static const char high_bandwidth_v2[] =
	ASSOCIATION("02", "00", "20")
	CONTROL("00", "20")
	"bLength=09 CS_INTERFACE=24 HEADER=01 bcdADC=0200 IO_BOX=08 wTotalLength=002e bmControls=01\n"
	"bLength=08 CS_INTERFACE=24 CLOCK_SOURCE=0a bClockID=09 bmAttributes=03 bmControls=07\n"
	"bAssocTerminal=00 iClockSource=11\n"
	"bLength=11 CS_INTERFACE=24 INPUT_TERMINAL=02 bTerminalID=01 USB_STREAMING=0101\n"
	"bAssocTerminal=00 bCSourceID=09 bNrChannels=18 bmChannelConfig=00000000 iChannelNames=00\n"
	"bmControls=0000 iTerminal=00\n"
	"bLength=0c CS_INTERFACE=24 OUTPUT_TERMINAL=03 bTerminalID=03 SPEAKER=0301\n"
	"bAssocTerminal=00 bSourceID=01 bCSourceID=09 bmControls=0000 iTerminal=00\n"
	STREAMING("03", "00", "00", "20")
	STREAMING("03", "01", "01", "20")
	V2_FORMAT("01", "18", "00000000", "02", "10")
	ENDPOINT("01", "09", "0a58", "01")
	V2_GENERAL
	STREAMING("03", "02", "01", "20")
	V2_FORMAT("01", "18", "00000000", "04", "20")
	ENDPOINT("01", "09", "1320", "01")
	V2_GENERAL;

#define ADAPTER	ALL_PROTOCOLS "profile=headset_adapter"

static const struct function {
	const char *name;
	enum uac3_protocol protocol;
	enum uac3_speed speed;
	const char *fields;
	const char *script;
} functions[] = {
	{ "uac1 headset adapter", UAC3_PROTO_UAC1, UAC3_FULL_SPEED, adapter_v1, ADAPTER },
	{ "uac2 headset adapter", UAC3_PROTO_UAC2, UAC3_HIGH_SPEED, adapter_v2, ADAPTER },
	{ "badd headset adapter", UAC3_PROTO_BADD, UAC3_HIGH_SPEED, adapter_badd, ADAPTER },
	{ "uac3 headset adapter", UAC3_PROTO_UAC3, UAC3_HIGH_SPEED, adapter_v3, ADAPTER },
	{ "badd beside a topology in entities/", UAC3_PROTO_BADD, UAC3_HIGH_SPEED, adapter_badd,
	  uac3_rig_large_graph },
	{ "badd synchronous speaker", UAC3_PROTO_BADD, UAC3_FULL_SPEED, synchronous_speaker_badd,
	  "protocols=badd; profile=speaker; c_sync=adaptive; interrupt_present=1" },
	{ "uac1 bare microphone", UAC3_PROTO_UAC1, UAC3_FULL_SPEED, microphone_v1,
	  "protocols=uac1; profile=microphone; p_channels=1; p_ssize=1; p_srate=16000,8000\n"
	  "p_mute_present=0; p_volume_present=0" },
	{ "uac3 SuperSpeed microphone", UAC3_PROTO_UAC3, UAC3_SUPER_SPEED,
	  super_speed_microphone_v3, "protocols=uac3; profile=microphone; p_volume_per_channel=1" },
	{ "badd SuperSpeed headphone", UAC3_PROTO_BADD, UAC3_SUPER_SPEED,
	  super_speed_headphone_badd,
	  "protocols=badd; profile=headphone; fb_ss_bytes=8; interrupt_present=1" },
	{ "uac2 high bandwidth", UAC3_PROTO_UAC2, UAC3_HIGH_SPEED, high_bandwidth_v2,
	  "protocols=uac2; p_chmask=0; c_channels=24; c_ssize=2,4; c_srate=96000,192000\n"
	  "c_sync=adaptive; c_mute_present=0; c_volume_present=0" },
};

NAMED_ROWS(functions);

static void function_has_these_bytes(struct kunit *test)
{
	const struct function *row = test->param_value;
	struct uac3_rig *rig = test->priv;

	uac3_rig_write(rig, "%s", row->script);
	uac3_rig_build(rig);
	uac3_rig_choose(rig, row->protocol, row->speed);
	uac3_rig_expect_fields(rig, row->name, rig->buf, uac3_rig_descriptors(rig), row->fields);
}

/* Returns the first descriptor of that type and subtype. */
static const u8 *find_descriptor(struct uac3_rig *rig, u8 type, u8 subtype)
{
	const u8 *desc = rig->buf, *end = desc + uac3_rig_descriptors(rig);

	while (desc < end && (desc[1] != type || desc[2] != subtype))
		desc += desc[0];
	KUNIT_ASSERT_TRUE(rig->test, desc < end);
	return desc;
}

static void expect_descriptor(struct uac3_rig *rig, u8 type, u8 subtype, const char *fields)
{
	const u8 *desc = find_descriptor(rig, type, subtype);

	uac3_rig_expect_fields(rig, "descriptor", desc, desc[0], fields);
}

static void adaptive_endpoint_declares_pitch(struct kunit *test)
{
	uac3_rig_start(test->priv, "c_sync=adaptive", UAC3_PROTO_UAC3);
	expect_descriptor(test->priv, USB_DT_CS_ENDPOINT, 0x01,
			  "0a 25 01 bmControls=00000017 00 0000");
}

/* A Linux host would report its jack as empty. */
static void terminal_that_detects_nothing_declares_nothing(struct kunit *test)
{
	uac3_rig_start(test->priv, SMALL_GRAPH "input.mic; connectors=xlr", UAC3_PROTO_UAC3);
	expect_descriptor(test->priv, USB_DT_CS_INTERFACE, 0x02,
			  "14 24 02 04 0201 00 09 bmControls=00000000 0004 0000\n"
			  "wConnectorsDescrID=0304 0000");
}

/* 17 + 4 * channels (CTS 3.2.17), as far as a descriptor can be that long. */
static void effect_unit_has_the_tested_length(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;

	uac3_rig_start(rig, SMALL_GRAPH "input.x; id=7; terminal_type=0x201; clock=clk\n"
		       "input.x; channels=1\n"
		       "compressor.y; id=8; source=x; name=Y", UAC3_PROTO_UAC3);
	expect_descriptor(rig, USB_DT_CS_INTERFACE, 0x08,
			  "bLength=15 24 08 08 0004 07 00000003 00000000 00000000 name=1100");
	uac3_rig_start(rig, "input.x; channels=59", UAC3_PROTO_UAC3);
	KUNIT_EXPECT_EQ(test, find_descriptor(rig, USB_DT_CS_INTERFACE, 0x08)[0], 17 + 4 * 59);
	uac3_rig_start(rig, "input.x; channels=60", UAC3_PROTO_UAC3);
	KUNIT_EXPECT_EQ(test, find_descriptor(rig, USB_DT_CS_INTERFACE, 0x08)[0], 13 + 4 * 60);
}

/* Every length is patched in afterwards, and none may land past the end. */
static void short_buffer_is_not_overrun(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;
	int size, length;

	uac3_rig_write(rig, ADAPTER);
	uac3_rig_build(rig);
	uac3_rig_choose(rig, uac3_rig_protocol(test), UAC3_SUPER_SPEED);
	length = uac3_rig_descriptors(rig);
	for (size = 0; size < length; size++) {
		memset(rig->buf, 0xee, length);
		KUNIT_ASSERT_EQ(test, uac3_desc_build(rig->view, &rig->usb_ids, rig->buf, size),
				length);
		KUNIT_ASSERT_NULL(test, memchr_inv(rig->buf + size, 0xee, length - size));
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(function_has_these_bytes, all_functions_gen_params),
	KUNIT_CASE(adaptive_endpoint_declares_pitch),
	KUNIT_CASE(terminal_that_detects_nothing_declares_nothing),
	KUNIT_CASE(effect_unit_has_the_tested_length),
	KUNIT_CASE_PARAM(short_buffer_is_not_overrun, uac3_rig_each_protocol),
	{}
};

static struct kunit_suite desc_suite = {
	.name = "uac3_desc",
	.init = uac3_rig_init,
	.exit = uac3_rig_exit,
	.test_cases = cases,
};

kunit_test_suite(desc_suite);
