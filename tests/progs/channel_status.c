// SPDX-License-Identifier: GPL-2.0-or-later
/* Print, or set, the first four bytes of a card's IEC958 Playback Default. amixer cannot set it. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "must.h"

int main(int argc, char **argv)
{
	snd_ctl_elem_value_t *value;
	snd_aes_iec958_t iec958;
	unsigned char *status = iec958.status;
	snd_ctl_t *ctl;

	if (argc < 2 || argc > 3 ||
	    (argc == 3 && (strlen(argv[2]) != 8 || strspn(argv[2], "0123456789abcdef") != 8)))
		errx(EXIT_FAILURE, "usage: channel_status hw:CARD [EIGHT-HEX-DIGITS]");

	must(snd_ctl_open(&ctl, argv[1], 0));
	snd_ctl_elem_value_alloca(&value);
	snd_ctl_elem_value_set_name(value, "IEC958 Playback Default");
	snd_ctl_elem_value_set_interface(value, SND_CTL_ELEM_IFACE_MIXER);
	if (snd_ctl_elem_read(ctl, value) < 0) {
		snd_ctl_elem_value_set_interface(value, SND_CTL_ELEM_IFACE_PCM);
		must(snd_ctl_elem_read(ctl, value));
	}
	snd_ctl_elem_value_get_iec958(value, &iec958);
	if (argc == 2) {
		printf("%02x%02x%02x%02x\n", status[0], status[1], status[2], status[3]);
		return 0;
	}

	for (int i = 0; i < 4; i++)
		status[i] = strtoul(argv[2], NULL, 16) >> (24 - 8 * i);
	snd_ctl_elem_value_set_iec958(value, &iec958);
	must(snd_ctl_elem_write(ctl, value));
	return 0;
}
