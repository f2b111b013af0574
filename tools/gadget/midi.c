// SPDX-License-Identifier: GPL-2.0-or-later
/* The attributes of f_midi. Nothing here touches the system. */

#include "midi.h"

/* Returns false past the last. */
bool midi_attribute(unsigned int ports, unsigned int index, struct function_attribute *attribute)
{
	char count[16];

	scnprintf(count, sizeof(count), "%u", ports);
	switch (index) {
	case 0:
		return function_attribute_text(attribute, "id", MIDI_CARD_ID);
	case 1:
		return function_attribute_text(attribute, "in_ports", count);
	case 2:
		return function_attribute_text(attribute, "out_ports", count);
	case 3:
		/*
		 * Less than a packet at any speed, so that each packet ends a transfer. With the
		 * default of 512, a full packet from a full-speed host waits for the next message.
		 */
		return function_attribute_text(attribute, "buflen", "60");
	case 4:
		/*
		 * f_midi fills all its free requests with interrupts off. With the default of 32,
		 * a long SysEx costs audio on a controller that holds one packet at a time.
		 */
		return function_attribute_text(attribute, "qlen", "2");
	default:
		return false;
	}
}
