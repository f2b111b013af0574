/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The folders in entities/, and reading and writing their attributes. */

#ifndef UAC3_CONFIG_ENTITY_ATTRS_H
#define UAC3_CONFIG_ENTITY_ATTRS_H

#include "../model/error.h"
#include "../u_uac3.h"

int uac3_options_add_entity(struct uac3_options *opts, const char *folder,
			    struct uac3_entity_attrs **result, struct uac3_reason *why);
void uac3_options_remove_entity(struct uac3_options *opts, struct uac3_entity_attrs *attrs);
int uac3_options_find_entity(const struct uac3_options *opts, const char *label);
const char *uac3_entity_attr_name(unsigned int index);
bool uac3_entity_has_attr(enum uac3_entity_kind kind, const char *name);
int uac3_entity_attr_store(struct uac3_entity_attrs *attrs, const char *name, const char *text,
			   struct uac3_reason *why);
int uac3_entity_attr_show(const struct uac3_entity_attrs *attrs, const char *name, char *buf,
			  size_t size);

#endif /* UAC3_CONFIG_ENTITY_ATTRS_H */
