/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How the streams of a view keep time: synchronization types, feedback and clock domains. */

#ifndef UAC3_MODEL_SYNC_H
#define UAC3_MODEL_SYNC_H

#include "model.h"

int uac3_sync_init(struct uac3_model *model, struct uac3_reason *why);
u8 uac3_sync_type(const struct uac3_model *model, enum uac3_protocol protocol, enum uac3_dir dir);
void uac3_view_synchronize(struct uac3_view *view);
void uac3_alternate_view_build(struct uac3_model *model, enum uac3_speed speed);
int uac3_views_check_sync(const struct uac3_model *model, struct uac3_reason *why);
bool uac3_sync_warning(const struct uac3_model *model, struct uac3_reason *why);

#endif /* UAC3_MODEL_SYNC_H */
