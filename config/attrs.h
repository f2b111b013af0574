/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the user asks for: the attributes of an instance, as plain data. */

#ifndef UAC3_OPTIONS_H
#define UAC3_OPTIONS_H

#include <linux/bitmap.h>
#include <linux/types.h>

#include "parse.h"

#define UAC3_MAX_CONFIGS		4
#define UAC3_MAX_REQUESTS	250
#define UAC3_MAX_PACKET		3072
#define UAC3_MAX_OPTIONS	64
#define UAC3_MAX_ENTITIES		128
#define UAC3_CARD_ID_SIZE	16

/* Named from the host's side. The board captures OUT (c_) and plays IN (p_). */
enum uac3_dir {
	UAC3_OUT,
	UAC3_IN,
	UAC3_DIRS
};

enum uac3_protocol {
	UAC3_PROTO_UAC1,
	UAC3_PROTO_UAC2,
	UAC3_PROTO_BADD,
	UAC3_PROTO_UAC3,
	UAC3_PROTOCOLS
};

/* In the order of the BADD subclass codes. */
enum uac3_profile_id {
	UAC3_PROFILE_GENERIC,
	UAC3_PROFILE_HEADPHONE,
	UAC3_PROFILE_SPEAKER,
	UAC3_PROFILE_MICROPHONE,
	UAC3_PROFILE_HEADSET,
	UAC3_PROFILE_HEADSET_ADAPTER,
	UAC3_PROFILE_SPEAKERPHONE,
	UAC3_PROFILES
};

enum uac3_sync {
	UAC3_SYNC_ASYNC,
	UAC3_SYNC_ADAPTIVE,
};

enum uac3_idle_mode {
	UAC3_IDLE_RUN,
	UAC3_IDLE_STALL,
};

enum uac3_late_stall {
	UAC3_STALL_AUTO,
	UAC3_STALL_ALWAYS,
	UAC3_STALL_NEVER,
};

/**
 * struct uac3_profile - a kind of product
 * @min_channels: the fewest channels that BADD allows in each direction
 * @max_channels: the most, and the default
 * @terminal_type: of the terminal at the far end from USB
 * @category_v2: the function category in Audio 2.0
 * @category_v3: the function category in Audio 3.0
 * @sidetone: the microphone can be mixed into the output
 * @jacks: both far terminals detect a plug
 */
struct uac3_profile {
	u8 min_channels[UAC3_DIRS];
	u8 max_channels[UAC3_DIRS];
	u16 terminal_type[UAC3_DIRS];
	u8 category_v2;
	u8 category_v3;
	bool sidetone;
	bool jacks;
};

/* The ALSA PCM that timer_source names. An empty card means none. */
struct uac3_pcm_address {
	char card[UAC3_CARD_ID_SIZE];
	unsigned int device;
	unsigned int subdevice;
};

/* Members are named after their attributes; see Documentation/ABI. */
struct uac3_stream_options {
	struct uac3_list chmask;
	struct uac3_list channels;
	struct uac3_list srate;
	struct uac3_list ssize;
	int hs_bint;
	int mute_present;
	int mute_start;
	int volume_present;
	int volume_per_channel;
	int volume_min;
	int volume_max;
	int volume_res;
	int volume_start;
	int jack_present;
	int terminal_type;
	char it_name[UAC3_NAME_SIZE];
	char it_ch_name[UAC3_NAME_SIZE];
	char ot_name[UAC3_NAME_SIZE];
	char fu_vol_name[UAC3_NAME_SIZE];
	char clksrc_name[UAC3_NAME_SIZE];
};

struct uac3_options {
	struct uac3_stream_options streams[UAC3_DIRS];
	struct uac3_list protocols;	/* empty for "auto" */
	int profile;
	int c_sync;
	int fb_max;
	int fb_fs_bytes;
	int fb_ss_bytes;
	int req_number;
	int queue_us;
	int max_packet;
	int interrupt_present;
	int bos_summary;
	int late_stall;
	int idle;
	int soft_volume;
	char timer_source[UAC3_NAME_SIZE];
	char card_id[UAC3_CARD_ID_SIZE];
	char function_name[UAC3_NAME_SIZE];
	char if_ctrl_name[UAC3_NAME_SIZE];
	/* Attributes that were not written follow those that were. */
	DECLARE_BITMAP(written, UAC3_MAX_OPTIONS);
	/* The folders in entities/, sorted by label. */
	struct uac3_entity_attrs *entities[UAC3_MAX_ENTITIES];
	unsigned int nr_entities;
};

extern const struct uac3_profile uac3_profiles[UAC3_PROFILES];
extern const char *const uac3_profile_names[];
extern const char *const uac3_protocol_names[];

/* The letter that starts the attributes of a direction. */
static inline char uac3_dir_prefix(enum uac3_dir dir)
{
	return dir == UAC3_OUT ? 'c' : 'p';
}

/* What the board's ALSA card calls a direction. */
static inline const char *uac3_dir_name(enum uac3_dir dir)
{
	return dir == UAC3_OUT ? "Capture" : "Playback";
}

int uac3_parse_pcm_address(const char *text, struct uac3_pcm_address *address);

void uac3_options_init(struct uac3_options *opts);
const char *uac3_option_name(unsigned int index);
int uac3_option_store(struct uac3_options *opts, const char *name, const char *text,
		      struct uac3_reason *why);
int uac3_option_show(const struct uac3_options *opts, const char *name, char *buf, size_t size);

#endif /* UAC3_OPTIONS_H */
