/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Class requests, and the checks that many tests make with them. */
#ifndef REQUEST_H
#define REQUEST_H

#include "run.h"

enum request {
	CUR = 1,
	RANGE,
	MEM,
	INTEN,
	STRING,
	HIGH_CAPABILITY,
	UNDEFINED_REQUEST,
	/* Audio 1.0 */
	LEGACY_GET_CUR = 0x81,
	LEGACY_GET_MIN,
	LEGACY_GET_MAX,
	LEGACY_GET_RES,
};

enum direction { GET = BIT(0), SET = BIT(1) };

/* The largest parameter block of CUR: a graphic equalizer with all bands. */
#define MAX_BLOCK	(4 + 32)

/* The address of a control, and the form of its value. */
struct control {
	const char *name;
	bool on_endpoint;
	/* @target is an interface number or an endpoint address. */
	uint8_t target, entity, selector, channel;
	uint8_t size;
	bool is_signed;
	/* A graphic equalizer's bmBandsPresent, which is followed by a value for each band. */
	uint32_t bands;
};

struct reply {
	struct bytes bytes;
	uint8_t storage[BUS_MAX_CONTROL];
};

/* request.c. Steps are named as in the specification; a failure is recorded under that name. */
struct control entity_control(const struct run *run, uint8_t entity, const char *name,
			      uint8_t selector, uint8_t size);
struct control setting_control(const struct setting *setting, const char *name, uint8_t selector,
			       uint8_t size);
struct control identified(const struct run *run, const char *name, uint16_t id);
bool wrong_interface(struct run *run, struct control *control);
int64_t decode(const struct control *control, struct bytes bytes, size_t offset);

int try_get(struct run *run, const struct control *control, enum request request, size_t length,
	    struct reply *reply);
int try_set(struct run *run, const struct control *control, enum request request, int64_t value);
bool get_some(struct run *run, const char *step, const struct control *control,
	      enum request request, size_t length, struct reply *reply);
bool get_block(struct run *run, const char *step, const struct control *control,
	       enum request request, size_t length, struct reply *reply);
bool is_answered(struct run *run, const struct control *control, enum request request);
void expect_no_more(struct run *run, const char *step, const struct control *control,
		    enum request request, size_t length);
bool get_if_supported(struct run *run, const char *step, const struct control *control,
		      enum request request);
bool get_value(struct run *run, const char *step, const struct control *control, int64_t *value);
bool get_between(struct run *run, const char *step, const struct control *control, int64_t least,
		 int64_t most);
bool set_value(struct run *run, const char *step, const struct control *control,
	       enum request request, int64_t value);
bool set_and_get(struct run *run, const char *step, const struct control *control,
		 enum request request, int64_t value);
void expect_refused(struct run *run, const char *step, const struct control *control,
		    enum request request, int64_t value);
void expect_stall(struct run *run, const char *step, const struct control *control,
		  unsigned int directions, enum request request);
void expect_only_cur(struct run *run, const char *step, const struct control *control,
		     unsigned int directions);
bool claim_device(struct run *run);
int send_request(struct run *run, struct setup setup, uint8_t *data);
void restore_controls(struct run *run);

/* range.c */
struct subrange {
	int64_t min, max, res;
};

struct ranges {
	size_t count;
	struct subrange subranges[BUS_MAX_CONTROL / 3];
};

/* The steps that each test of a control with a range repeats. */
enum range_step {
	STEP_RANGE,
	STEP_SET,
	STEP_ABOVE,
	STEP_BELOW,
	STEP_ORDER,
	STEP_APART,
	STEP_SINGLE,
	STEP_LIMITS,
	STEP_STALL,
	RANGE_STEPS
};

struct range_rules {
	const char *steps[RANGE_STEPS];
	/* Limits narrower than the value's size, if either is not 0. */
	int64_t least, most;
	/* 0x8000 is silence, which lies outside every range. */
	bool has_silence;
	/* RES has to be 1, unless MIN is MAX. */
	bool consecutive;
};

bool get_ranges(struct run *run, const char *step, const struct control *control,
		struct ranges *ranges);
bool check_ranges(struct run *run, const struct control *control, const struct range_rules *rules,
		  struct ranges *ranges);
void check_setting_values(struct run *run, const struct control *control,
			  const struct range_rules *rules, const struct ranges *ranges);
void check_ranged_control(struct run *run, const struct control *control,
			  const struct range_rules *rules);

/* capability.c */
#define CAPABILITY_HEADER	7
#define CONNECTOR_SIZE		11

bool get_long_descriptor(struct run *run, const char *step, const struct control *address,
			 enum request request, struct reply *reply);
bool get_capability(struct run *run, const char *step, uint16_t id, struct reply *reply);
int cluster_channels(struct run *run, const char *step, uint16_t id);
int source_channels(struct run *run, const char *step, uint8_t id);
bool mixer_size(struct run *run, const char *step, const struct entity *mixer, int *crosspoints);

/* stream.c */
enum { AS_ACTIVE_SETTING = 1, AS_VALID_SETTINGS, AS_DATA_FORMAT };

bool get_sized_bitmap(struct run *run, const char *step, const struct control *control,
		      struct reply *reply);
bool get_valid_settings(struct run *run, const char *step, const struct setting *setting,
			struct reply *reply);
bool enter_setting(struct run *run, const char *step, const struct setting *setting);
int selected_setting(const struct setting *setting);
void leave_setting(struct run *run, const struct setting *setting);
bool move_packets(struct run *run, const struct endpoint *endpoint, size_t count, size_t size,
		  struct packets *packets);
struct bytes packet_at(const struct packets *packets, size_t n);
void free_packets(struct packets *packets);
void drain_interrupts(struct run *run);
void expect_no_interrupt(struct run *run, const char *step);
struct control frequency_control(const struct run *run, const struct entity *clock);
const struct entity *stream_clock(struct run *run, const struct setting *setting);
int stream_frame_size(struct run *run, const char *step, const struct setting *setting);
int64_t nominal_frames(const struct run *run, const struct endpoint *endpoint, int64_t rate);

/* Shared by the tests of Full and BADD functions. */
#define BADD_RATE	48000

int badd_frame_size(const struct endpoint *endpoint);
bool require_badd_streams(struct run *run);
bool badd_has_path(const struct function *function, uint8_t direction);
void check_insertion(struct run *run, const char *const steps[4], uint8_t terminal,
		     struct bytes connectors);
void check_latency(struct run *run, const char *const steps[3], uint8_t entity, enum kind kind);

#endif
