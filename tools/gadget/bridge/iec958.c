// SPDX-License-Identifier: GPL-2.0-or-later
/* Digital converters, and their channel status. What is in doubt counts as analog. */

#include "iec958.h"

static bool has_word(const char *text, const char *const *words)
{
	for (; *words; words++)
		if (strcasestr(text, *words))
			return true;
	return false;
}

/* The names that alsa-lib gives to a card's digital devices. */
static bool is_named_digital(const char *name)
{
	return str_has_prefix(name, "iec958") || str_has_prefix(name, "spdif") ||
	       str_has_prefix(name, "hdmi");
}

static void note_if_analog(void *context, const char *name)
{
	static const char *const words[] = { "Master", "Headphone", "Speaker", "Line Out", NULL };

	*(bool *)context |= has_word(name, words);
}

static bool is_called_digital(const snd_pcm_info_t *pcm)
{
	static const char *const words[] = { "IEC958", "SPDIF", "S/PDIF", "Digital", "HDMI", NULL };

	return has_word(snd_pcm_info_get_name(pcm), words) ||
	       has_word(snd_pcm_info_get_id(pcm), words);
}

/*
 * A control of the mixer interface names no device. Returns the index of the one that is
 * @pcm's, or -1: a card with several devices numbers those that it calls digital.
 */
static int mixer_index(snd_ctl_t *ctl, const snd_pcm_info_t *pcm)
{
	int device = -1, devices = 0, earlier = 0;
	snd_pcm_info_t *other;

	snd_pcm_info_alloca(&other);
	snd_pcm_info_set_stream(other, snd_pcm_info_get_stream(pcm));
	while (!snd_ctl_pcm_next_device(ctl, &device) && device >= 0) {
		snd_pcm_info_set_device(other, device);
		if (snd_ctl_pcm_info(ctl, other))
			continue;
		devices++;
		earlier += device < (int)snd_pcm_info_get_device(pcm) && is_called_digital(other);
	}
	return devices == 1 || is_called_digital(pcm) ? earlier : -1;
}

static bool find_status(snd_ctl_t *ctl, const snd_pcm_info_t *pcm, snd_ctl_elem_value_t *status)
{
	bool plays = snd_pcm_info_get_stream(pcm) == SND_PCM_STREAM_PLAYBACK;
	int index;

	snd_ctl_elem_value_set_name(status, plays ? "IEC958 Playback Default" :
						    "IEC958 Capture Default");
	snd_ctl_elem_value_set_interface(status, SND_CTL_ELEM_IFACE_PCM);
	snd_ctl_elem_value_set_device(status, snd_pcm_info_get_device(pcm));
	if (!snd_ctl_elem_read(ctl, status))
		return true;

	index = mixer_index(ctl, pcm);
	snd_ctl_elem_value_set_interface(status, SND_CTL_ELEM_IFACE_MIXER);
	snd_ctl_elem_value_set_device(status, 0);
	snd_ctl_elem_value_set_index(status, index);
	return index >= 0 && !snd_ctl_elem_read(ctl, status);
}

/* On a card that has analog sockets too, one device may feed both kinds. */
static bool read_status(snd_ctl_t *ctl, const snd_pcm_info_t *pcm, snd_ctl_elem_value_t *status)
{
	bool has_analog = false;

	if (!find_status(ctl, pcm, status))
		return false;
	if (!is_called_digital(pcm))
		control_list_names(ctl, note_if_analog, &has_analog);
	return !has_analog;
}

bool iec958_device_is_digital(snd_ctl_t *ctl, const snd_pcm_info_t *pcm)
{
	snd_ctl_elem_value_t *status;

	snd_ctl_elem_value_alloca(&status);
	return read_status(ctl, pcm, status);
}

/* Returns the card, or NULL. Behind a plugin such as dmix the samples may change. */
static snd_ctl_t *open_status(snd_pcm_t *handle, snd_ctl_elem_value_t *status)
{
	const char *name = snd_pcm_name(handle);
	snd_pcm_info_t *pcm;
	snd_ctl_t *ctl;

	snd_pcm_info_alloca(&pcm);
	if (snd_pcm_type(handle) != SND_PCM_TYPE_HW && !str_has_prefix(name, "plughw:"))
		return NULL;
	if (snd_pcm_info(handle, pcm))
		return NULL;
	ctl = control_open_card(PATH("%d", snd_pcm_info_get_card(pcm)));
	if (!ctl || read_status(ctl, pcm, status))
		return ctl;
	snd_ctl_close(ctl);
	return NULL;
}

bool iec958_is_digital(snd_pcm_t *handle)
{
	snd_ctl_elem_value_t *status;
	snd_ctl_t *ctl;

	snd_ctl_elem_value_alloca(&status);
	ctl = open_status(handle, status);
	if (ctl)
		snd_ctl_close(ctl);
	return ctl || is_named_digital(snd_pcm_name(handle));
}

static u8 rate_code(unsigned int rate)
{
	static const struct {
		unsigned int rate;
		u8 code;
	} codes[] = {
		{ 22050, IEC958_AES3_CON_FS_22050 }, { 24000, IEC958_AES3_CON_FS_24000 },
		{ 32000, IEC958_AES3_CON_FS_32000 }, { 44100, IEC958_AES3_CON_FS_44100 },
		{ 48000, IEC958_AES3_CON_FS_48000 }, { 88200, IEC958_AES3_CON_FS_88200 },
		{ 96000, IEC958_AES3_CON_FS_96000 }, { 176400, IEC958_AES3_CON_FS_176400 },
		{ 192000, IEC958_AES3_CON_FS_192000 }, { 768000, IEC958_AES3_CON_FS_768000 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(codes); i++)
		if (codes[i].rate == rate)
			return codes[i].code;
	return IEC958_AES3_CON_FS_NOTID;
}

/* alsa-lib's digital devices take the status as arguments. Returns false for any other. */
bool iec958_non_audio_name(const char *name, unsigned int rate, struct path *result)
{
	*result = make_path("%s%cAES0=%d,AES3=%d", name, strchr(name, ':') ? ',' : ':',
			    IEC958_AES0_NONAUDIO | IEC958_AES0_CON_NOT_COPYRIGHT, rate_code(rate));
	return is_named_digital(name);
}

static void switch_on(snd_ctl_t *ctl, unsigned int index)
{
	snd_ctl_elem_value_t *on;

	snd_ctl_elem_value_alloca(&on);
	snd_ctl_elem_value_set_interface(on, SND_CTL_ELEM_IFACE_MIXER);
	snd_ctl_elem_value_set_name(on, "IEC958 Playback Switch");
	snd_ctl_elem_value_set_index(on, index);
	snd_ctl_elem_value_set_boolean(on, 0, 1);
	snd_ctl_elem_write(ctl, on);
}

/*
 * For a digital output. Returns false if the card refuses the non-audio bit. Some drivers
 * take the status only with the hardware parameters, so this comes before those.
 */
bool iec958_set_status(snd_pcm_t *handle, bool non_audio, unsigned int rate)
{
	snd_ctl_elem_value_t *status;
	snd_aes_iec958_t bits;
	snd_ctl_t *ctl;
	bool done;

	snd_ctl_elem_value_alloca(&status);
	ctl = open_status(handle, status);
	if (!ctl)
		return is_named_digital(snd_pcm_name(handle));

	snd_ctl_elem_value_get_iec958(status, &bits);
	bits.status[0] &= ~IEC958_AES0_NONAUDIO;
	bits.status[0] |= non_audio ? IEC958_AES0_NONAUDIO : 0;
	/* The professional format has other fields. */
	if (!(bits.status[0] & IEC958_AES0_PROFESSIONAL))
		bits.status[3] = (bits.status[3] & ~IEC958_AES3_CON_FS) | rate_code(rate);
	snd_ctl_elem_value_set_iec958(status, &bits);
	snd_ctl_elem_write(ctl, status);
	switch_on(ctl, snd_ctl_elem_value_get_index(status));

	done = !snd_ctl_elem_read(ctl, status);
	snd_ctl_elem_value_get_iec958(status, &bits);
	snd_ctl_close(ctl);
	return done && !!(bits.status[0] & IEC958_AES0_NONAUDIO) == non_audio;
}
