// SPDX-License-Identifier: GPL-2.0-or-later
/* The topology that one protocol shows, as text or for Graphviz. */

#include <linux/usb/audio.h>
#include <linux/usb/audio-v3.h>

#include "model/badd.h"
#include "tool.h"

/* An entity as it is drawn, whether it is the graph's or BADD's. */
struct node {
	enum uac3_entity_kind kind;
	u8 id;
	u16 terminal_type;
	unsigned int channels;
	u8 sources[UAC3_MAX_PINS];	/* IDs, up to the first 0 */
	u8 clocks[2];			/* likewise */
};

/* The entities that a view shows. Each of their sources is among them. */
struct graph {
	const struct uac3_view *view;
	struct node nodes[UAC3_MAX_ENTITIES];
	size_t count;
	u8 places[U8_MAX + 1];	/* in nodes, by ID */
};

/* The driver needs no topology for BADD, whose hosts know it from the profile. */
static const struct badd_entity {
	enum uac3_entity_kind kind;
	enum uac3_dir dir;
	u8 id;
	u8 sources[2];
} badd_entities[] = {
	{ UAC3_KIND_CLOCK, UAC3_OUT, UAC3_BADD_CS_ID9, {} },
	{ UAC3_KIND_INPUT, UAC3_OUT, UAC3_BADD_IT_ID1, {} },
	{ UAC3_KIND_INPUT, UAC3_IN, UAC3_BADD_IT_ID4, {} },
	{ UAC3_KIND_FEATURE, UAC3_IN, UAC3_BADD_FU_ID7, { UAC3_BADD_IT_ID4 } },
	{ UAC3_KIND_MIXER, UAC3_OUT, UAC3_BADD_MU_ID8, { UAC3_BADD_IT_ID1, UAC3_BADD_FU_ID7 } },
	{ UAC3_KIND_FEATURE, UAC3_OUT, UAC3_BADD_FU_ID2, { UAC3_BADD_MU_ID8 } },
	{ UAC3_KIND_OUTPUT, UAC3_OUT, UAC3_BADD_OT_ID3, { UAC3_BADD_FU_ID2 } },
	{ UAC3_KIND_POWER, UAC3_OUT, UAC3_BADD_PD_ID10, { UAC3_BADD_IT_ID1, UAC3_BADD_OT_ID3 } },
	{ UAC3_KIND_FEATURE, UAC3_IN, UAC3_BADD_FU_ID5, { UAC3_BADD_IT_ID4 } },
	{ UAC3_KIND_OUTPUT, UAC3_IN, UAC3_BADD_OT_ID6, { UAC3_BADD_FU_ID5 } },
	{ UAC3_KIND_POWER, UAC3_IN, UAC3_BADD_PD_ID11, { UAC3_BADD_IT_ID4, UAC3_BADD_OT_ID6 } },
};

struct label {
	char text[UAC3_FOLDER_SIZE];
};

/* Linux takes the first Audio 3.0 configuration, or else the first of all. */
unsigned int linux_config(const struct uac3_model *model)
{
	for (unsigned int i = 0; i < model->nr_configs; i++)
		if (BIT(model->configs[i]) & (UAC3_MASK_BADD | UAC3_MASK_UAC3))
			return i;
	return 0;
}

const struct uac3_view *linux_view(const struct uac3_model *model)
{
	return &model->views[model->configs[linux_config(model)]][model->controller.top_speed];
}

static bool is_at(const struct uac3_view *view, const struct uac3_control *control, u8 id)
{
	return uac3_shows_control(view, control) && uac3_control_entity_id(view, control) == id;
}

/* Every entity of BADD has a control. A speakerphone answers for a mixer that it lacks. */
static bool badd_has(const struct uac3_view *view, u8 id)
{
	const struct uac3_control *control;

	if (id == UAC3_BADD_MU_ID8)
		return uac3_profiles[view->model->opts.profile].sidetone;
	uac3_for_each_control(control, view->model)
		if (is_at(view, control, id))
			return true;
	return false;
}

/* In BADD a stream's feature unit keeps its label, and the others go by their IDs. */
static struct label label_of(const struct uac3_view *view, u8 id)
{
	const struct uac3_entity *entity = uac3_find_entity(view, id);
	const struct badd_entity *fixed;
	struct label label = {};

	if (view->protocol == UAC3_PROTO_BADD && (id == UAC3_BADD_FU_ID2 || id == UAC3_BADD_FU_ID5))
		entity = view->model->streams[id == UAC3_BADD_FU_ID2 ? UAC3_OUT : UAC3_IN].feature;
	uac3_for_each(fixed, badd_entities, ARRAY_SIZE(badd_entities))
		if (fixed->id == id)
			scnprintf(label.text, sizeof(label.text), "%s.%u",
				  uac3_kind_names[fixed->kind], id);
	if (entity)
		strscpy(label.text, entity->folder, sizeof(label.text));
	return label;
}

static struct node graph_node(const struct uac3_view *view, const struct uac3_entity *entity)
{
	struct node node = {
		.kind = entity->kind,
		.id = entity->id,
		.terminal_type = entity->terminal_type,
		.channels = uac3_entity_layout(view, entity)->channels,
	};

	for (unsigned int pin = 0; pin < entity->nr_sources; pin++)
		node.sources[pin] = uac3_source(view, entity, pin)->id;
	/* Audio 1.0 has no clocks. */
	for (size_t i = 0; i < ARRAY_SIZE(node.clocks); i++)
		if (entity->clocks[i] && uac3_shows_entity(view, entity->clocks[i]))
			node.clocks[i] = entity->clocks[i]->id;
	return node;
}

static struct node badd_node(const struct uac3_view *view, const struct badd_entity *entity)
{
	struct node node = {
		.kind = entity->kind,
		.id = entity->id,
		.channels = view->as[entity->dir].layout.channels,
		.sources = { entity->sources[0], entity->sources[1] },
	};

	if (node.sources[0] == UAC3_BADD_MU_ID8 && !badd_has(view, UAC3_BADD_MU_ID8))
		node.sources[0] = UAC3_BADD_IT_ID1;
	if (BIT(node.kind) & UAC3_ANY_TERMINAL) {
		bool usb = node.id == UAC3_BADD_IT_ID1 || node.id == UAC3_BADD_OT_ID6;

		node.terminal_type = usb ? UAC_TERMINAL_STREAMING :
					   view->model->opts.streams[entity->dir].terminal_type;
		node.clocks[0] = UAC3_BADD_CS_ID9;
	}
	return node;
}

static void print_summary(const struct node *node)
{
	printf("ID %u", node->id);
	if (node->terminal_type == UAC_TERMINAL_STREAMING)
		printf(", USB");
	else if (node->terminal_type)
		printf(", type 0x%04x", node->terminal_type);
	if (BIT(node->kind) & (UAC3_ANY_TERMINAL | UAC3_ANY_UNIT))
		printf(", %u channel%s", node->channels, node->channels == 1 ? "" : "s");
}

/* By the names that they have on the board's card. */
static void print_controls(const struct uac3_view *view, u8 id, const char *before,
			   const char *after)
{
	const struct uac3_control *control;

	uac3_for_each_control(control, view->model)
		if (uac3_has_kcontrol(control) && is_at(view, control, id))
			printf("%s%s%s", before,
			       *control->name ? control->name : control->list_name, after);
}

static void print_edge(const struct uac3_view *view, u8 from, const struct node *to,
		       const char *role, bool dot)
{
	bool clock = !strcmp(role, "clock") || BIT(to->kind) & UAC3_ANY_CLOCK;
	const char *style = clock ? " [style=dashed]" : "";

	if (to->kind == UAC3_KIND_POWER)
		style = " [style=dotted, dir=none, constraint=false]";
	if (dot)
		printf("\t\"%s\" -> \"%s\"%s;\n", label_of(view, from).text,
		       label_of(view, to->id).text, style);
	else
		printf("  %-8s %s\n", role, label_of(view, from).text);
}

static void print_node(const struct uac3_view *view, struct node node, bool dot)
{
	const char *type = node.terminal_type == UAC_TERMINAL_STREAMING ? NULL :
			   terminal_name(node.terminal_type);
	struct label label = label_of(view, node.id);

	if (dot) {
		printf("\t\"%s\" [label=\"%s\\n", label.text, label.text);
		print_summary(&node);
		if (type)
			printf("\\n%s", type);
		print_controls(view, node.id, "\\n", "");
		printf("\", shape=%s];\n", BIT(node.kind) & UAC3_ANY_TERMINAL ? "ellipse" : "box");
	} else {
		printf("%s: ", label.text);
		print_summary(&node);
		putchar('\n');
		if (type)
			printf("  type     %s\n", type);
	}

	for (size_t pin = 0; pin < ARRAY_SIZE(node.sources) && node.sources[pin]; pin++)
		print_edge(view, node.sources[pin], &node,
			   node.kind == UAC3_KIND_POWER ? "member" : "source", dot);
	for (size_t i = 0; i < ARRAY_SIZE(node.clocks) && node.clocks[i]; i++)
		print_edge(view, node.clocks[i], &node, "clock", dot);
	if (!dot)
		print_controls(view, node.id, "  control  ", "\n");
}

static void add_node(struct graph *graph, struct node node)
{
	graph->places[node.id] = graph->count;
	graph->nodes[graph->count++] = node;
}

static const struct node *find_node(const struct graph *graph, u8 id)
{
	return &graph->nodes[graph->places[id]];
}

static void print_words(const char *name)
{
	for (; *name; name++)
		putchar(*name == '_' ? ' ' : *name);
}

static void print_terminal(const struct uac3_view *view, const struct node *node)
{
	const char *name = node->terminal_type == UAC_TERMINAL_STREAMING ? "host" :
			   terminal_name(node->terminal_type);

	printf(name ? "the %s" : "%s", name ?: label_of(view, node->id).text);
}

/* A feature unit goes by its controls, and a unit with several sources names the others. */
static void print_unit(const struct graph *graph, const struct node *node)
{
	const struct uac3_control *control;
	const char *separator = "";

	uac3_for_each_control(control, graph->view->model) {
		if (node->kind != UAC3_KIND_FEATURE || !control->type->name ||
		    !uac3_has_kcontrol(control) || !is_at(graph->view, control, node->id))
			continue;
		fputs(separator, stdout);
		print_words(control->type->name);
		separator = ", ";
	}
	if (!*separator)
		print_words(uac3_kind_names[node->kind]);

	for (size_t pin = 1; pin < ARRAY_SIZE(node->sources) && node->sources[pin]; pin++) {
		const struct node *origin = find_node(graph, node->sources[pin]);

		while (origin->sources[0])
			origin = find_node(graph, origin->sources[0]);
		fputs(pin == 1 ? " with " : " and ", stdout);
		print_terminal(graph->view, origin);
	}
}

/* The way that audio takes to @output, through the first source of each unit. */
static void print_path(const struct graph *graph, const struct node *output)
{
	const struct node *path[ARRAY_SIZE(graph->nodes)] = { output };
	size_t last = 0;

	for (; path[last]->sources[0]; last++)
		path[last + 1] = find_node(graph, path[last]->sources[0]);

	fputs("From ", stdout);
	print_terminal(graph->view, path[last]);
	fputs(" to ", stdout);
	print_terminal(graph->view, output);
	fputs(last > 1 ? ": " : ": directly", stdout);
	for (; last > 1; last--) {
		print_unit(graph, path[last - 1]);
		fputs(last > 2 ? " > " : "", stdout);
	}
	putchar('\n');
}

/* It prints only labels and names made of them, which need no escapes. */
void print_graph(const char *function, const struct uac3_view *view, bool dot)
{
	struct graph graph = { .view = view };
	const struct uac3_entity *entity;
	const struct badd_entity *fixed;
	const struct node *node;

	uac3_for_each_entity(entity, view->model)
		if (uac3_shows_entity(view, entity))
			add_node(&graph, graph_node(view, entity));
	uac3_for_each(fixed, badd_entities, ARRAY_SIZE(badd_entities))
		if (view->protocol == UAC3_PROTO_BADD && badd_has(view, fixed->id))
			add_node(&graph, badd_node(view, fixed));

	if (*function && !dot)
		printf("\nfunction %s:\n", function);
	uac3_for_each(node, graph.nodes, graph.count)
		if (!dot && node->kind == UAC3_KIND_OUTPUT)
			print_path(&graph, node);
	printf(dot ? "digraph %s {\n\trankdir=LR;\n" : "\nprotocol: %s\n",
	       uac3_protocol_names[view->protocol]);
	if (*function && dot)
		printf("\tgraph [label=\"function.%s\"];\n", function);
	uac3_for_each(node, graph.nodes, graph.count)
		print_node(view, *node, dot);
	if (dot)
		puts("}");
}
