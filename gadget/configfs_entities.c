// SPDX-License-Identifier: GPL-2.0-or-later
/* An instance's directory entities/ in configfs, and the directories made in it. */

#include <linux/configfs.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "../config/entity_attrs.h"
#include "configfs.h"
#include "instance.h"

/* A directory entities/KIND.LABEL. */
struct entity_item {
	struct config_item item;
	struct config_item_type type;	/* its own, since the files depend on the kind */
	struct configfs_attribute *files[UAC3_MAX_ENTITY_ATTRS + 1];
	struct uac3_instance *instance;	/* whose lock guards attrs */
	struct uac3_entity_attrs *attrs; /* freed at rmdir, after which configfs calls no file */
};

static struct entity_item *to_entity_item(struct config_item *item)
{
	return container_of(item, struct entity_item, item);
}

/* Context: process. Takes instance->lock. */
static ssize_t show_attribute(struct config_item *item, const char *name, char *page)
{
	struct entity_item *entity = to_entity_item(item);
	int length;

	mutex_lock(&entity->instance->lock);
	length = uac3_entity_attr_show(entity->attrs, name, page, PAGE_SIZE);
	mutex_unlock(&entity->instance->lock);
	return length;
}

/* Context: process. Takes instance->lock. */
static ssize_t store_attribute(struct config_item *item, const char *name, const char *page,
			       size_t length)
{
	struct entity_item *entity = to_entity_item(item);
	struct uac3_reason why = {};
	int err;

	mutex_lock(&entity->instance->lock);
	err = uac3_check_unlinked(entity->instance, entity->attrs->folder, &why) ?:
	      uac3_entity_attr_store(entity->attrs, name, page, &why);
	uac3_set_last_error(entity->instance, &why);
	mutex_unlock(&entity->instance->lock);
	return err ?: length;
}

#define ATTRIBUTE(name, ...) UAC3_DEFINE_FILE(name, show_attribute, store_attribute)
#include "../config/entity_attr_list.h"
#undef ATTRIBUTE

static struct configfs_attribute *const all_files[] = {
#define ATTRIBUTE(name, ...) (&uac3_attr_##name),
#include "../config/entity_attr_list.h"
#undef ATTRIBUTE
};

/* Context: process, at the last reference. */
static void release_entity(struct config_item *item)
{
	kfree(to_entity_item(item));
}

static struct configfs_item_operations entity_operations = {
	.release = release_entity,
};

/* Context: process, in mkdir. Takes instance->lock. */
static struct config_item *make_entity(struct config_group *group, const char *name)
{
	struct uac3_instance *instance = container_of(group, struct uac3_instance, entities);
	struct entity_item *entity = kzalloc(sizeof(*entity), GFP_KERNEL);
	struct uac3_reason why = {};
	unsigned int i, count = 0;
	int err;

	if (!entity)
		return ERR_PTR(-ENOMEM);

	entity->instance = instance;
	entity->type.ct_item_ops = &entity_operations;
	entity->type.ct_attrs = entity->files;
	entity->type.ct_owner = THIS_MODULE;
	config_item_init_type_name(&entity->item, "", &entity->type);
	err = config_item_set_name(&entity->item, "%s", name);

	mutex_lock(&instance->lock);
	err = err ?: uac3_check_unlinked(instance, "entities", &why) ?:
	      uac3_options_add_entity(instance->opts, name, &entity->attrs, &why);
	for (i = 0; !err && i < ARRAY_SIZE(all_files); i++)
		if (uac3_entity_has_attr(entity->attrs->kind, all_files[i]->ca_name))
			entity->files[count++] = all_files[i];
	uac3_set_last_error(instance, &why);
	mutex_unlock(&instance->lock);

	if (!err)
		return &entity->item;
	config_item_put(&entity->item);
	return ERR_PTR(err);
}

/*
 * This cannot be refused, but a bound function has its own copy of the graph.
 *
 * Context: process, in rmdir. Takes instance->lock.
 */
static void drop_entity(struct config_group *group, struct config_item *item)
{
	struct entity_item *entity = to_entity_item(item);

	mutex_lock(&entity->instance->lock);
	uac3_options_remove_entity(entity->instance->opts, entity->attrs);
	mutex_unlock(&entity->instance->lock);
	config_item_put(item);
}

static struct configfs_group_operations entities_operations = {
	.make_item = make_entity,
	.drop_item = drop_entity,
};

const struct config_item_type uac3_entities_type = {
	.ct_group_ops = &entities_operations,
	.ct_owner = THIS_MODULE,
};
