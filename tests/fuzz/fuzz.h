/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the fuzzers of the driver's portable files share. Invariants are checked with assert(). */

#ifndef FUZZ_H
#define FUZZ_H

#include "class/desc.h"
#include "config/attrs.h"
#include "config/entity_attrs.h"
#include "uac3_ctrl.h"
#include "uac3_desc.h"

/* That of a configfs file, and of ep0's buffer. */
#define PAGE	4096

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const u8 *data, size_t size);
size_t LLVMFuzzerMutate(u8 *data, size_t size, size_t max_size);
size_t LLVMFuzzerCustomMutator(u8 *data, size_t size, size_t max_size, unsigned int seed);

/* lines.c; @attrs is NULL for an attribute of the function. */
typedef int store_fn(struct uac3_options *opts, struct uac3_entity_attrs *attrs, const char *name,
		     const char *text, struct uac3_reason *why);
int store_attribute(struct uac3_options *opts, struct uac3_entity_attrs *attrs, const char *name,
		    const char *text, struct uac3_reason *why);
void store_lines(struct uac3_options *opts, const u8 *data, size_t size, store_fn *store);
void remove_entities(struct uac3_options *opts);
size_t mutate_lines(u8 *data, size_t size, size_t max_size, unsigned int seed);

/* exchange.c */
extern const struct uac3_usb_ids usb_ids;
int exchange(const struct uac3_view *view, struct uac3_values *values,
	     const struct usb_ctrlrequest *setup, const u8 *data);

#endif /* FUZZ_H */
