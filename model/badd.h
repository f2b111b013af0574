/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The Basic Audio Device Definition: from its fixed entity IDs to the model's controls. */

#ifndef UAC3_MODEL_BADD_H
#define UAC3_MODEL_BADD_H

#include "model.h"

bool uac3_badd_has_stream(const struct uac3_model *model, enum uac3_dir dir);
bool uac3_badd_needs(const struct uac3_model *model, enum uac3_dir dir, enum uac3_role role);
const struct uac3_control *uac3_badd_control(const struct uac3_model *model, u8 id, u8 selector);
u8 uac3_badd_id(const struct uac3_model *model, const struct uac3_control *control);
struct uac3_mixer uac3_badd_mixer(const struct uac3_view *view);

#endif /* UAC3_MODEL_BADD_H */
