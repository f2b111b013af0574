/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The IDs by which a Full function refers to descriptors outside its configuration. */
#ifndef REFERENCES_H
#define REFERENCES_H

#include "request.h"

enum reference { CLUSTER_ID, EXTENSION_ID, CONNECTORS_ID, STRING_ID, REFERENCE_KINDS };

struct references {
	uint8_t bitmaps[REFERENCE_KINDS][(UINT16_MAX + 1) / 8];
};

enum segment_type {
	CLUSTER_DESCRIPTION = 0x01,
	COMMON_VENDOR_DEFINED = 0x1f,
	CHANNEL_DESCRIPTION = 0x22,
	CHANNEL_VENDOR_DEFINED = 0xfe,
	END_SEGMENT = 0xff,
};

#define SEGMENT_HEADER	3

void find_references(struct run *run, const char *step, struct references *references);
void find_strings(struct run *run, const char *step, struct references *references);
bool is_referred_to(const struct references *references, enum reference kind, uint16_t id);
bool next_reference(struct run *run, const struct references *references, enum reference kind,
		    unsigned int *id);
bool next_segment(struct bytes *rest, struct bytes *segment);

#endif
