// SPDX-License-Identifier: GPL-2.0-or-later
/* The attributes of an instance. */

#include <kunit/test.h>

#include "../uac3_options.h"

static void timer_source_names_a_pcm(struct kunit *test)
{
	struct uac3_pcm_address address;

	KUNIT_ASSERT_EQ(test, uac3_parse_pcm_address("hw:Codec,1,2", &address), 0);
	KUNIT_EXPECT_STREQ(test, address.card, "Codec");
	KUNIT_EXPECT_EQ(test, address.device, 1);
	KUNIT_EXPECT_EQ(test, address.subdevice, 2);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(timer_source_names_a_pcm),
	{}
};

static struct kunit_suite options_suite = {
	.name = "uac3_options",
	.test_cases = cases,
};

kunit_test_suite(options_suite);
