// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The descriptor of each kind of entity, against the layouts in the specifications.
 * In Audio 1.0 a control has one bit. Later it has two: 01 to read, 11 to write too.
 */

#include <linux/usb/audio.h>

#include "rig.h"

#define ID	0x20

/* Each row adds one entity, which gets the ID 20 and the string 11. NULL means left out. */
static const struct entity {
	const char *name;
	const char *folder;
	const char *attributes;
	const char *v1, *v2, *v3;
} entities[] = {
	{ "input terminal", "input.x",
	  "terminal_type=0x402; partner=speaker; clock=spare; chmask=0x603; channel_name=Pair; bandwidth=20:20000; connectors=rca detect; controls=overload,underflow,overflow",
	  "bLength=0c CS_INTERFACE=24 INPUT_TERMINAL=02 bTerminalID=20 wTerminalType=0402\n"
	  "bAssocTerminal=03 bNrChannels=04 wChannelConfig=0603 iChannelNames=12 iTerminal=11",
	  /* Copy protect, connector, overload, cluster, underflow, overflow */
	  "bLength=11 CS_INTERFACE=24 INPUT_TERMINAL=02 bTerminalID=20 wTerminalType=0402\n"
	  "bAssocTerminal=03 bCSourceID=0a bNrChannels=04 bmChannelConfig=00000603\n"
	  "iChannelNames=12 bmControls=0514 iTerminal=11",
	  /* Insertion, overload, underflow, overflow */
	  "bLength=14 CS_INTERFACE=24 INPUT_TERMINAL=02 bTerminalID=20 wTerminalType=0402\n"
	  "bAssocTerminal=03 bCSourceID=0a bmControls=00000055 wClusterDescrID=0020\n"
	  "wExTerminalDescrID=0420 wConnectorsDescrID=0320 wTerminalDescrStr=1100" },
	{ "input with positions that uac1 lacks", "input.x",
	  "terminal_type=0x201; clock=clk; chmask=0x1001",
	  "bLength=0c CS_INTERFACE=24 INPUT_TERMINAL=02 bTerminalID=20 wTerminalType=0201\n"
	  "bAssocTerminal=00 bNrChannels=02 wChannelConfig=0000 iChannelNames=00 iTerminal=11",
	  "bLength=11 CS_INTERFACE=24 INPUT_TERMINAL=02 bTerminalID=20 wTerminalType=0201\n"
	  "bAssocTerminal=00 bCSourceID=09 bNrChannels=02 bmChannelConfig=00001001\n"
	  "iChannelNames=00 bmControls=0000 iTerminal=11",
	  "bLength=14 CS_INTERFACE=24 INPUT_TERMINAL=02 bTerminalID=20 wTerminalType=0201\n"
	  "bAssocTerminal=00 bCSourceID=09 bmControls=00000000 wClusterDescrID=0020\n"
	  "wExTerminalDescrID=0000 wConnectorsDescrID=0000 wTerminalDescrStr=1100" },
	{ "output terminal", "output.x",
	  "terminal_type=0x302; source=mono; clock=spare; connectors=3.5mm detect; controls=overload,underflow,overflow",
	  "bLength=09 CS_INTERFACE=24 OUTPUT_TERMINAL=03 bTerminalID=20 wTerminalType=0302\n"
	  "bAssocTerminal=00 bSourceID=07 iTerminal=11",
	  /* Copy protect, connector, overload, underflow, overflow */
	  "bLength=0c CS_INTERFACE=24 OUTPUT_TERMINAL=03 bTerminalID=20 wTerminalType=0302\n"
	  "bAssocTerminal=00 bSourceID=07 bCSourceID=0a bmControls=0154 iTerminal=11",
	  "bLength=13 CS_INTERFACE=24 OUTPUT_TERMINAL=03 bTerminalID=20 wTerminalType=0302\n"
	  "bAssocTerminal=00 bSourceID=07 bCSourceID=0a bmControls=00000055\n"
	  "wExTerminalDescrID=0000 wConnectorsDescrID=0320 wTerminalDescrStr=1100" },
	{ "mixer of 5 channels into 2", "mixer.x",
	  "source=usb_in,mic,mono; controls=crosspoints,underflow,overflow",
	  "bLength=0f CS_INTERFACE=24 MIXER_UNIT=04 bUnitID=20 bNrInPins=03 baSourceID=01 04 07\n"
	  "bNrChannels=02 wChannelConfig=0003 iChannelNames=00 bmControls=ff c0 iMixer=11",
	  /* Cluster, underflow, overflow */
	  "bLength=12 CS_INTERFACE=24 MIXER_UNIT=04 bUnitID=20 bNrInPins=03 baSourceID=01 04 07\n"
	  "bNrChannels=02 bmChannelConfig=00000003 iChannelNames=00 bmMixerControls=ff c0\n"
	  "bmControls=14 iMixer=11",
	  "bLength=12 CS_INTERFACE=24 MIXER_UNIT=05 bUnitID=20 bNrInPins=03 baSourceID=01 04 07\n"
	  "wClusterDescrID=0020 bmMixerControls=ff c0 bmControls=00000005 wMixerDescrStr=1100" },
	{ "selector", "selector.x", "source=mic,usb_in",
	  "bLength=08 CS_INTERFACE=24 SELECTOR_UNIT=05 bUnitID=20 bNrInPins=02 baSourceID=04 01\n"
	  "iSelector=11",
	  "bLength=09 CS_INTERFACE=24 SELECTOR_UNIT=05 bUnitID=20 bNrInPins=02 baSourceID=04 01\n"
	  "bmControls=03 iSelector=11",
	  "bLength=0d CS_INTERFACE=24 SELECTOR_UNIT=06 bUnitID=20 bNrInPins=02 baSourceID=04 01\n"
	  "bmControls=00000003 wSelectorDescrStr=1100" },
	{ "read-only selector, behind units that uac1 lacks", "selector.x",
	  "source=c,mic; controls=selector read_only\n"
	  "converter.a; source=usb_in; clock=clk,spare\n"
	  "equalizer.b; source=a\n"
	  "reverb.c; source=b; id=0x30",
	  "bLength=08 CS_INTERFACE=24 SELECTOR_UNIT=05 bUnitID=20 bNrInPins=02 baSourceID=01 04\n"
	  "iSelector=11",
	  "bLength=09 CS_INTERFACE=24 SELECTOR_UNIT=05 bUnitID=20 bNrInPins=02 baSourceID=30 04\n"
	  "bmControls=01 iSelector=11",
	  "bLength=0d CS_INTERFACE=24 SELECTOR_UNIT=06 bUnitID=20 bNrInPins=02 baSourceID=30 04\n"
	  "bmControls=00000001 wSelectorDescrStr=1100" },
	{ "feature unit with every control", "feature.x",
	  "source=mic; controls=mute,volume per_channel,bass,mid,treble,graphic_equalizer,automatic_gain,delay,bass_boost,loudness,input_gain,input_gain_pad,phase_inverter per_channel,latency,memory,underflow,overflow",
	  /* Ten controls, of which the eighth, delay, is left out. */
	  "bLength=0d CS_INTERFACE=24 FEATURE_UNIT=06 bUnitID=20 bSourceID=04 bControlSize=02\n"
	  "bmaControls0=037d bmaControls1=0002 bmaControls2=0002 iFeature=11",
	  "bLength=12 CS_INTERFACE=24 FEATURE_UNIT=06 bUnitID=20 bSourceID=04\n"
	  "bmaControls0=14fffff3 bmaControls1=0300000c bmaControls2=0300000c iFeature=11",
	  "bLength=13 CS_INTERFACE=24 FEATURE_UNIT=07 bUnitID=20 bSourceID=04\n"
	  "bmaControls0=14fffff3 bmaControls1=0300000c bmaControls2=0300000c\n"
	  "wFeatureDescrStr=1100" },
	{ "rate converter", "converter.x", "source=mic; clock=clk,spare",
	  NULL,
	  "bLength=08 CS_INTERFACE=24 SAMPLE_RATE_CONVERTER=0d bUnitID=20 bSourceID=04\n"
	  "bCSourceInID=09 bCSourceOutID=0a iSRC=11",
	  "bLength=09 CS_INTERFACE=24 SAMPLE_RATE_CONVERTER=0e bUnitID=20 bSourceID=04\n"
	  "bCSourceInID=09 bCSourceOutID=0a wSRCDescrStr=1100" },
	{ "parametric equalizer", "equalizer.x",
	  "source=mono; controls=frequency,q,gain per_channel,underflow,overflow",
	  NULL,
	  /* Enable, frequency, Q, gain, underflow, overflow */
	  "bLength=10 CS_INTERFACE=24 EFFECT_UNIT=07 bUnitID=20 PARAM_EQ_SECTION=0001 bSourceID=07\n"
	  "bmaControls0=0000053f bmaControls1=000000c0 iEffects=11",
	  /* CTS 3.2.17 starts this and the next with the control after enable. */
	  "bLength=15 CS_INTERFACE=24 EFFECT_UNIT=08 bUnitID=20 PARAM_EQ_SECTION=0001 bSourceID=07\n"
	  "bmaControls0=0000014f bmaControls1=00000030 padding=00000000 wEffectsDescrStr=1100" },
	{ "reverberation", "reverb.x",
	  "source=mono; controls=type,level,time,feedback,predelay,density,rolloff,underflow,overflow",
	  NULL,
	  "bLength=10 CS_INTERFACE=24 EFFECT_UNIT=07 bUnitID=20 REVERBERATION=0002 bSourceID=07\n"
	  "bmaControls0=0005ffff bmaControls1=00000000 iEffects=11",
	  "bLength=15 CS_INTERFACE=24 EFFECT_UNIT=08 bUnitID=20 REVERBERATION=0002 bSourceID=07\n"
	  "bmaControls0=00017fff bmaControls1=00000000 padding=00000000 wEffectsDescrStr=1100" },
	{ "modulation delay", "modulation.x",
	  "source=mono; controls=balance,rate per_channel,depth,time,feedback,underflow,overflow",
	  /* Enable, level, rate, depth */
	  "bLength=0f CS_INTERFACE=24 PROCESSING_UNIT=07 bUnitID=20 CHORUS=0005 bNrInPins=01\n"
	  "baSourceID=07 bNrChannels=01 wChannelConfig=0004 iChannelNames=00 bControlSize=01\n"
	  "bmControls=0d iProcessing=11",
	  "bLength=10 CS_INTERFACE=24 EFFECT_UNIT=07 bUnitID=20 MOD_DELAY=0003 bSourceID=07\n"
	  "bmaControls0=00005fcf bmaControls1=00000030 iEffects=11",
	  "bLength=15 CS_INTERFACE=24 EFFECT_UNIT=08 bUnitID=20 MOD_DELAY=0003 bSourceID=07\n"
	  "bmaControls0=00005fcf bmaControls1=00000030 padding=00000000 wEffectsDescrStr=1100" },
	{ "compressor", "compressor.x",
	  "source=mic; controls=ratio,max_amplitude,threshold,attack,release,underflow,overflow",
	  "bLength=0f CS_INTERFACE=24 PROCESSING_UNIT=07 bUnitID=20 DYN_RANGE_COMP=0006\n"
	  "bNrInPins=01 baSourceID=04 bNrChannels=02 wChannelConfig=0003 iChannelNames=00\n"
	  "bControlSize=01 bmControls=3f iProcessing=11",
	  "bLength=14 CS_INTERFACE=24 EFFECT_UNIT=07 bUnitID=20 DYN_RANGE_COMP=0004 bSourceID=04\n"
	  "bmaControls0=00005fff bmaControls1=00000000 bmaControls2=00000000 iEffects=11",
	  "bLength=19 CS_INTERFACE=24 EFFECT_UNIT=08 bUnitID=20 DYN_RANGE_COMP=0004 bSourceID=04\n"
	  "bmaControls0=00005fff bmaControls1=00000000 bmaControls2=00000000\n"
	  "padding=00000000 wEffectsDescrStr=1100" },
	{ "up/down-mix", "up_down_mix.x", "source=mic; chmask=3,0x3f; controls=underflow,overflow",
	  /* Enable, mode; since Audio 2.0 also cluster, underflow, overflow */
	  "bLength=14 CS_INTERFACE=24 PROCESSING_UNIT=07 bUnitID=20 UP_DOWNMIX=0001 bNrInPins=01\n"
	  "baSourceID=04 bNrChannels=06 wChannelConfig=003f iChannelNames=00 bControlSize=01\n"
	  "bmControls=02 iProcessing=11 bNrModes=02 waModes=0003 003f",
	  "bLength=1a CS_INTERFACE=24 PROCESSING_UNIT=08 bUnitID=20 UP_DOWNMIX=0001 bNrInPins=01\n"
	  "baSourceID=04 bNrChannels=06 bmChannelConfig=0000003f iChannelNames=00 bmControls=014c\n"
	  "iProcessing=11 bNrModes=02 daModes=00000003 0000003f",
	  /* Mode, underflow, overflow */
	  "bLength=13 CS_INTERFACE=24 PROCESSING_UNIT=09 bUnitID=20 UP_DOWNMIX=0001 bNrInPins=01\n"
	  "baSourceID=04 wProcessingDescrStr=1100 bmControls=00000017 bNrModes=02\n"
	  "waClusterDescrID=1020 1120" },
	{ "stereo extender", "stereo_extender.x", "source=mic; controls=underflow,overflow",
	  /* As the last, with width in the place of mode */
	  "bLength=0f CS_INTERFACE=24 PROCESSING_UNIT=07 bUnitID=20 STEREO_EXTENDER=0003\n"
	  "bNrInPins=01 baSourceID=04 bNrChannels=02 wChannelConfig=0003 iChannelNames=00\n"
	  "bControlSize=01 bmControls=02 iProcessing=11",
	  "bLength=11 CS_INTERFACE=24 PROCESSING_UNIT=08 bUnitID=20 STEREO_EXTENDER=0003\n"
	  "bNrInPins=01 baSourceID=04 bNrChannels=02 bmChannelConfig=00000003 iChannelNames=00\n"
	  "bmControls=014c iProcessing=11",
	  "bLength=0e CS_INTERFACE=24 PROCESSING_UNIT=09 bUnitID=20 STEREO_EXTENDER=0002\n"
	  "bNrInPins=01 baSourceID=04 wProcessingDescrStr=1100 bmControls=00000017" },
	{ "multi-function unit", "multi_function.x",
	  "source=mic,mono; channels=3; algorithms=0x22; controls=underflow,overflow",
	  "bLength=10 CS_INTERFACE=24 EXTENSION_UNIT=08 bUnitID=20 wExtensionCode=0000\n"
	  "bNrInPins=02 baSourceID=04 07 bNrChannels=03 wChannelConfig=0000 iChannelNames=00\n"
	  "bControlSize=01 bmControls=01 iExtension=11",
	  /* Enable, cluster, underflow, overflow */
	  "bLength=11 CS_INTERFACE=24 EXTENSION_UNIT=09 bUnitID=20 wExtensionCode=0000\n"
	  "bNrInPins=02 baSourceID=04 07 bNrChannels=03 bmChannelConfig=00000000 iChannelNames=00\n"
	  "bmControls=53 iExtension=11",
	  "bLength=15 CS_INTERFACE=24 PROCESSING_UNIT=09 bUnitID=20 MULTI_FUNCTION=0003\n"
	  "bNrInPins=02 baSourceID=04 07 wProcessingDescrStr=1100 bmControls=00000005\n"
	  "wClusterDescrID=0020 bmAlgorithms=00000022" },
	{ "extension unit", "extension.x", "source=mic; extension_code=0xbeef; controls=overflow",
	  "bLength=0f CS_INTERFACE=24 EXTENSION_UNIT=08 bUnitID=20 wExtensionCode=beef\n"
	  "bNrInPins=01 baSourceID=04 bNrChannels=02 wChannelConfig=0003 iChannelNames=00\n"
	  "bControlSize=01 bmControls=01 iExtension=11",
	  "bLength=10 CS_INTERFACE=24 EXTENSION_UNIT=09 bUnitID=20 wExtensionCode=beef\n"
	  "bNrInPins=01 baSourceID=04 bNrChannels=02 bmChannelConfig=00000003 iChannelNames=00\n"
	  "bmControls=43 iExtension=11",
	  "bLength=10 CS_INTERFACE=24 EXTENSION_UNIT=0a bUnitID=20 wExtensionCode=beef\n"
	  "bNrInPins=01 baSourceID=04 wExtensionDescrStr=1100 bmControls=00000004\n"
	  "wClusterDescrID=0020" },
	{ "programmable clock, locked to SOF", "clock.x", "clock_type=sof; rates=44100,48000",
	  NULL,
	  "bLength=08 CS_INTERFACE=24 CLOCK_SOURCE=0a bClockID=20 bmAttributes=07 bmControls=07\n"
	  "bAssocTerminal=00 iClockSource=11",
	  "bLength=0c CS_INTERFACE=24 CLOCK_SOURCE=0b bClockID=20 bmAttributes=03\n"
	  "bmControls=00000007 bReferenceTerminal=00 wClockSourceStr=1100" },
	{ "variable clock", "clock.x", "rates=44100,48000; controls=frequency read_only",
	  NULL,
	  "bLength=08 CS_INTERFACE=24 CLOCK_SOURCE=0a bClockID=20 bmAttributes=02 bmControls=05\n"
	  "bAssocTerminal=00 iClockSource=11",
	  "bLength=0c CS_INTERFACE=24 CLOCK_SOURCE=0b bClockID=20 bmAttributes=01\n"
	  "bmControls=00000005 bReferenceTerminal=00 wClockSourceStr=1100" },
	{ "external clock", "clock.x", "clock_type=external",
	  NULL,
	  "bLength=08 CS_INTERFACE=24 CLOCK_SOURCE=0a bClockID=20 bmAttributes=00 bmControls=05\n"
	  "bAssocTerminal=00 iClockSource=11",
	  "bLength=0c CS_INTERFACE=24 CLOCK_SOURCE=0b bClockID=20 bmAttributes=00\n"
	  "bmControls=00000005 bReferenceTerminal=00 wClockSourceStr=1100" },
	{ "clock selector", "clock_selector.x", "source=spare,clk",
	  NULL,
	  "bLength=09 CS_INTERFACE=24 CLOCK_SELECTOR=0b bClockID=20 bNrInPins=02\n"
	  "baCSourceID=0a 09 bmControls=03 iClockSelector=11",
	  "bLength=0d CS_INTERFACE=24 CLOCK_SELECTOR=0c bClockID=20 bNrInPins=02\n"
	  "baCSourceID=0a 09 bmControls=00000003 wCSelectorDescrStr=1100" },
	{ "clock multiplier", "clock_multiplier.x", "source=spare",
	  NULL,
	  "bLength=07 CS_INTERFACE=24 CLOCK_MULTIPLIER=0c bClockID=20 bCSourceID=0a bmControls=05\n"
	  "iClockMultiplier=11",
	  "bLength=0b CS_INTERFACE=24 CLOCK_MULTIPLIER=0d bClockID=20 bCSourceID=0a\n"
	  "bmControls=00000005 wCMultiplierDescrStr=1100" },
	/* In steps of 50 us, rounded up. */
	{ "power domain", "power.x", "members=speaker,mic,mono; recovery_us=51:300000",
	  NULL,
	  NULL,
	  "bLength=0e CS_INTERFACE=24 POWER_DOMAIN=10 bPowerDomainID=20 waRecoveryTime1=0002\n"
	  "waRecoveryTime2=1770 bNrEntities=03 baEntityID=03 04 07 wPDomainDescrStr=1100" },
};

NAMED_ROWS(entities);

static void expect_entity(struct uac3_rig *rig, enum uac3_protocol protocol, const char *fields)
{
	const u8 *desc, *end;

	uac3_rig_choose(rig, protocol, UAC3_HIGH_SPEED);
	end = rig->buf + uac3_rig_descriptors(rig);
	for (desc = rig->buf; desc < end; desc += desc[0]) {
		KUNIT_ASSERT_GE(rig->test, desc[0], 4);
		if (desc[1] == USB_DT_CS_INTERFACE && desc[2] != UAC_HEADER && desc[3] == ID)
			break;
	}
	uac3_rig_expect_fields(rig, uac3_protocol_names[protocol], desc, desc < end ? desc[0] : 0,
			       fields ?: "");
}

static void entity_has_these_bytes(struct kunit *test)
{
	const struct entity *row = test->param_value;
	struct uac3_rig *rig = test->priv;

	uac3_rig_write(rig, ALL_PROTOCOLS SMALL_GRAPH "clock.spare; id=10\n"
		       "input.mono; id=7; terminal_type=0x201; clock=clk; chmask=4\n"
		       "%s; id=%d; name=Name; %s", row->folder, ID, row->attributes);
	uac3_rig_build(rig);
	expect_entity(rig, UAC3_PROTO_UAC1, row->v1);
	expect_entity(rig, UAC3_PROTO_UAC2, row->v2);
	expect_entity(rig, UAC3_PROTO_UAC3, row->v3);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(entity_has_these_bytes, all_entities_gen_params),
	{}
};

static struct kunit_suite entity_suite = {
	.name = "uac3_entity",
	.init = uac3_rig_init,
	.exit = uac3_rig_exit,
	.test_cases = cases,
};

kunit_test_suite(entity_suite);
