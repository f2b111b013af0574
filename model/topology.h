/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the files that build the graph share. */

#ifndef UAC3_GRAPH_H
#define UAC3_GRAPH_H

#include "model.h"

/* The basic graph at its largest, that of a headset. */
#define UAC3_BASIC_ENTITIES	16
#define UAC3_BASIC_CONTROLS	40

/* graph.c. An entity gets all its controls before the next is added. */
u8 uac3_add_string(struct uac3_model *model, const char *text);
struct uac3_entity *uac3_add_entity(struct uac3_model *model, enum uac3_entity_kind kind,
				    const struct uac3_entity_attrs *attrs, u8 protocols);
struct uac3_control *uac3_add_control(struct uac3_model *model,
				      const struct uac3_control_type *type, u8 protocols);

/* topology_default.c */
void uac3_basic_build(struct uac3_model *model);
u8 uac3_badd_protocol(const struct uac3_model *model, enum uac3_dir dir);
struct uac3_range uac3_stream_volume_range(const struct uac3_model *model, enum uac3_dir dir);
void uac3_adopt_feature(struct uac3_model *model, struct uac3_entity *unit);

/* topology.c */
int uac3_custom_build(struct uac3_model *model, struct uac3_reason *why);

/* topology_controls.c */
int uac3_declare_controls(struct uac3_model *model, struct uac3_entity *entity,
			  struct uac3_reason *why);
int uac3_check_control_names(const struct uac3_model *model, struct uac3_reason *why);

/* topology_streams.c */
int uac3_attach_streams(struct uac3_model *model, struct uac3_reason *why);

#endif /* UAC3_GRAPH_H */
