// SPDX-License-Identifier: GPL-2.0-or-later
/* What a stream's samples really are, which decides how they are copied. */

#include "../compat.h"
#include "payload.h"

/* Takes the samples for what they are @declared to be. */
void uac3_payload_init(struct uac3_payload *payload, enum uac3_format_kind declared)
{
	*payload = (struct uac3_payload) {
		.declared = declared,
		.all_coded = declared != UAC3_FORMAT_PCM && declared != UAC3_FORMAT_FLOAT,
	};
}
EXPORT_SYMBOL_IF_KUNIT(uac3_payload_init);

/* From now on looks into the samples too, where their format leaves a doubt. */
void uac3_payload_detect(struct uac3_payload *payload, unsigned int sample_bytes,
			 unsigned int channels, u32 rate)
{
	if (payload->declared != UAC3_FORMAT_PCM && payload->declared != UAC3_FORMAT_IEC61937)
		return;
	uac3_detector_init(&payload->detector, sample_bytes, channels, rate);
	payload->detecting = uac3_detector_is_active(&payload->detector);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_payload_detect);
