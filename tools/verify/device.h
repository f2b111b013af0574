/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A device's descriptors, sorted into functions, interface settings and entities. */
#ifndef DEVICE_H
#define DEVICE_H

#include <linux/usb/ch9.h>

#include "bus.h"

#define EXIT_CANNOT_RUN	2
#define TEXT_SIZE	160

/* The function's protocol code. */
enum version { AUDIO_1 = 0x00, AUDIO_2 = 0x20, AUDIO_3 = 0x30 };

enum interface_subclass { AUDIO_CONTROL = 1, AUDIO_STREAMING, MIDI_STREAMING };

enum function_subclass {
	FULL_FUNCTION = 0x01,
	BADD_GENERIC = 0x20,
	BADD_HEADPHONE,
	BADD_SPEAKER,
	BADD_MICROPHONE,
	BADD_HEADSET,
	BADD_HEADSET_ADAPTER,
	BADD_SPEAKERPHONE,
};

enum class_type { CS_UNDEFINED = 0x20, CS_STRING = 0x23, CS_INTERFACE, CS_ENDPOINT, CS_CLUSTER };

enum class_subtype {
	/* Of the control interface's header, and of a streaming interface or endpoint. */
	GENERAL = 0x01,
	LEGACY_FORMAT_TYPE = 0x02,
	VALID_FREQUENCY_RANGE = 0x02,
	EXTENDED_TERMINAL = 0x04,
	CONNECTORS = 0x0f,
};

enum kind {
	NOT_AN_ENTITY,
	INPUT_TERMINAL,
	OUTPUT_TERMINAL,
	MIXER,
	SELECTOR,
	FEATURE,
	/* Each of these two is followed by its Audio 3.0 types, in the order of their codes. */
	EFFECT,
	EQUALIZER,
	REVERBERATION,
	MODULATION,
	COMPRESSOR,
	PROCESSING,
	UP_DOWN_MIX,
	STEREO_EXTENDER,
	MULTI_FUNCTION,
	EXTENSION,
	CONVERTER,
	CLOCK_SOURCE,
	CLOCK_SELECTOR,
	CLOCK_MULTIPLIER,
	POWER_DOMAIN,
	KINDS
};

/* Sets of kinds. */
#define KINDS_FROM(first, last)	(BIT((last) + 1) - BIT(first))
#define TERMINALS		KINDS_FROM(INPUT_TERMINAL, OUTPUT_TERMINAL)
#define EFFECTS			KINDS_FROM(EFFECT, COMPRESSOR)
#define PROCESSORS		KINDS_FROM(PROCESSING, MULTI_FUNCTION)
#define UNITS			KINDS_FROM(MIXER, CONVERTER)
#define CLOCKS			KINDS_FROM(CLOCK_SOURCE, CLOCK_MULTIPLIER)
#define ENTITIES		KINDS_FROM(INPUT_TERMINAL, POWER_DOMAIN)

struct entity {
	struct bytes descriptor;
	enum kind kind;
	uint8_t id;
	/* How many entities feed this one, and the offset of their IDs. */
	uint8_t pins, sources;
};

struct endpoint {
	struct bytes descriptor, companion, general;
	uint8_t address, attributes;
};

/* An interface descriptor and what follows it. Descriptors that are missing have no length. */
struct setting {
	struct bytes descriptor, body, general, format;
	/* @subclass is 0 in an interface of another class. */
	uint8_t interface, alternate, subclass;
	size_t endpoint_count;
	struct endpoint endpoints[2];
};

struct function {
	struct bytes all, association, header;
	enum version version;
	uint8_t subclass;
	/* The first AudioControl setting; all zeros if there is none. */
	struct setting control;
	struct setting *settings;
	struct entity *entities;
	size_t setting_count, entity_count;
};

/* Why descriptors are unusable. @step is NULL if they are valid. */
struct defect {
	const char *step, *what;
	char expected[TEXT_SIZE], seen[TEXT_SIZE];
};

struct configuration {
	struct bytes all;
	struct defect defect;
	unsigned int index;
	uint8_t value;
	struct function *functions;
	size_t function_count;
};

struct device {
	struct bytes descriptor, bos;
	struct defect defect, bos_defect;
	/* False for descriptors from a file. */
	bool live;
	enum speed speed;
	struct configuration *configurations;
	size_t configuration_count;

	/* The rest is set by enumerate_again(). Linux goes on using the @first descriptors. */
	const struct device *first;
	/* Whether these are the descriptors of alternate enumeration. */
	bool alternate;
	/* Whether a valid Microsoft OS 2.0 set asks for the composite parent. */
	bool ccgp;
	struct defect os_set_defect;
	/* Of the bus reset that follows the tests. */
	int reset_status;
};

/* memory.c: these end the program if memory runs out. */
void *allocate(size_t count, size_t size);
void *append(void *array, size_t count, size_t size);
char *copy_text(const char *text);

/* device.c */
int device_from_bus(struct device *device);
void device_from_file(struct device *device, struct bytes contents);
void device_free(struct device *device);
const char *describe_transfer(int status, char text[TEXT_SIZE]);
void demand(struct defect *defect, const char *step, bool sound, const char *what,
	    const char *relation, size_t expected, size_t seen);
void demand_equal(struct defect *defect, const char *step, const char *what, size_t seen,
		  size_t expected);
bool demand_success(struct defect *defect, const char *step, const char *what, int status);

/* function.c */
bool parse_functions(struct configuration *configuration);
bool is_legacy(const struct function *function);
bool is_badd(const struct function *function);
bool is_streaming(const struct setting *setting);
const struct endpoint *data_endpoint(const struct setting *setting);
unsigned int endpoint_capacity(const struct endpoint *endpoint);
unsigned int endpoint_period_us(const struct endpoint *endpoint, enum speed speed);

/* entity.c */
bool parse_entity(struct entity *entity, struct bytes descriptor, enum version version);
const char *kind_name(enum kind kind);
const struct entity *find_entity(const struct function *function, uint8_t id, uint32_t kinds);
uint8_t unused_entity_id(const struct function *function);
uint8_t entity_source(const struct entity *entity, unsigned int pin);
bool entity_in_loop(const struct function *function, const struct entity *entity);
uint8_t terminal_clock(const struct entity *terminal);
uint16_t terminal_type(const struct entity *terminal);
bool is_usb_terminal(const struct entity *terminal);
const struct entity *linked_terminal(const struct function *function,
				     const struct setting *setting);

/* entity.c, for Audio 3.0 only */
enum access { ABSENT = 0, READ_ONLY = 1, PROGRAMMABLE = 3 };

enum access access_in(uint32_t bitmap, unsigned int pair);
unsigned int entity_bitmap_count(const struct entity *entity);
uint32_t entity_bitmap(const struct entity *entity, unsigned int channel);
unsigned int entity_cluster_count(const struct entity *entity);
uint16_t entity_cluster(const struct entity *entity, unsigned int n);
uint16_t entity_string(const struct entity *entity);
uint16_t terminal_extension(const struct entity *terminal);
uint16_t terminal_connectors(const struct entity *terminal);

#endif
