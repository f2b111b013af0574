// SPDX-License-Identifier: GPL-2.0-or-later
/* What the settings look like in configfs, and making and removing that. */

#include <sys/stat.h>
#include <unistd.h>

#include "configfs.h"

#define STRINGS	"strings/0x409"

/* Without a @value, a file gets the one that it has now. Values are spelled as they read back. */
static void add(struct configfs_tree *tree, enum node_type type, const char *path,
		const char *value)
{
	char current[PAGE_BYTES] = "";
	struct node *node;
	size_t length;

	if (type == NODE_FILE && !value &&
	    read_line(PATH("%s/%s", tree->gadget, path), current, sizeof(current)))
		return;
	value = value ?: current;
	length = strcspn(value, "\n");

	node = calloc(1, sizeof(*node) + strlen(path) + length + 2);
	if (!node) {
		tree->incomplete = true;
		return;
	}
	node->type = type;
	node->value = memcpy(stpcpy(node->path, path) + 1, value, length);
	*(tree->last ? &tree->last->next : &tree->first) = node;
	tree->last = node;
}

/* Unless it is @given, as it is in configfs. */
__printf(4, 5)
static void add_file(struct configfs_tree *tree, const char *path, bool given, const char *fmt, ...)
{
	char value[UAC3_NAME_SIZE];
	va_list args;

	va_start(args, fmt);
	vscnprintf(value, sizeof(value), fmt, args);
	va_end(args);
	add(tree, NODE_FILE, path, given ? value : NULL);
}

static void add_device(struct configfs_tree *tree, const struct device *device, bool given)
{
	static const char *const speeds[] = { "full-speed", "high-speed", "super-speed-plus" };

	add(tree, NODE_FOLDER, "", NULL);
	add_file(tree, "idVendor", given, "0x%04x", device->vendor_id);
	add_file(tree, "idProduct", given, "0x%04x", device->product_id);
	add_file(tree, "bcdDevice", given, "0x%04x", device->device_version);
	/* The class of a device that has interface associations. */
	add_file(tree, "bDeviceClass", given, "0xef");
	add_file(tree, "bDeviceSubClass", given, "0x02");
	add_file(tree, "bDeviceProtocol", given, "0x01");
	add_file(tree, "max_speed", given, "%s", speeds[device->max_speed]);
	add(tree, NODE_FOLDER, STRINGS, NULL);
	add_file(tree, STRINGS "/manufacturer", given, "%s", device->manufacturer);
	add_file(tree, STRINGS "/product", given, "%s", device->product);
	add_file(tree, STRINGS "/serialnumber", given, "%s", device->serial);
}

/* The order in which they are made is the order in which a host gets them. */
static void add_configs(struct configfs_tree *tree, unsigned int count, const struct device *device,
			bool given)
{
	for (unsigned int i = 1; i <= count; i++) {
		struct path config = make_path("configs/" CONFIG_LABEL ".%u", i);

		add(tree, NODE_FOLDER, config.text, NULL);
		add_file(tree, PATH("%s/bmAttributes", config.text), given, "0x%02x",
			 USB_CONFIG_ATT_ONE |
			 (device->power == POWER_SELF ? USB_CONFIG_ATT_SELFPOWER : 0));
		add_file(tree, PATH("%s/MaxPower", config.text), given, "%d", device->max_power_ma);
	}
}

static void add_attribute(struct configfs_tree *tree, const char *folder,
			  const struct uac3_entity_attrs *entity, const char *name,
			  const char *value)
{
	add(tree, NODE_ATTRIBUTE, PATH("%s/%s", folder, name), value);
	if (!tree->incomplete)
		tree->last->line = settings_changed_line(tree->settings, entity, name);
}

static void add_options(struct configfs_tree *tree, const struct uac3_options *opts)
{
	char value[PAGE_BYTES];
	const char *name;

	add(tree, NODE_FOLDER, FUNCTION_FOLDER, NULL);
	for (unsigned int i = 0; (name = uac3_option_name(i)); i++) {
		uac3_option_show(opts, name, value, sizeof(value));
		add_attribute(tree, FUNCTION_FOLDER, NULL, name, value);
	}
}

static void add_entity(struct configfs_tree *tree, const struct uac3_entity_attrs *entity)
{
	struct path path = make_path(FUNCTION_FOLDER "/entities/%s", entity->folder);
	char value[PAGE_BYTES];
	const char *name;

	add(tree, NODE_FOLDER, path.text, NULL);
	for (unsigned int i = 0; (name = uac3_entity_attr_name(i)); i++)
		if (uac3_entity_attr_show(entity, name, value, sizeof(value)) >= 0)
			add_attribute(tree, path.text, entity, name, value);
}

/* With all its writable files, so that a rollback also restores those of a newer module. */
static void add_existing_folder(struct configfs_tree *tree, const char *folder)
{
	size_t skip = strlen(tree->gadget) + 1;
	struct stat file;
	glob_t found;

	add(tree, NODE_FOLDER, folder, NULL);
	find_paths(PATH("%s/%s/*", tree->gadget, folder), &found);
	for (size_t i = 0; i < found.gl_pathc; i++)
		if (!stat(found.gl_pathv[i], &file) && S_ISREG(file.st_mode) &&
		    file.st_mode & 0200)
			add(tree, NODE_FILE, found.gl_pathv[i] + skip, NULL);
	globfree(&found);
}

/* One link for each configuration folder that has something of that name. */
static void add_links(struct configfs_tree *tree, const char *name)
{
	size_t skip = strlen(tree->gadget) + 1;
	glob_t found;

	find_paths(PATH("%s/configs/*/%s", tree->gadget, name), &found);
	for (size_t i = 0; i < found.gl_pathc; i++) {
		*strrchr(found.gl_pathv[i], '/') = '\0';
		add(tree, NODE_LINK, PATH("%s/" FUNCTION, found.gl_pathv[i] + skip), NULL);
	}
	globfree(&found);
}

void configfs_from_settings(struct configfs_tree *tree, const struct settings *settings)
{
	unsigned int nr_configs = tree->whole ? count_links(&settings->opts, 0) : 0;

	tree->settings = settings;
	if (tree->whole)
		add_device(tree, &settings->device, true);
	add_configs(tree, nr_configs, &settings->device, true);
	add_options(tree, &settings->opts);
	for (unsigned int i = 0; i < settings->opts.nr_entities; i++)
		add_entity(tree, settings->opts.entities[i]);

	for (unsigned int i = 1; i <= nr_configs; i++)
		add(tree, NODE_LINK, PATH("configs/" CONFIG_LABEL ".%u/" FUNCTION, i), NULL);
	if (!tree->whole)
		add_links(tree, "MaxPower");
}

/* Leaves the tree empty if the gadget lacks the tool's function. */
void configfs_read(struct configfs_tree *tree)
{
	static const struct device unused;
	glob_t found;

	if (access(PATH("%s/" FUNCTION_FOLDER, tree->gadget), F_OK))
		return;
	if (tree->whole) {
		add_device(tree, &unused, false);
		add_configs(tree, count_paths(PATH("%s/configs/*", tree->gadget)), &unused, false);
	}
	add_existing_folder(tree, FUNCTION_FOLDER);

	find_paths(PATH("%s/" FUNCTION_FOLDER "/entities/*", tree->gadget), &found);
	for (size_t i = 0; i < found.gl_pathc; i++)
		add_existing_folder(tree, found.gl_pathv[i] + strlen(tree->gadget) + 1);
	globfree(&found);
	add_links(tree, FUNCTION);
}

static const struct node *find_node(const struct configfs_tree *tree, const char *path)
{
	const struct node *node = tree->first;

	while (node && strcmp(node->path, path))
		node = node->next;
	return node;
}

/* Ignores files that only the module knows, and defaults that only the tool knows. */
bool configfs_matches(const struct configfs_tree *found, const struct configfs_tree *wanted)
{
	for (const struct node *node = found->first; node; node = node->next)
		if (node->type != NODE_FILE && !find_node(wanted, node->path))
			return false;

	for (const struct node *node = wanted->first; node; node = node->next) {
		const struct node *existing = find_node(found, node->path);

		if (!existing && node->type == NODE_ATTRIBUTE && !node->line)
			continue;
		if (!existing || strcmp(existing->value, node->value))
			return false;
	}
	return true;
}

/* Only a folder that exists shows which attributes the module has. */
static bool module_lacks(const struct configfs_tree *tree, const struct node *node)
{
	struct path path = make_path("%s/%s", tree->gadget, node->path);

	if (node->type != NODE_ATTRIBUTE || !access(path.text, F_OK))
		return false;
	*strrchr(path.text, '/') = '\0';
	return !access(path.text, F_OK);
}

static int refuse_attribute(const struct configfs_tree *tree, const struct node *node,
			    struct failure *failure)
{
	module_refuse_key(basename(node->path), failure);
	return settings_locate(tree->settings, node->line, failure);
}

/* Finds what it can before a running gadget is taken down. Making the tree finds the rest. */
int configfs_check_attributes(const struct configfs_tree *tree, struct failure *failure)
{
	for (const struct node *node = tree->first; node; node = node->next)
		if (node->line && module_lacks(tree, node))
			return refuse_attribute(tree, node, failure);
	return 0;
}

static int make_node(const struct configfs_tree *tree, const struct node *node,
		     struct failure *failure)
{
	struct path path = make_path("%s/%s", tree->gadget, node->path);

	if (module_lacks(tree, node))
		return node->line ? refuse_attribute(tree, node, failure) : 0;
	if (node->type == NODE_FILE || node->type == NODE_ATTRIBUTE)
		return write_file(path.text, node->value, failure);
	if (node->type == NODE_LINK) {
		if (symlink(PATH("%s/" FUNCTION_FOLDER, tree->gadget), path.text))
			return fail(failure, "cannot link %s: %s", path.text, strerror(errno));
		return 0;
	}

	if (!make_folder(path.text, failure))
		return 0;
	if (errno == ENOENT && !strcmp(node->path, FUNCTION_FOLDER))
		describe(failure,
			 "the kernel cannot load usb_f_uac3. Install it with \"sudo make install\", or see what \"sudo modprobe usb_f_uac3\" says");
	return -1;
}

int configfs_create(const struct configfs_tree *tree, struct failure *failure)
{
	for (const struct node *node = tree->first; node; node = node->next)
		if (make_node(tree, node, failure))
			return -1;
	return 0;
}

/* Whatever is there, even if it is half made. Removing a link unbinds the gadget. */
int configfs_remove(const struct configfs_tree *tree, struct failure *failure)
{
	static const char *const function[] = {
		"/configs/*/" FUNCTION, "/" FUNCTION_FOLDER "/entities/*", "/" FUNCTION_FOLDER,
	};
	static const char *const rest[] = {
		"/os_desc/*.[0-9]", "/configs/*/strings/*", "/configs/*", "/strings/*", "",
	};

	for (size_t i = 0; i < ARRAY_SIZE(function); i++)
		if (remove_all(PATH("%s%s", tree->gadget, function[i]), failure))
			return -1;
	for (size_t i = 0; tree->whole && i < ARRAY_SIZE(rest); i++)
		if (remove_all(PATH("%s%s", tree->gadget, rest[i]), failure))
			return -1;
	return 0;
}

void configfs_free(struct configfs_tree *tree)
{
	while (tree->first) {
		struct node *node = tree->first;

		tree->first = node->next;
		free(node);
	}
	tree->last = NULL;
}
