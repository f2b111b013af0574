// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A strict host. It knows the specifications' layouts and nothing of the model:
 * it reads the descriptors, follows each reference and tries each control.
 */

#include <linux/kernel.h>
#include <linux/string.h>
#include <linux/usb/audio.h>
#include <linux/usb/audio-v2.h>
#include <linux/usb/audio-v3.h>

#include "rig.h"

#define REPLY_SIZE	2048

enum role { ABSENT, SOURCE, SINK, CLOCK, DOMAIN };

/*
 * The fields that follow an entity's ID, a letter each:
 *
 *	.  a byte of no interest	t  a string		a  the paired terminal
 *	s  a source			k  a clock		m  a domain's members
 *	S  a count and sources		K  a count and clocks	o  modes
 *	n  a cluster			e  an extended terminal	c  connectors
 *	1 2 4  a bitmap of that size	z  bControlSize		x  crosspoints
 *	b  a bitmap of bControlSize bytes, 4 unless given	B  the same for each channel too
 *	p  the four zeros that CTS 3.2.17 counts, if the descriptor has room for them
 *
 * The controls are in the order of the bitmap, each as selector:size in
 * hexadecimal; size 0 varies. Those after a + have no bits and are always there.
 */
static const struct layout {
	u8 protocol, subtype, type, role;
	const char *fields;
	const char *controls;
} layouts[] = {
#define V1 UAC3_PROTO_UAC1
	{ V1, 0x02, 0, SOURCE, "..ant", "" },
	{ V1, 0x03, 0, SINK, "..ast", "" },
	{ V1, 0x04, 0, SOURCE, "Snxt", "" },
	{ V1, 0x05, 0, SOURCE, "St", "+0:1" },
	{ V1, 0x06, 0, SOURCE, "szBt", "1:1 2:2 3:1 4:1 5:1 6:0 7:1 8:2 9:1 a:1" },
	{ V1, 0x07, 1, SOURCE, "..Snzbto", "1:1 2:1" },
	{ V1, 0x07, 3, SOURCE, "..Snzbt", "1:1 2:1" },
	{ V1, 0x07, 5, SOURCE, "..Snzbt", "1:1 2:1 3:2 4:2" },
	{ V1, 0x07, 6, SOURCE, "..Snzbt", "1:1 2:2 3:2 4:2 5:2 6:2" },
	{ V1, 0x08, 0, SOURCE, "..Snzbt", "1:1" },

#define V2 UAC3_PROTO_UAC2
#define FEATURE		"1:1 2:2 3:1 4:1 5:1 6:0 7:1 8:4 9:1 a:1 b:2 c:2 d:1 e:1 f:1 +10:4"
#define EQUALIZER	"2:4 3:4 4:2 5:1 6:1 +7:4"
#define REVERB		"2:1 3:1 4:2 5:1 6:2 7:1 8:4 9:1 a:1 +b:4"
#define MODULATION	"1:1 2:1 3:2 4:2 5:2 6:1 7:1 8:1 +9:4"
#define COMPRESSOR	"1:1 2:2 3:2 4:2 5:2 6:2 7:1 8:1 +9:4"
	{ V2, 0x02, 0, SOURCE, "..akn2t", "1:1 2:6 3:1 4:6 5:1 6:1 +7:4" },
	{ V2, 0x03, 0, SINK, "..ask2t", "1:1 2:6 3:1 5:1 6:1 +7:4" },
	{ V2, 0x04, 0, SOURCE, "Snx1t", "2:6 3:1 4:1 +5:4" },
	{ V2, 0x05, 0, SOURCE, "S1t", "1:1 +2:4" },
	{ V2, 0x06, 0, SOURCE, "sBt", FEATURE },
	{ V2, 0x07, 1, SOURCE, "..sBt", "1:1 " EQUALIZER },
	{ V2, 0x07, 2, SOURCE, "..sBt", "1:1 " REVERB },
	{ V2, 0x07, 3, SOURCE, "..sBt", MODULATION },
	{ V2, 0x07, 4, SOURCE, "..sBt", COMPRESSOR },
	{ V2, 0x08, 1, SOURCE, "..Sn2to", "1:1 2:1 3:6 4:1 5:1 +6:4" },
	/* Its cluster control has bits, but no selector. */
	{ V2, 0x08, 3, SOURCE, "..Sn2t", "1:1 2:1 0:6 3:1 4:1 +5:4" },
	{ V2, 0x09, 0, SOURCE, "..Sn1t", "1:1 2:6 3:1 4:1 +5:4" },
	{ V2, 0x0a, 0, CLOCK, ".1.t", "1:4 2:1" },
	{ V2, 0x0b, 0, CLOCK, "K1t", "1:1" },
	{ V2, 0x0c, 0, CLOCK, "k1t", "1:2 2:2" },
	{ V2, 0x0d, 0, SOURCE, "skkt", "" },

#define V3 UAC3_PROTO_UAC3
	{ V3, 0x02, 0, SOURCE, "..ak4nect", "1:2 2:1 3:1 4:1 +5:4" },
	{ V3, 0x03, 0, SINK, "..ask4ect", "1:2 2:1 3:1 4:1 +5:4" },
	{ V3, 0x05, 0, SOURCE, "Snx4t", "2:1 3:1 +4:4" },
	{ V3, 0x06, 0, SOURCE, "S4t", "1:1 +2:4" },
	{ V3, 0x07, 0, SOURCE, "sBt", FEATURE },
	{ V3, 0x08, 1, SOURCE, "..sBpt", EQUALIZER " 1:1" },
	{ V3, 0x08, 2, SOURCE, "..sBpt", REVERB " 1:1" },
	{ V3, 0x08, 3, SOURCE, "..sBpt", MODULATION },
	{ V3, 0x08, 4, SOURCE, "..sBpt", COMPRESSOR },
	{ V3, 0x09, 1, SOURCE, "..St4o", "1:1 2:1 3:1 +4:4" },
	{ V3, 0x09, 2, SOURCE, "..St4", "1:1 2:1 3:1 +4:4" },
	{ V3, 0x09, 3, SOURCE, "..St4n....", "1:1 2:1 +3:4" },
	{ V3, 0x0a, 0, SOURCE, "..St4n", "1:1 2:1 +3:4" },
	{ V3, 0x0b, 0, CLOCK, ".4.t", "1:4 2:1" },
	{ V3, 0x0c, 0, CLOCK, "K4t", "1:1" },
	{ V3, 0x0d, 0, CLOCK, "k4t", "1:2 2:2" },
	{ V3, 0x0e, 0, SOURCE, "skkt", "" },
	{ V3, 0x10, 0, DOMAIN, "....mt", "+2:1" },
};

/**
 * struct host - what has been learnt so far
 * @rig: the device
 * @protocol: what it speaks
 * @desc: the descriptor being read
 * @at: the offset of its next field
 * @layout: its layout, if it is an entity's
 * @inputs: the channels on all its pins
 * @control_size: its bControlSize
 * @entities: by ID. Sources have to come before their users, which rules out loops.
 * @reply: the last one
 */
struct host {
	struct uac3_rig *rig;
	enum uac3_protocol protocol;
	const u8 *desc;
	unsigned int at;
	const struct layout *layout;
	unsigned int inputs;
	unsigned int control_size;
	struct { u8 role, channels, partner; } entities[U8_MAX + 1];
	u8 reply[REPLY_SIZE];
};

static void require(struct host *host, bool truth, const char *fault, unsigned int number)
{
	KUNIT_ASSERT_TRUE_MSG(host->rig->test, truth, "%s, %*ph: %s (%#x)",
			      uac3_protocol_names[host->protocol], host->desc[0], host->desc, fault,
			      number);
}

static u32 little_endian(const u8 *bytes, unsigned int size)
{
	u32 value = 0;

	while (size--)
		value = value << 8 | bytes[size];
	return value;
}

static u32 take(struct host *host, unsigned int size)
{
	host->at += size;
	require(host, host->at <= host->desc[0], "a field lies past the end", host->at);
	return little_endian(host->desc + host->at - size, size);
}

static int transfer(struct host *host, u8 type, u8 code, u16 value, u8 id, u16 length)
{
	struct usb_ctrlrequest setup = {
		type, code, cpu_to_le16(value), cpu_to_le16(ENTITY(id)), cpu_to_le16(length)
	};

	if (host->protocol == V1)
		setup.bRequest |= type & USB_DIR_IN;
	return uac3_rig_transfer(host->rig, &setup, host->reply);
}

static int get(struct host *host, u8 code, u16 value)
{
	return transfer(host, GET_INTERFACE, code, value, host->desc[3], REPLY_SIZE);
}

/* Sends the start of the last reply. */
static int set(struct host *host, u16 value, u16 length)
{
	return transfer(host, SET_INTERFACE, UAC2_CS_CUR, value, host->desc[3], length);
}

/* Where there is a range, its two ends must be taken and read back. */
static void try_ends(struct host *host, u16 value, unsigned int size)
{
	unsigned int end, skip = host->protocol == V1 ? 0 : 2;

	for (end = 0; end < 2; end++) {
		u32 wanted;

		if (get(host, skip ? UAC2_CS_RANGE : UAC__MIN + end, value) < 0)
			return;
		memmove(host->reply, host->reply + (skip ? skip + end * size : 0), size);
		wanted = little_endian(host->reply, size);
		require(host, set(host, value, size) >= 0, "an end of the range was refused",
			value);
		require(host, get(host, UAC2_CS_CUR, value) == size &&
			little_endian(host->reply, size) == wanted, "a SET did not last", value);
	}
}

/* @access is as in Audio 2.0: 0 absent, 1 to read, 3 to write too; or 2 for unknown. */
static void try_control(struct host *host, u16 value, unsigned int size, unsigned int access)
{
	int length = get(host, UAC2_CS_CUR, value);

	if (!access) {
		require(host, length < 0, "a control answers but is not advertised", value);
		return;
	}
	require(host, size ? length == size : length > 0, "no answer of the right size", value);
	if (access != 2)
		require(host, (set(host, value, length) >= 0) == (access == 3),
			"a SET does not do as advertised", value);
	if (access == 3 && size)
		try_ends(host, value, size);
}

static bool next_control(const char **list, unsigned int *selector, unsigned int *size)
{
	int used;

	if (sscanf(*list, " %x:%x%n", selector, size, &used) != 2)
		return false;
	*list += used;
	return true;
}

/* CTS 3.2.43: a terminal with connectors answers, whether or not it declares Insertion. */
static bool has_connectors(const struct host *host)
{
	return host->protocol == V3 && strchr(host->layout->fields, 'c') &&
	       little_endian(host->desc + host->desc[0] - 4, 2);
}

static void try_bitmap(struct host *host, unsigned int bytes, unsigned int channel)
{
	const char *list = host->layout->controls;
	unsigned int selector, size;
	u32 bits = take(host, bytes);

	for (; next_control(&list, &selector, &size); bits >>= host->protocol == V1 ? 1 : 2) {
		unsigned int access = host->protocol == V1 ? (bits & 1) * 3 : bits & 3;

		require(host, access != 2, "reserved access bits", selector);
		if (selector == UAC3_TE_INSERTION && !access && has_connectors(host))
			access = 1;
		try_control(host, selector << 8 | channel, size, access);
	}
	require(host, !bits, "reserved bits are set", bits);
}

static void try_crosspoints(struct host *host, unsigned int outputs)
{
	unsigned int i;
	u8 bits = 0;

	require(host, host->inputs * outputs <= 256, "too many crosspoints", outputs);
	for (i = 0; i < host->inputs * outputs; i++, bits <<= 1) {
		u16 v1_value = (i / outputs + 1) << 8 | (i % outputs + 1);

		if (!(i % 8))
			bits = take(host, 1);
		try_control(host, host->protocol == V1 ? v1_value : 0x0100 | i, 2,
			    bits & 0x80 ? 3 : 1);
	}
	require(host, !bits, "padding is set", bits);
}

/* Leaves a High Capability descriptor in the reply, and returns its length. */
static unsigned int fetch(struct host *host, u16 id, u8 type, u8 subtype)
{
	int length = transfer(host, GET_INTERFACE, UAC3_CS_REQ_HIGH_CAPABILITY_DESCRIPTOR, id, 0,
			      REPLY_SIZE);
	const u8 *reply = host->reply;

	require(host, id && length >= 7 && little_endian(reply, 2) == length && reply[2] == type &&
		reply[3] == subtype && little_endian(reply + 4, 2) == id,
		"a descriptor is missing or has a wrong header", id);
	return length;
}

/* For one that is made of segments, with an end to each block. Returns its channels. */
static unsigned int fetch_blocks(struct host *host, u16 id, u8 type, u8 subtype)
{
	unsigned int at = 7, blocks = 0, length = fetch(host, id, type, subtype);
	const u8 *reply = host->reply;

	while (at < length) {
		require(host, little_endian(reply + at, 2) >= 3, "a segment is too short", id);
		blocks += reply[at + 2] == UAC3_END_SEGMENT;
		at += little_endian(reply + at, 2);
	}
	require(host, at == length && reply[6] && blocks == reply[6], "the segments do not add up",
		id);
	return reply[6];
}

static unsigned int take_cluster(struct host *host)
{
	unsigned int channels, positions, names;

	if (host->protocol == V3)
		return fetch_blocks(host, take(host, 2), UAC3_CS_CLUSTER, 0);
	channels = take(host, 1);
	positions = hweight32(take(host, host->protocol == V1 ? 2 : 4));
	require(host, channels && positions <= channels, "more positions than channels", channels);
	names = take(host, 1);
	require(host, !names || names - RIG_FIRST_STRING + channels - positions <=
				host->rig->model.nr_strings, "too few channel names", names);
	return channels;
}

static void check_connectors(struct host *host, u16 id, unsigned int channels)
{
	unsigned int i, count = 1;

	for (i = 0; i < count; i++) {
		unsigned int length = fetch(host, id, USB_DT_CS_INTERFACE, UAC3_CONNECTORS);
		u16 cluster = little_endian(host->reply + 8 + 11 * i, 2);

		count = host->reply[6];
		require(host, count && length == 7 + 11 * count, "connectors of a wrong length",
			id);
		require(host, fetch_blocks(host, cluster, UAC3_CS_CLUSTER, 0) <= channels,
			"a connector is wider than its terminal", cluster);
	}
}

/* Returns the channels of the last one. */
static unsigned int take_references(struct host *host, bool counted, unsigned int roles)
{
	unsigned int count = counted ? take(host, 1) : 1, channels = 0;

	require(host, count, "no pins", 0);
	while (count--) {
		u8 id = take(host, 1);

		require(host, BIT(host->entities[id].role) & roles, "a bad reference", id);
		channels = host->entities[id].channels;
		host->inputs += channels;
	}
	return channels;
}

/* Returns the channels of the widest. */
static unsigned int take_modes(struct host *host)
{
	unsigned int count = take(host, 1), widest = 0;

	while (count--) {
		unsigned int channels = host->protocol == V3 ? take_cluster(host) :
					hweight32(take(host, host->protocol == V1 ? 2 : 4));

		widest = max(widest, channels);
	}
	return widest;
}

static void take_string(struct host *host)
{
	unsigned int index = host->protocol == V3 ? take(host, 2) >> 8 : take(host, 1);

	require(host, !index || index - RIG_FIRST_STRING < host->rig->model.nr_strings,
		"no such string", index);
}

static void take_field(struct host *host, char letter, u8 *channels)
{
	unsigned int i, id;

	switch (letter) {
	case 't':
		take_string(host);
		break;
	case 'a':
		host->entities[host->desc[3]].partner = take(host, 1);
		break;
	case 's':
	case 'S':
		*channels = take_references(host, letter == 'S', BIT(SOURCE));
		break;
	case 'k':
	case 'K':
		take_references(host, letter == 'K', BIT(CLOCK));
		break;
	case 'm':
		take_references(host, true, BIT(SOURCE) | BIT(SINK));
		break;
	case 'n':
		*channels = take_cluster(host);
		break;
	case 'o':
		*channels = take_modes(host);
		break;
	case 'e':
		id = take(host, 2);
		require(host, !id || *channels == fetch_blocks(host, id, USB_DT_CS_INTERFACE,
							       UAC3_EXTENDED_TERMINAL),
			"the extended terminal has other channels", id);
		break;
	case 'c':
		id = take(host, 2);
		if (id)
			check_connectors(host, id, *channels);
		break;
	case 'x':
		try_crosspoints(host, *channels);
		break;
	case 'p':
		if (17 + 4 * *channels <= U8_MAX)
			require(host, !take(host, 4), "padding is set", 0);
		break;
	case 'z':
		host->control_size = take(host, 1);
		break;
	case 'b':
	case 'B':
		for (i = 0; i <= (letter == 'B' ? *channels : 0); i++)
			try_bitmap(host, host->control_size, i);
		break;
	case '1' ... '4':
		try_bitmap(host, letter - '0', 0);
		break;
	default:
		take(host, 1);
	}
}

static void read_entity(struct host *host)
{
	const struct layout *layout;
	unsigned int selector, size;
	const char *text;
	u8 id = host->desc[3];

	host->layout = NULL;
	uac3_for_each(layout, layouts, ARRAY_SIZE(layouts))
		if (layout->protocol == host->protocol && layout->subtype == host->desc[2] &&
		    (!layout->type || layout->type == little_endian(host->desc + 4, 2)))
			host->layout = layout;
	require(host, host->layout, "an unknown kind", host->desc[2]);
	require(host, id && !host->entities[id].role, "the ID is 0 or taken", id);

	host->at = 4;
	host->inputs = 0;
	host->control_size = 4;
	for (text = host->layout->fields; *text; text++)
		take_field(host, *text, &host->entities[id].channels);
	require(host, host->at == host->desc[0], "bytes are left over", host->at);
	host->entities[id].role = host->layout->role;

	text = strchr(host->layout->controls, '+');
	for (text = text ? text + 1 : ""; next_control(&text, &selector, &size);)
		try_control(host, selector << 8, size, 2);
}

/* Returns the end of the entities. */
static const u8 *read_control(struct host *host)
{
	static const u8 total_at[] = { [V1] = 5, [V2] = 6, [V3] = 4 };
	const u8 *header = host->desc, *next = header + header[0];
	const u8 *end = header + little_endian(header + total_at[host->protocol], 2);
	unsigned int id;

	while (next[1] == USB_DT_CS_INTERFACE) {
		host->desc = next;
		read_entity(host);
		next += next[0];
	}
	host->desc = header;
	require(host, next == end, "wTotalLength is wrong", next - header);
	for (id = 1; id <= U8_MAX; id++) {
		u8 partner = host->entities[id].partner;

		require(host, !partner || (host->entities[partner].partner == id &&
					   host->entities[partner].role != host->entities[id].role),
			"terminals do not pair up", id);
	}
	return end;
}

static void read_stream(struct host *host, bool in)
{
	u8 link = host->desc[3];

	require(host, host->entities[link].role == (in ? SINK : SOURCE), "a bad link", link);
	host->at = 8;
	if (host->protocol == V3)
		require(host, take_cluster(host) <= host->entities[link].channels,
			"the stream is wider than its terminal", link);
}

/* Inspects the view that the rig has chosen, and leaves the controls at the top of their range. */
void uac3_rig_inspect(struct uac3_rig *rig)
{
	struct host *host = kunit_kzalloc(rig->test, sizeof(*host), GFP_KERNEL);
	const u8 *next = rig->buf, *end = rig->buf + uac3_rig_descriptors(rig);
	unsigned int endpoints = 0, interfaces = 0, headers = 0;
	u8 interface = 0;

	KUNIT_ASSERT_NOT_NULL(rig->test, host);
	host->rig = rig;
	host->protocol = rig->view->protocol;
	while (next < end) {
		const u8 *desc = next;

		host->desc = desc;
		next += desc[0];
		require(host, desc[0] >= 4 && next <= end, "a bad bLength", desc[0]);
		if (desc[1] == USB_DT_INTERFACE) {
			require(host, !endpoints, "endpoints are missing", endpoints);
			interface = desc[2];
			interfaces += !desc[3];
			endpoints = desc[4];
		} else if (desc[1] == USB_DT_ENDPOINT) {
			require(host, endpoints--, "an endpoint too many", desc[2]);
		} else if (desc[1] == USB_DT_CS_INTERFACE && desc[2] == UAC_HEADER) {
			require(host, host->protocol != UAC3_PROTO_BADD, "not in BADD", 0);
			headers += interface == RIG_CONTROL_INTERFACE;
			if (interface == RIG_CONTROL_INTERFACE)
				next = read_control(host);
			else
				read_stream(host, interface == rig->usb_ids.interface[UAC3_IN]);
		}
	}
	require(host, !endpoints && interfaces == rig->buf[3], "the counts are off", interfaces);
	require(host, headers == (host->protocol != UAC3_PROTO_BADD), "not one header", headers);
	kunit_kfree(rig->test, host);
}
