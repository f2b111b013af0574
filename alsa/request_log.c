// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * /proc/asound/cardN/requests: a ring of the last control requests. The test bed
 * replays it, so its lines are ABI; Documentation/ABI describes them.
 */

#include <linux/slab.h>
#include <linux/spinlock.h>
#include <linux/timekeeping.h>
#include <sound/info.h>

#include "card.h"
#include "request_log.h"

#define LOG_ENTRIES	512
/* The longest value of a control, a graphic equalizer's, has 34 bytes. */
#define LOG_BYTES	40

/* An entry has the device's state too, for when it is the oldest that is left. */
struct log_entry {
	ktime_t time;
	struct usb_ctrlrequest setup;
	u16 length;
	u8 event;
	u8 configuration;
	bool alternate;
	u8 nr_bytes;
	u8 bytes[LOG_BYTES];
};

struct uac3_request_log {
	ktime_t start;

	/* Guards the members below. No other lock is taken under it. */
	spinlock_t lock;
	u8 configuration;
	u64 count;		/* of all the entries that were ever added */
	struct log_entry *entries;
};

static const char *const event_names[] = {
	[UAC3_LOG_OK] = "ok",
	[UAC3_LOG_STALL] = "stall",
	[UAC3_LOG_REFUSED] = "refused",
	[UAC3_LOG_RESET] = "reset",
	[UAC3_LOG_DISCONNECT] = "disconnect",
};

static bool is_bus_event(const struct log_entry *entry)
{
	return entry->event == UAC3_LOG_RESET || entry->event == UAC3_LOG_DISCONNECT;
}

static struct log_entry *slot_of(struct uac3_request_log *log, u64 number)
{
	lockdep_assert_held(&log->lock);

	return &log->entries[number & (LOG_ENTRIES - 1)];
}

static void add_entry(struct uac3_card *card, struct log_entry *entry)
{
	struct uac3_request_log *log = card->log;
	unsigned long flags;

	entry->time = ktime_sub(ktime_get(), log->start);
	entry->alternate = READ_ONCE(card->alternate);

	spin_lock_irqsave(&log->lock, flags);
	entry->configuration = READ_ONCE(card->view) ? log->configuration : 0;
	if (is_bus_event(entry))
		log->configuration = 0;
	else if (entry->event == UAC3_LOG_OK && !entry->setup.bRequestType &&
		 entry->setup.bRequest == USB_REQ_SET_CONFIGURATION)
		log->configuration = le16_to_cpu(entry->setup.wValue);
	*slot_of(log, log->count++) = *entry;
	spin_unlock_irqrestore(&log->lock, flags);
}

/*
 * @length is that of the data stage. @data is NULL if that must not be kept, as
 * with any string, since one of them is the serial number.
 *
 * Context: any.
 */
void uac3_log_request(struct uac3_card *card, const struct usb_ctrlrequest *setup,
		      enum uac3_log_event outcome, const void *data, unsigned int length)
{
	struct log_entry entry = { .setup = *setup, .event = outcome, .length = length };

	if (data) {
		entry.nr_bytes = min_t(unsigned int, length, LOG_BYTES);
		memcpy(entry.bytes, data, entry.nr_bytes);
	}
	add_entry(card, &entry);
}

/* Context: any. */
void uac3_log_bus_event(struct uac3_card *card, enum uac3_log_event event)
{
	struct log_entry entry = { .event = event };

	add_entry(card, &entry);
}

/*
 * Copies the entry *@number, or the oldest if that is gone, and updates *@number.
 * Returns false past the newest. Interrupts are off for one entry at a time.
 */
static bool copy_entry(struct uac3_request_log *log, u64 *number, struct log_entry *entry)
{
	bool exists;

	spin_lock_irq(&log->lock);
	if (log->count - *number > LOG_ENTRIES)
		*number = log->count - LOG_ENTRIES;
	exists = *number < log->count;
	if (exists)
		*entry = *slot_of(log, *number);
	spin_unlock_irq(&log->lock);
	return exists;
}

static void print_entry(struct snd_info_buffer *buffer, const struct log_entry *entry)
{
	struct timespec64 time = ktime_to_timespec64(entry->time);
	const struct usb_ctrlrequest *setup = &entry->setup;

	snd_iprintf(buffer, "%lld.%03ld ", (long long)time.tv_sec, time.tv_nsec / NSEC_PER_MSEC);
	if (is_bus_event(entry)) {
		snd_iprintf(buffer, "%s\n", event_names[entry->event]);
		return;
	}
	snd_iprintf(buffer, "%02x %02x %04x %04x %04x %s %u%s%*ph\n", setup->bRequestType,
		    setup->bRequest, le16_to_cpu(setup->wValue), le16_to_cpu(setup->wIndex),
		    le16_to_cpu(setup->wLength), event_names[entry->event], entry->length,
		    entry->nr_bytes ? " " : "", entry->nr_bytes, entry->bytes);
}

/* Context: process, may sleep. */
static void print_log(struct snd_info_entry *info, struct snd_info_buffer *buffer)
{
	struct uac3_card *card = info->private_data;
	u64 next = 0, number = 0;
	struct log_entry entry;
	unsigned int i;

	for (i = 0; i < LOG_ENTRIES && copy_entry(card->log, &number, &entry); i++) {
		if (number != next)
			snd_iprintf(buffer, "lost %llu configuration %u enumeration %s\n",
				    number - next, entry.configuration,
				    uac3_enumeration_name(entry.alternate));
		print_entry(buffer, &entry);
		next = ++number;
	}
}

/* uac3_log_free() is due whatever the result. */
int uac3_log_create(struct uac3_card *card)
{
	struct snd_info_entry *info;

	card->log = kzalloc(sizeof(*card->log), GFP_KERNEL);
	if (!card->log)
		return -ENOMEM;
	/* By themselves they fill whole pages. */
	card->log->entries = kvcalloc(LOG_ENTRIES, sizeof(struct log_entry), GFP_KERNEL);
	if (!card->log->entries)
		return -ENOMEM;
	spin_lock_init(&card->log->lock);
	card->log->start = ktime_get();

	if (!IS_ENABLED(CONFIG_SND_PROC_FS))
		return 0;
	if (snd_card_proc_new(card->alsa, "requests", &info))
		return -ENOMEM;
	snd_info_set_text_ops(info, card, print_log);
	/* It shows the values of controls, which /dev/snd does not show to everybody. */
	info->mode = S_IFREG | 0400;
	return 0;
}

void uac3_log_free(struct uac3_card *card)
{
	if (card->log)
		kvfree(card->log->entries);
	kfree(card->log);
}
