/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The tool's part of a gadget's folder in configfs, as a list that can be made and compared. */

#ifndef CONFIGFS_H
#define CONFIGFS_H

#include "tool.h"

#define FUNCTION_FOLDER	"functions/" FUNCTION

enum node_type {
	NODE_FOLDER,
	NODE_FILE,
	NODE_ATTRIBUTE,	/* a file of the function, which a module of another version may lack */
	NODE_LINK,	/* to the function */
};

/**
 * struct node - one step in making a tree
 * @next: the one after it
 * @type: what it makes
 * @line: where the user gave an attribute a value other than its default, or 0
 * @value: what a file holds
 * @path: from the gadget's folder
 */
struct node {
	struct node *next;
	enum node_type type;
	int line;
	char *value;
	char path[];
};

/**
 * struct configfs_tree - the steps, in order
 * @gadget: the gadget's folder
 * @whole: the gadget itself is the tool's, and not only the function
 * @settings: what it was made from, or NULL if it was read from configfs
 * @first: the first step
 * @last: the last
 * @incomplete: a step is missing for lack of memory
 */
struct configfs_tree {
	const char *gadget;
	bool whole;
	const struct settings *settings;
	struct node *first;
	struct node *last;
	bool incomplete;
};

void configfs_from_settings(struct configfs_tree *tree, const struct settings *settings);
void configfs_read(struct configfs_tree *tree);
bool configfs_matches(const struct configfs_tree *found, const struct configfs_tree *wanted);
int configfs_check_attributes(const struct configfs_tree *tree, struct failure *failure);
int configfs_create(const struct configfs_tree *tree, struct failure *failure);
int configfs_remove(const struct configfs_tree *tree, struct failure *failure);
void configfs_free(struct configfs_tree *tree);

#endif /* CONFIGFS_H */
