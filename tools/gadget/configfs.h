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
 * struct tree - the steps, in order
 * @gadget: the gadget's folder
 * @whole: the gadget itself is the tool's, and not only the function
 * @setup: what it was made from, or NULL if it was read from configfs
 * @first: the first step
 * @last: the last
 * @incomplete: a step is missing for lack of memory
 */
struct tree {
	const char *gadget;
	bool whole;
	const struct setup *setup;
	struct node *first;
	struct node *last;
	bool incomplete;
};

void tree_from_setup(struct tree *tree, const struct setup *setup);
void tree_from_configfs(struct tree *tree);
bool tree_matches(const struct tree *found, const struct tree *wanted);
int tree_check_attributes(const struct tree *tree, struct failure *failure);
int tree_make(const struct tree *tree, struct failure *failure);
int tree_remove(const struct tree *tree, struct failure *failure);
void tree_free(struct tree *tree);

#endif /* CONFIGFS_H */
