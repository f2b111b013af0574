// SPDX-License-Identifier: GPL-2.0-or-later
/* An instance without configfs or a controller, and a host to talk to it. */

#include <linux/kernel.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "rig.h"

const char uac3_rig_large_graph[] =
	ALL_PROTOCOLS
	"profile=headset_adapter; c_srate=48000,44100; p_srate=48000,44100\n"
	"clock.crystal; id=9; controls=validity\n"
	"clock.word; id=10; clock_type=external\n"
	"clock_selector.clk; id=11; source=crystal,word\n"
	"clock.pll; id=12; rates=96000,32000; controls=memory size=2\n"
	"clock_multiplier.ratio; id=13; source=pll; controls=numerator max=8 start=2\n"
	"input.usb_in; id=1; terminal_type=0x101; clock=clk; controls=latency start=500\n"
	"input.mic; id=4; terminal_type=0x201; clock=clk; chmask=4; controls=overload,underflow,overflow,latency\n"
	"input.line; id=7; terminal_type=0x603; clock=ratio; chmask=3; bandwidth=20:20000\n"
	"input.line; connectors=rca detect,xlr,rca detect\n"
	"converter.src; id=14; source=line; clock=ratio,clk\n"
	"selector.pick; id=15; source=usb_in,src; controls=latency\n"
	"mixer.mix; id=8; source=pick,mic; controls=crosspoints min=-5120,underflow,overflow,latency\n"
	"feature.master; id=16; source=mix; stream=capture; controls=mute,volume per_channel\n"
	"feature.tone; id=17; source=master; controls=mute per_channel,volume,bass,mid,treble,graphic_equalizer bands=0x10000012,automatic_gain,delay,bass_boost,loudness,input_gain,input_gain_pad,phase_inverter per_channel,memory size=6,underflow,overflow,latency\n"
	"equalizer.eq; id=18; source=tone; controls=frequency,q,gain per_channel,underflow,overflow,latency\n"
	"reverb.hall; id=19; source=eq; controls=type,level,time,feedback,predelay,density,rolloff,underflow,overflow,latency\n"
	"modulation.chorus; id=20; source=hall; controls=balance,rate per_channel,depth,time,feedback,underflow,overflow,latency\n"
	"compressor.limit; id=21; source=chorus; controls=ratio,max_amplitude,threshold,attack,release,underflow,overflow,latency\n"
	"stereo_extender.wide; id=22; source=limit; controls=underflow,overflow,latency\n"
	"up_down_mix.upmix; id=23; source=wide; chmask=3,0x33; controls=underflow,overflow,latency\n"
	"multi_function.dsp; id=24; source=upmix,mic; chmask=3; controls=underflow,overflow,latency\n"
	"extension.secret; id=25; source=dsp; controls=memory size=4 read_only,underflow,overflow,latency\n"
	"output.speaker; id=3; terminal_type=0x301; clock=clk; source=secret; controls=overload,underflow,overflow,latency\n"
	"output.usb_out; id=6; terminal_type=0x101; clock=clk; source=mic\n"
	"power.amp; id=26; members=speaker,eq\n";

int uac3_rig_init(struct kunit *test)
{
	struct uac3_rig *rig = kunit_kzalloc(test, sizeof(*rig), GFP_KERNEL);

	test->priv = rig;
	if (!rig)
		return -ENOMEM;
	rig->test = test;
	rig->nr_configs = 1;
	rig->controller = (struct uac3_controller){ UAC3_SUPER_SPEED, { 1024, 1024 } };
	uac3_options_init(&rig->opts);
	return 0;
}

void uac3_rig_reset(struct uac3_rig *rig)
{
	uac3_values_free(&rig->values);
	uac3_model_free(&rig->model);
	while (rig->opts.nr_entities)
		uac3_options_remove_entity(&rig->opts, rig->opts.entities[0]);
	uac3_options_init(&rig->opts);
}

void uac3_rig_exit(struct kunit *test)
{
	if (test->priv)
		uac3_rig_reset(test->priv);
}

/* Returns NULL if there is no such folder. */
struct uac3_entity_attrs *uac3_rig_entity(struct uac3_rig *rig, const char *folder)
{
	unsigned int i;

	for (i = 0; i < rig->opts.nr_entities; i++)
		if (!strcmp(rig->opts.entities[i]->folder, folder))
			return rig->opts.entities[i];
	return NULL;
}

static int run_line(struct uac3_rig *rig, char *line)
{
	struct uac3_entity_attrs *attrs = NULL;
	int err = 0;

	while (line && !err) {
		char *text = skip_spaces(strsep(&line, ";"));
		const char *name = strsep(&text, "=");

		if (text && attrs) {
			err = uac3_entity_attr_store(attrs, name, text, &rig->why);
		} else if (text) {
			err = uac3_option_store(&rig->opts, name, text, &rig->why);
		} else if (*name) {
			attrs = uac3_rig_entity(rig, name);
			if (!attrs)
				err = uac3_options_add_entity(&rig->opts, name, &attrs, &rig->why);
		}
	}
	return err;
}

/*
 * Writes attributes until one is refused. A line is "NAME=VALUE; NAME=VALUE" for
 * the instance, and the same after "KIND.LABEL; " for an entity, new or not.
 */
int uac3_rig_try(struct uac3_rig *rig, const char *script)
{
	char *copy = kstrdup(script, GFP_KERNEL), *rest = copy;
	int err = copy ? 0 : -ENOMEM;

	while (rest && !err)
		err = run_line(rig, strsep(&rest, "\n"));
	kfree(copy);
	return err;
}

void uac3_rig_write(struct uac3_rig *rig, const char *fmt, ...)
{
	va_list args;
	int length;

	va_start(args, fmt);
	length = vsnprintf((char *)rig->buf, sizeof(rig->buf), fmt, args);
	va_end(args);
	KUNIT_ASSERT_LT(rig->test, length, RIG_BUFFER_SIZE);
	KUNIT_ASSERT_EQ_MSG(rig->test, uac3_rig_try(rig, (char *)rig->buf), 0, "%s", rig->why.text);
}

int uac3_rig_try_build(struct uac3_rig *rig)
{
	uac3_values_free(&rig->values);
	uac3_model_free(&rig->model);
	return uac3_model_build(&rig->model, &rig->opts,
				rig->opts.protocols.count ?: rig->nr_configs, &rig->controller,
				&rig->why) ?: uac3_desc_check(&rig->model, &rig->why);
}

void uac3_rig_build(struct uac3_rig *rig)
{
	KUNIT_ASSERT_EQ_MSG(rig->test, uac3_rig_try_build(rig), 0, "%s", rig->why.text);
	KUNIT_ASSERT_EQ(rig->test, uac3_values_init(&rig->values, &rig->model), 0);
}

/* @err must be a refusal, whose reason begins with @start and has @part in it. */
void uac3_rig_expect_reason(struct uac3_rig *rig, int err, const char *start, const char *part)
{
	const char *text = rig->why.text;

	if (err != -EINVAL)
		KUNIT_FAIL(rig->test, "got %d, not the refusal \"%s ... %s\"", err, start, part);
	else if (strncmp(text, start, strlen(start)) || !strstr(text, part))
		KUNIT_FAIL(rig->test, "the reason \"%s\" is not \"%s ... %s\"", text, start, part);
}

/* Hands out numbers as a bind does: the streaming interfaces follow the control interface. */
void uac3_rig_choose(struct uac3_rig *rig, enum uac3_protocol protocol, enum uac3_speed speed)
{
	struct uac3_usb_ids *usb_ids = &rig->usb_ids;
	u8 interface = RIG_CONTROL_INTERFACE;
	enum uac3_dir dir;

	rig->view = &rig->model.views[protocol][speed];
	KUNIT_ASSERT_NOT_NULL(rig->test, rig->view->model);
	*usb_ids = (struct uac3_usb_ids) {
		.control_interface = interface,
		.feedback_ep = rig->view->as[UAC3_OUT].feedback_bytes ? RIG_FEEDBACK_EP : 0,
		.interrupt_ep = uac3_wants_interrupt(rig->view) ? RIG_INTERRUPT_EP : 0,
		.first_string = RIG_FIRST_STRING,
	};
	uac3_for_each_dir(dir) {
		if (!rig->view->as[dir].nr_alts)
			continue;
		usb_ids->interface[dir] = ++interface;
		usb_ids->data_ep[dir] = dir == UAC3_OUT ? RIG_OUT_EP : RIG_IN_EP;
	}
}

/* The usual first steps of a case, at high speed. */
void uac3_rig_start(struct uac3_rig *rig, const char *script, enum uac3_protocol protocol)
{
	uac3_rig_write(rig, "%s", script);
	uac3_rig_build(rig);
	uac3_rig_choose(rig, protocol, UAC3_HIGH_SPEED);
}

/* Leaves them in the rig's buffer, and returns their length. */
int uac3_rig_descriptors(struct uac3_rig *rig)
{
	int length = uac3_desc_build(rig->view, &rig->usb_ids, rig->buf, sizeof(rig->buf));

	KUNIT_ASSERT_LE(rig->test, length, RIG_BUFFER_SIZE - USB_DT_CONFIG_SIZE);
	return length;
}

/* Returns the length of a reply, whether a SET changed anything, or an error for a stall. */
int uac3_rig_transfer(struct uac3_rig *rig, const struct usb_ctrlrequest *setup, u8 *data)
{
	struct uac3_request request;
	int err = uac3_request_decode(&request, rig->view, &rig->usb_ids, setup);

	if (err)
		return err;
	if (request.set)
		return uac3_request_set(&request, &rig->values, data);
	return uac3_request_get(&request, &rig->values, data);
}

/* The same, with the data stage in the rig's buffer. */
int uac3_rig_request(struct uac3_rig *rig, u8 type, u8 code, u16 value, u16 index, u16 length)
{
	struct usb_ctrlrequest setup = {
		type, code, cpu_to_le16(value), cpu_to_le16(index), cpu_to_le16(length)
	};

	return uac3_rig_transfer(rig, &setup, rig->buf);
}

/* Finds a control as the board does, by its ALSA name. */
const struct uac3_control *uac3_rig_control(struct uac3_rig *rig, const char *name)
{
	const struct uac3_control *control, *found = NULL;

	uac3_for_each_control(control, &rig->model)
		if (!strcmp(control->name, name) || !strcmp(control->list_name, name))
			found = control;
	KUNIT_ASSERT_NOT_NULL_MSG(rig->test, found, "%s", name);
	return found;
}

/* The copy lasts until the case ends. */
s32 *uac3_rig_copy_values(struct uac3_rig *rig)
{
	size_t size = rig->model.nr_values * sizeof(s32);
	s32 *copy = kunit_kmalloc(rig->test, size, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(rig->test, copy);
	return memcpy(copy, rig->values.slots, size);
}

bool uac3_rig_values_are(struct uac3_rig *rig, const s32 *copy)
{
	return !memcmp(copy, rig->values.slots, rig->model.nr_values * sizeof(s32));
}

/*
 * Bytes are written as fields, "bLength=09 wTotalLength=005d": an optional name
 * and a number in hexadecimal, which goes little-endian into as many bytes as
 * it has pairs of digits.
 */
struct field {
	char text[48];
	unsigned int size;
	u8 bytes[8];
};

static bool next_field(struct kunit *test, const char **fields, struct field *field)
{
	const char *start = skip_spaces(*fields), *digits;
	size_t length = strcspn(start, "\n ");
	unsigned int i;

	if (!length)
		return false;
	*fields = start + length;
	scnprintf(field->text, sizeof(field->text), "%.*s", (int)length, start);
	digits = strchr(field->text, '=');
	digits = digits ? digits + 1 : field->text;
	field->size = strlen(digits) / 2;
	KUNIT_ASSERT_TRUE_MSG(test, field->size <= sizeof(field->bytes) && !(strlen(digits) % 2),
			      "%s", field->text);
	for (i = field->size; i--; digits += 2)
		KUNIT_ASSERT_EQ_MSG(test, hex2bin(&field->bytes[i], digits, 1), 0, "%s", digits);
	return true;
}

/* Fills the rig's buffer, and returns the length. */
int uac3_rig_put_fields(struct uac3_rig *rig, const char *fields)
{
	struct field field;
	int length;

	for (length = 0; next_field(rig->test, &fields, &field); length += field.size)
		memcpy(rig->buf + length, field.bytes, field.size);
	return length;
}

/* Names the first field that differs. A negative @length is a stall. */
void uac3_rig_expect_fields(struct uac3_rig *rig, const char *what, const u8 *bytes, int length,
			    const char *fields)
{
	struct field field;
	int at;

	for (at = 0; next_field(rig->test, &fields, &field); at += field.size) {
		if (at + (int)field.size > length) {
			KUNIT_FAIL(rig->test, "%s: the length is %d, which lacks %s", what, length,
				   field.text);
			return;
		}
		if (memcmp(bytes + at, field.bytes, field.size)) {
			KUNIT_FAIL(rig->test, "%s: byte %d has %*ph instead of %s", what, at,
				   field.size, bytes + at, field.text);
			return;
		}
	}
	KUNIT_EXPECT_EQ_MSG(rig->test, length, at, "%s", what);
}

static const void *next_protocol(const void *prev, char *desc)
{
	const char *const *name = prev ? (const char *const *)prev + 1 : uac3_protocol_names;

	if (!*name)
		return NULL;
	strscpy(desc, *name, KUNIT_PARAM_DESC_SIZE);
	return name;
}

UAC3_KUNIT_GENERATOR(uac3_rig_each_protocol)
{
	return next_protocol(prev, desc);
}

UAC3_KUNIT_GENERATOR(uac3_rig_each_but_badd)
{
	const void *next = next_protocol(prev, desc);

	return next == &uac3_protocol_names[UAC3_PROTO_BADD] ? next_protocol(next, desc) : next;
}

static unsigned int seeds = 32;
module_param(seeds, uint, 0444);
MODULE_PARM_DESC(seeds, "How many seeds each random case tries");

UAC3_KUNIT_GENERATOR(uac3_rig_each_seed)
{
	uintptr_t seed = (uintptr_t)prev + 1;

	scnprintf(desc, KUNIT_PARAM_DESC_SIZE, "seed %lu", (unsigned long)seed);
	return seed <= seeds ? (const void *)seed : NULL;
}
