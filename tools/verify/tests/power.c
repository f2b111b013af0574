// SPDX-License-Identifier: GPL-2.0-or-later
/* Tests of power domains and of suspend. */

#include <errno.h>
#include <time.h>

#include "../request.h"

#define RECOVERY_UNIT_US	50
#define MAX_RECOVERY_POLLS	100000

enum power_state { D0, D1, D2 };
enum { BADD_OUT_DOMAIN = 10, BADD_IN_DOMAIN };

static struct control state_of(struct run *run, uint8_t domain)
{
	about(run, "power domain %u", domain);
	return entity_control(run, domain, "power state", 2, 1);
}

/* Returns how many IDs it stored. */
static size_t list_domains(struct run *run, uint8_t ids[UINT8_MAX])
{
	const struct entity *domain = NULL;
	size_t count = 0;

	if (!is_badd(run->function)) {
		while (next_entity(run, &domain, BIT(POWER_DOMAIN)))
			ids[count++] = domain->id;
	} else if (require_badd_streams(run)) {
		if (badd_has_path(run->function, USB_DIR_OUT))
			ids[count++] = BADD_OUT_DOMAIN;
		if (badd_has_path(run->function, USB_DIR_IN))
			ids[count++] = BADD_IN_DOMAIN;
	}
	return count;
}

static void badd_domains(struct run *run)
{
	uint8_t ids[UINT8_MAX];
	size_t count = list_domains(run, ids);

	for (size_t i = 0; i < count; i++) {
		struct control state = state_of(run, ids[i]);

		get_between(run, "5", &state, D0, D2);
		expect_only_cur(run, "7", &state, GET | SET);
		for (int64_t value = D0; value <= D2; value++)
			set_value(run, "8", &state, CUR, value);
		manual_step(run, "steps 9-14: the current has to fall from D0 to D1 and to D2");
	}
}

static int64_t now_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000ll + now.tv_nsec / 1000;
}

/* Only a request that is sent after the deadline can show that the device missed it. */
static void recover(struct run *run, const char *step, const struct control *state,
		    enum power_state from, int64_t limit_us)
{
	int64_t deadline, value = from;
	bool late = false;

	if (!set_and_get(run, "10", state, CUR, from) || !set_value(run, "11", state, CUR, D0))
		return;
	deadline = now_us() + limit_us;
	for (int polls = 0; value != D0 && !late && polls < MAX_RECOVERY_POLLS; polls++) {
		late = now_us() > deadline;
		if (!get_value(run, "12", state, &value))
			return;
	}
	expect_equal(run, step, "power state after the recovery time", value, D0);
}

static void full_domains(struct run *run)
{
	const struct entity *domain = NULL;

	while (next_entity(run, &domain, BIT(POWER_DOMAIN))) {
		struct control state = state_of(run, domain->id);

		drain_interrupts(run);
		get_between(run, "6", &state, D0, D2);
		set_value(run, "5", &state, CUR, D0);
		expect_only_cur(run, "8", &state, GET | SET);
		recover(run, "13", &state, D1, u16_at(domain->descriptor, 4) * RECOVERY_UNIT_US);
		recover(run, "14", &state, D2, u16_at(domain->descriptor, 6) * RECOVERY_UNIT_US);
		manual_step(run, "steps 15-19: the current has to fall from D0 to D1 and to D2");
		expect_no_interrupt(run, "20");
	}
}

static bool has_lpm(struct bytes rest)
{
	struct bytes capability;

	while (next_descriptor(&rest, &capability))
		if (type_of(capability) == USB_DT_DEVICE_CAPABILITY &&
		    subtype_of(capability) == USB_CAP_TYPE_EXT)
			return u8_at(capability, 3) & USB_LPM_SUPPORT;
	return false;
}

static void check_suspend(struct run *run, const char *set_step, const char *get_step)
{
	bool lpm = has_lpm(run->device->bos);
	uint8_t ids[UINT8_MAX];
	size_t count;

	if (!require_sound(run, &run->device->bos_defect))
		return;
	if (!(u8_at(run->configuration->all, 7) & USB_CONFIG_ATT_SELFPOWER))
		expect_text(run, "5", lpm, "link power management in a bus-powered device",
			    "support", "none");
	count = lpm ? list_domains(run, ids) : 0;
	if (lpm && !count)
		leave_out(run, "the suspend needs a power domain, and there is none");
	for (size_t i = 0; i < count; i++) {
		struct control state = state_of(run, ids[i]);
		int status;

		if (!set_and_get(run, set_step, &state, CUR, D2))
			continue;
		status = bus_suspend();
		if (status && status != -ENODEV)
			cannot_run(run, "cannot make the kernel suspend the device", status);
		get_between(run, get_step, &state, D2, D2);
	}
}

static void full_suspend(struct run *run)
{
	check_suspend(run, "10b", "10e");
}

static void badd_suspend(struct run *run)
{
	check_suspend(run, "7a", "7e");
}

const struct test power_tests[] = {
	{ "3.2.34", "BADD Power Domain Control", BADD, LIVE, badd_domains, NULL },
	{ "3.2.41", "Power Domain Control", FULL, LIVE, full_domains, "no power domain" },
	{ "3.2.61", "L1 & L2", FULL, LIVE, full_suspend,
	  "self-powered and no link power management" },
	{ "3.2.64", "BADD L1 & L2", BADD, LIVE, badd_suspend,
	  "self-powered and no link power management" },
	{}
};
