// SPDX-License-Identifier: GPL-2.0-or-later
/* The folder entities/ of an instance in configfs, and the folders made in it. */

#include <linux/configfs.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "../config/entity_attrs.h"
#include "function.h"

/**
 * struct folder - a folder KIND.LABEL
 * @item: configfs's part
 * @type: the folder's own, since its files depend on the kind
 * @files: those files
 * @instance: whose lock guards @attrs
 * @attrs: the attributes. It goes at rmdir, after which configfs calls no file.
 */
struct folder {
	struct config_item item;
	struct config_item_type type;
	struct configfs_attribute *files[UAC3_MAX_ENTITY_ATTRS + 1];
	struct uac3_instance *instance;
	struct uac3_entity_attrs *attrs;
};

static struct folder *to_folder(struct config_item *item)
{
	return container_of(item, struct folder, item);
}

static ssize_t show_attribute(struct config_item *item, const char *name, char *page)
{
	struct folder *folder = to_folder(item);
	int length;

	mutex_lock(&folder->instance->lock);
	length = uac3_entity_attr_show(folder->attrs, name, page, PAGE_SIZE);
	mutex_unlock(&folder->instance->lock);
	return length;
}

static ssize_t store_attribute(struct config_item *item, const char *name, const char *page,
			       size_t length)
{
	struct folder *folder = to_folder(item);
	struct uac3_reason why = {};
	int err;

	mutex_lock(&folder->instance->lock);
	err = uac3_check_unlinked(folder->instance, folder->attrs->folder, &why) ?:
	      uac3_entity_attr_store(folder->attrs, name, page, &why);
	uac3_report(folder->instance, &why);
	mutex_unlock(&folder->instance->lock);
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

static void release_folder(struct config_item *item)
{
	kfree(to_folder(item));
}

static struct configfs_item_operations folder_operations = {
	.release = release_folder,
};

static struct config_item *make_folder(struct config_group *group, const char *name)
{
	struct uac3_instance *instance = container_of(group, struct uac3_instance, entities);
	struct folder *folder = kzalloc(sizeof(*folder), GFP_KERNEL);
	struct uac3_reason why = {};
	unsigned int i, count = 0;
	int err;

	if (!folder)
		return ERR_PTR(-ENOMEM);

	folder->instance = instance;
	folder->type.ct_item_ops = &folder_operations;
	folder->type.ct_attrs = folder->files;
	folder->type.ct_owner = THIS_MODULE;
	config_item_init_type_name(&folder->item, "", &folder->type);
	err = config_item_set_name(&folder->item, "%s", name);

	mutex_lock(&instance->lock);
	err = err ?: uac3_check_unlinked(instance, "entities", &why) ?:
	      uac3_options_add_entity(instance->opts, name, &folder->attrs, &why);
	for (i = 0; !err && i < ARRAY_SIZE(all_files); i++)
		if (uac3_entity_has_attr(folder->attrs->kind, all_files[i]->ca_name))
			folder->files[count++] = all_files[i];
	uac3_report(instance, &why);
	mutex_unlock(&instance->lock);

	if (!err)
		return &folder->item;
	config_item_put(&folder->item);
	return ERR_PTR(err);
}

/* configfs cannot refuse this. A bound function has its own copy of the graph. */
static void drop_folder(struct config_group *group, struct config_item *item)
{
	struct folder *folder = to_folder(item);

	mutex_lock(&folder->instance->lock);
	uac3_options_remove_entity(folder->instance->opts, folder->attrs);
	mutex_unlock(&folder->instance->lock);
	config_item_put(item);
}

static struct configfs_group_operations entities_operations = {
	.make_item = make_folder,
	.drop_item = drop_folder,
};

const struct config_item_type uac3_entities_type = {
	.ct_group_ops = &entities_operations,
	.ct_owner = THIS_MODULE,
};
