/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Microsoft OS 2.0 descriptors, as other implementations have them; the specification is unread. */
#ifndef MS_OS_H
#define MS_OS_H

#include "device.h"

#define OS_CAPABILITY_HEADER	20
#define OS_ENTRY_SIZE		8

/* An entry of the platform capability. All zeros stand for none. */
struct os_entry {
	uint32_t version;
	uint16_t set_length;
	uint8_t vendor_code, alternate_code;
};

/* ms_os.c */
bool is_os_capability(struct bytes descriptor);
struct os_entry choose_os_entry(const struct device *device);
int enumerate_again(const struct device *first, struct device *device);

/* ms_os_set.c */
bool check_os_set(struct defect *defect, struct bytes set, const struct os_entry *entry);

#endif
