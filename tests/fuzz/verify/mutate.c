// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: mutate SEED ROUNDS <INPUT
 * Feeds the fuzz target with damaged copies of one input, the same ones for the
 * same seed. Prints how many checks the input itself went through, and how many
 * of the copies went through another number.
 */

#include <err.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz.h"

#define MAX_INPUT	65536
#define MAX_EDITS	12

static unsigned short state[3];

static size_t below(size_t limit)
{
	return nrand48(state) % limit;
}

static uint8_t damage(uint8_t byte)
{
	switch (below(5)) {
	case 0:
		return byte + 1;
	case 1:
		return byte - 1;
	case 2:
		return below(2) ? 0 : UINT8_MAX;
	case 3:
		/* The range of IDs and subtypes. */
		return below(32);
	default:
		return byte ^ 1 << below(8);
	}
}

int main(int argc, char **argv)
{
	static uint8_t input[MAX_INPUT], copy[MAX_INPUT];
	static bool in_setup[MAX_INPUT + SETUP_SIZE];
	size_t size = fread(input, 1, sizeof(input), stdin);
	unsigned long whole, different = 0;

	if (argc != 3 || !size)
		errx(2, "usage: mutate SEED ROUNDS <INPUT");
	state[1] = strtoul(argv[1], NULL, 10);
	/* Damage to those would mostly lose the rest of the input. */
	for (size_t at = 0; at + SETUP_SIZE <= size;
	     at += SETUP_SIZE + (input[at + 6] << 8 | input[at + 7]))
		memset(in_setup + at, true, SETUP_SIZE);

	LLVMFuzzerTestOneInput(input, size);
	whole = fuzz_checks;
	for (unsigned long round = strtoul(argv[2], NULL, 10); round; round--) {
		memcpy(copy, input, size);
		for (size_t edits = 1 + below(MAX_EDITS); edits; edits--) {
			size_t at = below(size);

			if (!in_setup[at])
				copy[at] = damage(copy[at]);
		}
		LLVMFuzzerTestOneInput(copy, below(16) ? size : below(size));
		different += fuzz_checks != whole;
	}
	printf("%lu %lu\n", whole, different);
	return 0;
}
