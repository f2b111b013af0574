// SPDX-License-Identifier: GPL-2.0-or-later
/* What to say when the controller has too few endpoints for all that the gadget has. */

#include "tool.h"

void count_endpoints(const struct settings *settings, const struct settings *refuser,
		     struct failure *failure)
{
	const struct device *device = &settings->device;

	if (!refuser && (device->buttons || device->midi))
		describe(failure, "%s. The controller may have no endpoint left for buttons or midi",
			 failure->text);
}

void warn_of_endpoints(const struct settings *settings, const char *udc)
{
	char id[UAC3_NAME_SIZE], value[UAC3_NAME_SIZE];
	int card = find_card(settings->device.gadget, udc, id);
	bool has_feedback = settings->opts.c_sync == UAC3_SYNC_ASYNC &&
			    card_status(card, "capture.host", value, sizeof(value));

	if (card_status(card, "interrupt", value, sizeof(value)))
		warning("%s has no IN endpoint left for interrupts, so the host will not\n"
			"hear of the board's changes. To free one, %sleave out another function.",
			udc, has_feedback ? "set c_sync=adaptive or " : "");
}
