/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Loops. Their arguments are evaluated more than once. */

#ifndef UAC3_MODEL_FOR_EACH_H
#define UAC3_MODEL_FOR_EACH_H

#define uac3_for_each(item, array, count) \
	for (item = (array); item < (array) + (count); item++)
#define uac3_for_each_dir(dir) \
	for ((dir) = UAC3_OUT; (dir) < UAC3_DIRS; (dir)++)
#define uac3_for_each_entity(entity, model) \
	uac3_for_each(entity, (model)->entities, (model)->nr_entities)
/* Of a model, a stream or an entity. */
#define uac3_for_each_control(control, owner) \
	uac3_for_each(control, (owner)->controls, (owner)->nr_controls)
#define uac3_for_each_alt(alt, as) \
	uac3_for_each(alt, (as)->alts, (as)->nr_alts)

#endif /* UAC3_MODEL_FOR_EACH_H */
