/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An instance without configfs or a controller, and a host to talk to it. */

#ifndef UAC3_RIG_H
#define UAC3_RIG_H

#include <kunit/test.h>

#include "../compat.h"
#include "../config/attrs.h"
#include "../config/entity_attrs.h"
#include "../uac3_ctrl.h"
#include "../uac3_desc.h"

#define RIG_BUFFER_SIZE		4096

/* No number is 0 or equal to its neighbours, so that a mix-up shows. */
#define RIG_CONTROL_INTERFACE	0x02
#define RIG_OUT_EP		0x01
#define RIG_IN_EP		0x82
#define RIG_FEEDBACK_EP		0x83
#define RIG_INTERRUPT_EP	0x84
#define RIG_FIRST_STRING	0x10

/* Values of bmRequestType. */
#define SET_INTERFACE		0x21
#define SET_ENDPOINT		0x22
#define GET_INTERFACE		0xa1
#define GET_ENDPOINT		0xa2

/* The wIndex of an entity. */
#define ENTITY(id)		((id) << 8 | RIG_CONTROL_INTERFACE)

#define ALL_PROTOCOLS		"protocols=uac1,uac2,badd,uac3\n"

/* The smallest topology with both streams, in stereo. */
#define SMALL_GRAPH \
	"clock.clk; id=9\n" \
	"input.usb_in; id=1; terminal_type=0x101; clock=clk\n" \
	"output.speaker; id=3; terminal_type=0x301; clock=clk; source=usb_in\n" \
	"input.mic; id=4; terminal_type=0x201; clock=clk; chmask=3\n" \
	"output.usb_out; id=6; terminal_type=0x101; clock=clk; source=mic\n"

/* Every kind of entity with every control. */
extern const char uac3_rig_large_graph[];

/**
 * struct uac3_rig - what test->priv points to
 * @test: for the helpers' assertions
 * @opts: what uac3_rig_write() writes to
 * @controller: a SuperSpeed one without limits, unless the case changes it
 * @nr_configs: the number of configurations while "protocols" is auto
 * @why: the reason for the last refusal
 * @model: built from @opts
 * @values: the values of @model's controls
 * @view: the one that the host has chosen
 * @usb_ids: the numbers of @view
 * @buf: the last descriptors or reply
 */
struct uac3_rig {
	struct kunit *test;
	struct uac3_options opts;
	struct uac3_controller controller;
	unsigned int nr_configs;
	struct uac3_reason why;
	struct uac3_model model;
	struct uac3_values values;
	const struct uac3_view *view;
	struct uac3_usb_ids usb_ids;
	u8 buf[RIG_BUFFER_SIZE];
};

int uac3_rig_init(struct kunit *test);
void uac3_rig_exit(struct kunit *test);
void uac3_rig_reset(struct uac3_rig *rig);

struct uac3_entity_attrs *uac3_rig_entity(struct uac3_rig *rig, const char *folder);
int uac3_rig_try(struct uac3_rig *rig, const char *script);
__printf(2, 3) void uac3_rig_write(struct uac3_rig *rig, const char *fmt, ...);
int uac3_rig_try_build(struct uac3_rig *rig);
void uac3_rig_build(struct uac3_rig *rig);
void uac3_rig_expect_reason(struct uac3_rig *rig, int err, const char *start, const char *part);

void uac3_rig_choose(struct uac3_rig *rig, enum uac3_protocol protocol, enum uac3_speed speed);
void uac3_rig_start(struct uac3_rig *rig, const char *script, enum uac3_protocol protocol);
int uac3_rig_descriptors(struct uac3_rig *rig);
int uac3_rig_transfer(struct uac3_rig *rig, const struct usb_ctrlrequest *setup, u8 *data);
int uac3_rig_request(struct uac3_rig *rig, u8 type, u8 code, u16 value, u16 index, u16 length);

const struct uac3_control *uac3_rig_control(struct uac3_rig *rig, const char *name);
s32 *uac3_rig_copy_values(struct uac3_rig *rig);
bool uac3_rig_values_are(struct uac3_rig *rig, const s32 *copy);

int uac3_rig_put_fields(struct uac3_rig *rig, const char *fields);
void uac3_rig_expect_fields(struct uac3_rig *rig, const char *what, const u8 *bytes, int length,
			    const char *fields);

/* inspect.c */
void uac3_rig_inspect(struct uac3_rig *rig);

/* Defines all_ROWS_gen_params() for an array of structures that have a name. */
#define NAMED_ROWS(rows) \
	static void rows##_name(typeof(rows[0]) *row, char *desc) \
	{ \
		strscpy(desc, row->name, KUNIT_PARAM_DESC_SIZE); \
	} \
	KUNIT_ARRAY_PARAM(all_##rows, rows, rows##_name)

/* For a case that runs once in each protocol, or in each that shows the graph. */
UAC3_KUNIT_GENERATOR(uac3_rig_each_protocol);
UAC3_KUNIT_GENERATOR(uac3_rig_each_but_badd);

/* For a case that runs once with each seed, which is its parameter and its row's name. */
UAC3_KUNIT_GENERATOR(uac3_rig_each_seed);

static inline enum uac3_protocol uac3_rig_protocol(const struct kunit *test)
{
	return (const char *const *)test->param_value - uac3_protocol_names;
}

#endif /* UAC3_RIG_H */
