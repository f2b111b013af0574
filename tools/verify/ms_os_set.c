// SPDX-License-Identifier: GPL-2.0-or-later
/* The Microsoft OS 2.0 descriptor set. One error voids all of it, so only the first is told. */

#include <ctype.h>

#include "ms_os.h"

#define ITEM_HEADER		4
#define SET_HEADER_SIZE		10
#define SUBSET_HEADER_SIZE	8
#define ID_SIZE			8
#define LAST_REGISTRY_TYPE	7

enum item_type {
	SET_HEADER,
	CONFIGURATION_SUBSET,
	FUNCTION_SUBSET,
	COMPATIBLE_ID,
	REGISTRY_VALUE,
	RESUME_TIMES,
	MODEL_ID,
	CCGP_DEVICE,
	VENDOR_REVISION,
	ITEM_TYPES
};

#define SUBSETS		(BIT(CONFIGURATION_SUBSET) | BIT(FUNCTION_SUBSET))
#define FOR_FUNCTIONS	(BIT(COMPATIBLE_ID) | BIT(REGISTRY_VALUE) | BIT(VENDOR_REVISION))
#define FOR_THE_DEVICE	(BIT(RESUME_TIMES) | BIT(MODEL_ID) | BIT(CCGP_DEVICE))

static void demand_between(struct defect *defect, const char *step, const char *what, size_t seen,
			   size_t least, size_t most)
{
	demand(defect, step, seen >= least, what, "at least ", least, seen);
	demand(defect, step, seen <= most, what, "at most ", most, seen);
}

/* Capitals, digits and underscores, padded with zeros. */
static void check_id(struct defect *defect, struct bytes id)
{
	size_t wrong = 0;
	bool ended = false;

	for (size_t i = 0; i < ID_SIZE; i++) {
		uint8_t letter = u8_at(id, i);
		bool allowed = isupper(letter) || isdigit(letter) || letter == '_';

		wrong += letter && (ended || !allowed);
		ended |= !letter;
	}
	demand_equal(defect, "compatible", "wrong characters in a compatible ID", wrong, 0);
}

static void check_registry_value(struct defect *defect, struct bytes item)
{
	size_t name = u16_at(item, 6), data = u16_at(item, 8 + name);

	demand_between(defect, "registry", "wPropertyDataType", u16_at(item, 4), 1,
		       LAST_REGISTRY_TYPE);
	demand(defect, "registry", name && name % 2 == 0, "wPropertyNameLength",
	       "an even number of at least ", 2, name);
	demand(defect, "registry", data, "wPropertyDataLength", "at least ", 1, data);
	demand(defect, "registry", item.length >= 10 + name + data, "wLength of a registry value",
	       "at least ", 10 + name + data, item.length);
}

static void check_item(struct defect *defect, enum item_type type, struct bytes item)
{
	static const uint8_t sizes[ITEM_TYPES] = {
		[CONFIGURATION_SUBSET] = SUBSET_HEADER_SIZE, [FUNCTION_SUBSET] = SUBSET_HEADER_SIZE,
		[COMPATIBLE_ID] = 20, [RESUME_TIMES] = 6, [MODEL_ID] = 20, [CCGP_DEVICE] = 4,
		[VENDOR_REVISION] = 6,
	};

	if (sizes[type])
		demand_equal(defect, "item", "wLength of an item", item.length, sizes[type]);
	if (type == COMPATIBLE_ID) {
		check_id(defect, after(item, ITEM_HEADER));
		check_id(defect, after(item, ITEM_HEADER + ID_SIZE));
	} else if (type == REGISTRY_VALUE) {
		check_registry_value(defect, item);
	} else if (type == RESUME_TIMES) {
		demand_between(defect, "resume", "bResumeRecoveryTime", u8_at(item, 4), 0, 10);
		demand_between(defect, "resume", "bResumeSignalingTime", u8_at(item, 5), 1, 20);
	} else if (type == MODEL_ID) {
		demand(defect, "model", field(item, 4, 8) || field(item, 12, 8), "the model ID",
		       "more than ", 0, 0);
	} else if (type == VENDOR_REVISION) {
		demand_between(defect, "revision", "VendorRevision", u16_at(item, 4), 1,
			       UINT16_MAX);
	}
}

/* What is being read: the set itself, a configuration subset in it, or a function subset. */
struct level {
	struct bytes rest;
	/* Sets of item types. */
	uint32_t allowed, seen;
};

/* Returns the contents if the item is a subset. Items of unknown types are passed over. */
static struct bytes read_item(struct defect *defect, struct level *level)
{
	size_t length = u16_at(level->rest, 0), type = u16_at(level->rest, 2), total;
	struct bytes item;

	demand_between(defect, "item", "wLength of an item", length, ITEM_HEADER,
		       level->rest.length);
	item = take(&level->rest, length);
	if (type >= ITEM_TYPES)
		return (struct bytes){};

	demand(defect, "place", level->allowed & BIT(type), "type of an item at this level",
	       "other than ", type, type);
	demand(defect, "order", BIT(type) & SUBSETS || !(level->seen & SUBSETS),
	       "type of an item after a subset", "other than ", type, type);
	demand(defect, "repeat", !(level->seen & BIT(type) & ~(SUBSETS | BIT(REGISTRY_VALUE))),
	       "type of a repeated item", "other than ", type, type);
	level->seen |= BIT(type);
	check_item(defect, type, item);
	if (!(BIT(type) & SUBSETS))
		return (struct bytes){};

	total = u16_at(item, 6);
	demand_between(defect, "subset", "length of a subset with its contents", total,
		       SUBSET_HEADER_SIZE + ITEM_HEADER, length + level->rest.length);
	return take(&level->rest, total - length);
}

/* Returns the types of the items that are in no subset. */
static uint32_t check_items(struct defect *defect, struct bytes items)
{
	struct level levels[3] = { { items, SUBSETS | FOR_FUNCTIONS | FOR_THE_DEVICE, 0 } };
	struct level *level = levels;

	while (!defect->step && (level > levels || level->rest.length)) {
		bool configuration = u16_at(level->rest, 2) == CONFIGURATION_SUBSET;
		uint32_t allowed = FOR_FUNCTIONS | (configuration ? BIT(FUNCTION_SUBSET) : 0);
		struct bytes contents;

		if (!level->rest.length) {
			level--;
			continue;
		}
		contents = read_item(defect, level);
		/* A function subset allows no other, which bounds the depth. */
		if (contents.length && !defect->step)
			*++level = (struct level){ contents, allowed, 0 };
	}
	return levels->seen;
}

/* Returns whether the set is valid and asks for the composite parent. */
bool check_os_set(struct defect *defect, struct bytes set, const struct os_entry *entry)
{
	uint32_t types;

	demand_equal(defect, "length", "bytes of the set", set.length, entry->set_length);
	demand(defect, "header", set.length >= SET_HEADER_SIZE, "bytes of the set", "at least ",
	       SET_HEADER_SIZE, set.length);
	demand_equal(defect, "header", "wLength of the header", u16_at(set, 0), SET_HEADER_SIZE);
	demand_equal(defect, "header", "wDescriptorType of the header", u16_at(set, 2), SET_HEADER);
	demand_equal(defect, "length", "wTotalLength", u16_at(set, 8), entry->set_length);
	demand_between(defect, "version", "dwWindowsVersion", u32_at(set, 4), 0, entry->version);
	types = check_items(defect, after(set, SET_HEADER_SIZE));
	return !defect->step && types & BIT(CCGP_DEVICE);
}
