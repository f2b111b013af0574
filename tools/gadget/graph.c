// SPDX-License-Identifier: GPL-2.0-or-later
/* The topology that one protocol shows, as text or for Graphviz. */

#include <linux/usb/audio.h>

#include "tool.h"

/* Those of the flat attributes have no labels, and go by their numbers. */
struct label entity_label(const struct uac3_view *view, const struct uac3_entity *entity)
{
	struct label label;

	if (entity->basic)
		scnprintf(label.text, sizeof(label.text), "%s.%u", uac3_kind_names[entity->kind],
			  uac3_entity_id(view, entity));
	else
		strscpy(label.text, entity->attrs->folder, sizeof(label.text));
	return label;
}

/* Linux takes the first Audio 3.0 configuration, or else the first of all. */
const struct uac3_view *linux_view(const struct uac3_model *model)
{
	enum uac3_protocol protocol = model->configs[0];

	for (unsigned int i = count_links(&model->opts, 0); i--;)
		if (BIT(model->configs[i]) & (UAC3_MASK_BADD | UAC3_MASK_UAC3))
			protocol = model->configs[i];
	return &model->views[protocol][model->controller.top_speed];
}

static bool is_drawn(const struct uac3_view *view, const struct uac3_entity *entity)
{
	return uac3_is(entity, UAC3_ANY_ENTITY) && uac3_shows_entity(view, entity);
}

static const struct uac3_entity *find_basic(const struct uac3_view *view,
					    enum uac3_entity_kind kind, enum uac3_dir dir)
{
	const struct uac3_entity *entity;

	uac3_for_each_entity(entity, view->model)
		if (entity->kind == kind && uac3_shows_entity(view, entity) &&
		    (dir == UAC3_DIRS || entity->dir == dir))
			return entity;
	return NULL;
}

/* BADD borrows a stream's custom feature unit, and has it just before the output terminal. */
static const struct uac3_entity *source_of(const struct uac3_view *view,
					   const struct uac3_entity *entity, unsigned int pin)
{
	if (view->protocol != UAC3_PROTO_BADD)
		return uac3_source(view, entity, pin);
	if (entity->kind == UAC3_KIND_OUTPUT)
		return view->model->feature[entity->dir];
	if (!entity->basic)
		entity = find_basic(view, UAC3_KIND_OUTPUT, entity->dir);
	return uac3_source(view, entity, pin);
}

/* Returns NULL for none. Audio 1.0 has no clocks, and BADD has one for everything. */
static const struct uac3_entity *clock_of(const struct uac3_view *view,
					  const struct uac3_entity *entity, unsigned int index)
{
	const struct uac3_entity *clock = entity->clocks[index];

	if (!clock || uac3_shows_entity(view, clock))
		return clock;
	return find_basic(view, UAC3_KIND_CLOCK, UAC3_DIRS);
}

static void print_summary(const struct uac3_view *view, const struct uac3_entity *entity)
{
	printf("ID %u", uac3_entity_id(view, entity));
	if (entity->terminal_type == UAC_TERMINAL_STREAMING)
		printf(", USB");
	else if (entity->terminal_type)
		printf(", type 0x%04x", entity->terminal_type);
	if (uac3_is(entity, UAC3_ANY_TERMINAL | UAC3_ANY_UNIT)) {
		unsigned int channels = uac3_entity_layout(view, entity)->channels;

		printf(", %u channel%s", channels, channels == 1 ? "" : "s");
	}
}

/* By the names that they have on the board's card. */
static void print_controls(const struct uac3_view *view, const struct uac3_entity *entity,
			   const char *before, const char *after)
{
	const struct uac3_control *control;

	uac3_for_each_control(control, entity)
		if (uac3_shows_control(view, control) && (*control->name || *control->list_name))
			printf("%s%s%s", before,
			       *control->name ? control->name : control->list_name, after);
}

static void print_edge(const struct uac3_view *view, const struct uac3_entity *from,
		       const struct uac3_entity *to, const char *role, bool dot)
{
	const char *style = uac3_is(from, UAC3_ANY_CLOCK) ? " [style=dashed]" : "";

	if (to->kind == UAC3_KIND_POWER)
		style = " [style=dotted, dir=none, constraint=false]";
	if (dot)
		printf("\t\"%s\" -> \"%s\"%s;\n", entity_label(view, from).text,
		       entity_label(view, to).text, style);
	else
		printf("  %-8s %s\n", role, entity_label(view, from).text);
}

static void print_entity(const struct uac3_view *view, const struct uac3_entity *entity, bool dot)
{
	struct label label = entity_label(view, entity);

	if (dot) {
		printf("\t\"%s\" [label=\"%s\\n", label.text, label.text);
		print_summary(view, entity);
		print_controls(view, entity, "\\n", "");
		printf("\", shape=%s];\n", uac3_is(entity, UAC3_ANY_TERMINAL) ? "ellipse" : "box");
	} else {
		printf("%s: ", label.text);
		print_summary(view, entity);
		putchar('\n');
	}

	for (unsigned int pin = 0; pin < entity->nr_sources; pin++)
		print_edge(view, source_of(view, entity, pin), entity,
			   entity->kind == UAC3_KIND_POWER ? "member" : "source", dot);
	for (unsigned int i = 0; i <= (entity->kind == UAC3_KIND_CONVERTER); i++)
		if (clock_of(view, entity, i))
			print_edge(view, clock_of(view, entity, i), entity, "clock", dot);
	if (!dot)
		print_controls(view, entity, "  control  ", "\n");
}

/* It prints only labels and names made of them, which need no escapes. */
void print_graph(const struct uac3_view *view, bool dot)
{
	const struct uac3_entity *entity;

	printf(dot ? "digraph %s {\n\trankdir=LR;\n" : "protocol: %s\n",
	       uac3_protocol_names[view->protocol]);
	uac3_for_each_entity(entity, view->model)
		if (is_drawn(view, entity))
			print_entity(view, entity, dot);
	if (dot)
		puts("}");
}
