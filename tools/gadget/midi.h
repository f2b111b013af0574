/* SPDX-License-Identifier: GPL-2.0-or-later */
/* MIDI ports beside the audio, through the kernel's f_midi. */

#ifndef MIDI_H
#define MIDI_H

#include "buttons/buttons.h"

/* f_midi makes a card for each link, so it gets only one. */
#define MIDI_FUNCTION	"midi.uac3-gadget"
#define MIDI_CARD_ID	"UAC3Midi"
/* A packet has four bits for its cable number. */
#define MIDI_MAX_PORTS	16

bool midi_attribute(unsigned int ports, unsigned int index, struct function_attribute *attribute);

#endif /* MIDI_H */
