/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef FUZZ_H
#define FUZZ_H

#include <stddef.h>
#include <stdint.h>

/*
 * An input is a series of replies. Each begins with its SETUP packet, high
 * bytes first, in which wLength is the number of bytes that follow.
 */
#define SETUP_SIZE	8

/* How many checks the last input went through. */
extern unsigned long fuzz_checks;

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
