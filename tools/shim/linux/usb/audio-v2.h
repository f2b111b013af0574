/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the driver uses of Audio 2.0, under the kernel's names, which it does not export. */

#ifndef SHIM_AUDIO_V2_H
#define SHIM_AUDIO_V2_H

#define UAC2_AS_ACT_ALT_SETTING				0x01
#define UAC2_AS_AUDIO_DATA_FORMAT			0x03
#define UAC2_AS_VAL_ALT_SETTINGS			0x02
#define UAC2_CLOCK_MULTIPLIER				0x0c
#define UAC2_CLOCK_SELECTOR				0x0b
#define UAC2_CLOCK_SOURCE				0x0a
#define UAC2_CM_DENOMINTATOR				0x02
#define UAC2_CM_NUMERATOR				0x01
#define UAC2_CS_CONTROL_CLOCK_VALID			0x02
#define UAC2_CS_CONTROL_SAM_FREQ			0x01
#define UAC2_CS_CUR					0x01
#define UAC2_CS_MEM					0x03
#define UAC2_CS_RANGE					0x02
#define UAC2_CX_CLOCK_SELECTOR				0x01
#define UAC2_DR_ATTACK_TIME				0x05
#define UAC2_DR_COMPRESSION_RATE			0x02
#define UAC2_DR_MAXAMPL					0x03
#define UAC2_DR_RELEASE_TIME				0x06
#define UAC2_DR_THRESHOLD				0x04
#define UAC2_DR_UNDEFLOW				0x07
#define UAC2_EFFECT_UNIT				0x07
#define UAC2_EP_CS_DATA_OVERRUN				0x02
#define UAC2_EP_CS_DATA_UNDERRUN			0x03
#define UAC2_EP_CS_PITCH				0x01
#define UAC2_EXTENSION_UNIT_V2				0x09
#define UAC2_FUNCTION_DESKTOP_SPEAKER			0x01
#define UAC2_FUNCTION_HEADSET				0x04
#define UAC2_FUNCTION_IO_BOX				0x08
#define UAC2_FUNCTION_MICROPHONE			0x03
#define UAC2_FUNCTION_SUBCLASS_UNDEFINED		0x00
#define UAC2_FUNCTION_TELEPHONE				0x05
#define UAC2_FU_INPUT_GAIN				0x0b
#define UAC2_FU_INPUT_GAIN_PAD				0x0c
#define UAC2_FU_PHASE_INVERTER				0x0d
#define UAC2_FU_UNDERFLOW				0x0e
#define UAC2_MD_BALANCE					0x02
#define UAC2_MD_DEPTH					0x04
#define UAC2_MD_ENABLE					0x01
#define UAC2_MD_FEEDBACK				0x06
#define UAC2_MD_RATE					0x03
#define UAC2_MD_TIME					0x05
#define UAC2_MD_UNDERFLOW				0x07
#define UAC2_MU_MIXER					0x01
#define UAC2_MU_UNDERFLOW				0x03
#define UAC2_PE_CENTERFREQ				0x02
#define UAC2_PE_ENABLE					0x01
#define UAC2_PE_GAIN					0x04
#define UAC2_PE_QFACTOR					0x03
#define UAC2_PE_UNDERFLOW				0x05
#define UAC2_PROCESSING_UNIT_V2				0x08
#define UAC2_PROCESS_STEREO_EXTENDER			0x03
#define UAC2_PROCESS_UP_DOWNMIX				0x01
#define UAC2_RV_DENSITY					0x07
#define UAC2_RV_FEEDBACK				0x05
#define UAC2_RV_HIFREQ_ROLLOFF				0x08
#define UAC2_RV_LEVEL					0x03
#define UAC2_RV_PREDELAY				0x06
#define UAC2_RV_TIME					0x04
#define UAC2_RV_TYPE					0x02
#define UAC2_RV_UNDERFLOW				0x09
#define UAC2_SAMPLE_RATE_CONVERTER			0x0d
#define UAC2_ST_EXT_UNDEFLOW				0x03
#define UAC2_ST_EXT_WIDTH				0x02
#define UAC2_SU_LATENCY					0x02
#define UAC2_SU_SELECTOR				0x01
#define UAC2_TE_CONNECTOR				0x02
#define UAC2_TE_OVERLOAD				0x03
#define UAC2_TE_UNDERFLOW				0x05
#define UAC2_UD_MODE_SELECT				0x02
#define UAC2_UD_UNDERFLOW				0x04
#define UAC2_XU_ENABLE					0x01
#define UAC2_XU_UNDERFLOW				0x03
#define UAC_CLOCK_SOURCE_SYNCED_TO_SOF			0x04
#define UAC_CLOCK_SOURCE_TYPE_EXT			0x0
#define UAC_CLOCK_SOURCE_TYPE_INT_FIXED			0x1
#define UAC_CLOCK_SOURCE_TYPE_INT_PROG			0x3
#define UAC_CLOCK_SOURCE_TYPE_INT_VAR			0x2

struct uac2_ac_header_descriptor {
	u8 before[6];
	__le16 wTotalLength;
	u8 bmControls;
} __packed;

struct uac2_interrupt_data_msg {
	u8 bytes[6];
};

#endif /* SHIM_AUDIO_V2_H */
