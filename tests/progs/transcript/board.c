// SPDX-License-Identifier: GPL-2.0-or-later
/* The board's ALSA controls. alsa-lib would spend longer on its configuration than on them. */

#include <errno.h>
#include <fcntl.h>
#include <sound/asound.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "transcript.h"

#define MAX_ELEMENTS	512
#define MAX_TLV_WORDS	256

#define ctl(request, argument) \
	do { \
		if (ioctl(fd, SNDRV_CTL_IOCTL_##request, argument) < 0) \
			err(EXIT_FAILURE, #request); \
	} while (0)

static struct snd_ctl_elem_info elements[MAX_ELEMENTS], *end = elements;
static int fd;

void board_open(const char *card)
{
	static struct snd_ctl_elem_id ids[MAX_ELEMENTS];
	struct snd_ctl_elem_list list = { .space = MAX_ELEMENTS, .pids = ids };
	int subscribe = 1;

	fd = open(card, O_RDWR | O_NONBLOCK);
	if (fd < 0)
		err(EXIT_FAILURE, "%s", card);
	ctl(ELEM_LIST, &list);
	if (list.count > list.used)
		errx(EXIT_FAILURE, "the card has more than %d controls", MAX_ELEMENTS);
	for (unsigned int i = 0; i < list.used; i++, end++) {
		end->id = ids[i];
		ctl(ELEM_INFO, end);
	}
	ctl(SUBSCRIBE_EVENTS, &subscribe);
}

static void print_value(const char *label, const struct snd_ctl_elem_info *info)
{
	struct snd_ctl_elem_value value = { .id = info->id };

	ctl(ELEM_READ, &value);
	printf("%s '%s':", label, info->id.name);
	if (info->type == SNDRV_CTL_ELEM_TYPE_BYTES)
		print_bytes(value.value.bytes.data, info->count);
	else
		for (unsigned int i = 0; i < info->count; i++)
			printf(" %ld", info->type == SNDRV_CTL_ELEM_TYPE_ENUMERATED ?
			       value.value.enumerated.item[i] : value.value.integer.value[i]);
	putchar('\n');
}

static void print_items(struct snd_ctl_elem_info info)
{
	for (unsigned int i = 0; i < info.value.enumerated.items; i++) {
		info.value.enumerated.item = i;
		ctl(ELEM_INFO, &info);
		printf(" '%s'", info.value.enumerated.name);
	}
}

static void print_tlv(unsigned int numid)
{
	/* The header of struct snd_ctl_tlv, and then the type, length and data. */
	unsigned int words[2 + MAX_TLV_WORDS] = { numid, MAX_TLV_WORDS * sizeof(*words) };

	ctl(TLV_READ, words);
	printf(" tlv=%u", words[2]);
	for (unsigned int i = 0; i < words[3] / sizeof(*words); i++)
		printf(",%d", (int)words[4 + i]);
}

void board_print_controls(void)
{
	for (const struct snd_ctl_elem_info *info = elements; info < end; info++) {
		printf("numid=%u iface=%d device=%u index=%u type=%d access=%#x", info->id.numid,
		       info->id.iface, info->id.device, info->id.index, info->type, info->access);
		if (info->type == SNDRV_CTL_ELEM_TYPE_INTEGER)
			printf(" min=%ld max=%ld step=%ld", info->value.integer.min,
			       info->value.integer.max, info->value.integer.step);
		if (info->type == SNDRV_CTL_ELEM_TYPE_ENUMERATED)
			print_items(*info);
		if (info->access & SNDRV_CTL_ELEM_ACCESS_TLV_READ)
			print_tlv(info->id.numid);
		print_value(" name", info);
	}
}

void board_print_values(void)
{
	for (const struct snd_ctl_elem_info *info = elements; info < end; info++)
		print_value("board", info);
}

/* In the card's order, since that of the events is not promised. */
void board_print_events(void)
{
	bool changed[MAX_ELEMENTS] = {};
	struct snd_ctl_event event;

	while (read(fd, &event, sizeof(event)) == sizeof(event))
		for (const struct snd_ctl_elem_info *info = elements; info < end; info++)
			changed[info - elements] |= info->id.numid == event.data.elem.id.numid;
	if (errno != EAGAIN)
		err(EXIT_FAILURE, "reading the card's events");
	for (const struct snd_ctl_elem_info *info = elements; info < end; info++)
		if (changed[info - elements])
			print_value("  event", info);
}

/* To the next value, or from the highest to the lowest. */
static void advance(const struct snd_ctl_elem_info *info, struct snd_ctl_elem_value *value,
		    unsigned int i)
{
	long *number = &value->value.integer.value[i];

	switch (info->type) {
	case SNDRV_CTL_ELEM_TYPE_BYTES:
		value->value.bytes.data[i]++;
		break;
	case SNDRV_CTL_ELEM_TYPE_ENUMERATED:
		value->value.enumerated.item[i]++;
		value->value.enumerated.item[i] %= info->value.enumerated.items;
		break;
	case SNDRV_CTL_ELEM_TYPE_BOOLEAN:
		*number = !*number;
		break;
	default:
		*number += info->value.integer.step ?: 1;
		if (*number > info->value.integer.max)
			*number = info->value.integer.min;
	}
}

/* Changes the last value of each writable control. */
void board_change_controls(const uint8_t *interrupt_endpoint)
{
	for (const struct snd_ctl_elem_info *info = elements; info < end; info++) {
		struct snd_ctl_elem_value value = { .id = info->id };

		if (!(info->access & SNDRV_CTL_ELEM_ACCESS_WRITE))
			continue;
		ctl(ELEM_READ, &value);
		advance(info, &value, info->count - 1);
		printf("write '%s': %d\n", info->id.name,
		       ioctl(fd, SNDRV_CTL_IOCTL_ELEM_WRITE, &value) < 0 ? -errno : 0);
		board_print_events();
		usb_print_interrupts(interrupt_endpoint);
	}
}
