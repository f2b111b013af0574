/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Building the graph from descriptions of entities. Only model/ includes this. */

#ifndef UAC3_MODEL_TOPOLOGY_H
#define UAC3_MODEL_TOPOLOGY_H

#include "model.h"

/* topology_default.c */
int uac3_topology_build_default(struct uac3_model *model, struct uac3_reason *why);

/* topology.c */
int uac3_topology_build(struct uac3_model *model, struct uac3_entity_attrs *const *attrs,
			unsigned int count, struct uac3_reason *why);
void uac3_topology_free(struct uac3_model *model);
int uac3_topology_add_string(struct uac3_model *model, const char *text, u8 *number);

/* topology_streams.c */
int uac3_topology_add_to_stream(struct uac3_model *model, const struct uac3_entity *entity,
				const struct uac3_entity_attrs *attrs, struct uac3_reason *why);
int uac3_topology_connect_streams(struct uac3_model *model, struct uac3_reason *why);
int uac3_topology_name_channels(struct uac3_model *model, struct uac3_reason *why);

/* topology_controls.c, in the order in which they are called */
int uac3_controls_begin(struct uac3_model *model, struct uac3_entity_attrs *const *attrs,
			unsigned int count);
int uac3_controls_add(struct uac3_model *model, struct uac3_entity *entity,
		      const struct uac3_entity_attrs *attrs, struct uac3_reason *why);
int uac3_controls_end(struct uac3_model *model, struct uac3_reason *why);

/* roles.c */
const struct uac3_control_type *uac3_role_type(enum uac3_role role);
enum uac3_role uac3_role_of(const struct uac3_entity_attrs *attrs,
			    const struct uac3_control_type *type);
void uac3_role_set_range(const struct uac3_model *model, enum uac3_dir dir, enum uac3_role role,
			 struct uac3_range *range);
void uac3_role_assign(struct uac3_model *model, enum uac3_dir dir, enum uac3_role role,
		      struct uac3_control *control);

/* Only for a description that has a "stream". */
static inline enum uac3_dir uac3_attrs_dir(const struct uac3_entity_attrs *attrs)
{
	return attrs->stream - 1;
}

#endif /* UAC3_MODEL_TOPOLOGY_H */
