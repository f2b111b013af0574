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
	NODE_LINK,	/* to the function that its value names */
};

/**
 * struct node - one step in making a tree
 * @next: the one after it
 * @type: what it makes
 * @line: where the user gave an attribute a value other than its default, or 0
 * @function: whose attribute it is
 * @value: what a file holds, with a NUL after it
 * @size: of @value
 * @path: from the gadget's folder
 */
struct node {
	struct node *next;
	enum node_type type;
	int line;
	const struct settings *function;
	char *value;
	size_t size;
	char path[];
};

/**
 * struct configfs_tree - the steps, in order
 * @gadget: the gadget's folder
 * @whole: the gadget itself is the tool's, and not only the functions
 * @first: the first step
 * @last: the last
 * @incomplete: a step is missing for lack of memory
 */
struct configfs_tree {
	const char *gadget;
	bool whole;
	struct node *first;
	struct node *last;
	bool incomplete;
};

size_t configfs_count_own(const char *gadget);
void configfs_from_settings(struct configfs_tree *tree, const struct settings *settings);
void configfs_read(struct configfs_tree *tree);
bool configfs_matches(const struct configfs_tree *found, const struct configfs_tree *wanted);
int configfs_check_attributes(const struct configfs_tree *tree, struct failure *failure);
int configfs_create(const struct configfs_tree *tree, struct failure *failure);
int configfs_remove(const struct configfs_tree *tree, struct failure *failure);
void configfs_free(struct configfs_tree *tree);

#endif /* CONFIGFS_H */
