// SPDX-License-Identifier: GPL-2.0-or-later
/* The boards that have a dwc3. */

#include "../device.h"

const struct vbus_model vbus_dwc3_models[] = {
	{}
};
