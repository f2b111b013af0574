/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The sample formats that the attributes of a stream ask for. */

#ifndef UAC3_MODEL_FORMAT_LIST_H
#define UAC3_MODEL_FORMAT_LIST_H

#include "model.h"

int uac3_format_list_init(struct uac3_model *model, enum uac3_dir dir, struct uac3_reason *why);
int uac3_format_list_check(const struct uac3_model *model, enum uac3_dir dir,
			   struct uac3_reason *why);
unsigned int uac3_count_listed_alts(const struct uac3_stream_info *info);

#endif /* UAC3_MODEL_FORMAT_LIST_H */
