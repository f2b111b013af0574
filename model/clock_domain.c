// SPDX-License-Identifier: GPL-2.0-or-later
/* The rates of a clock domain. */

#include <linux/bitops.h>
#include <linux/sort.h>
#include <linux/string.h>

#include "clock_domain.h"

static int compare_rates(const void *a, const void *b)
{
	return *(const u32 *)a - *(const u32 *)b;
}

void uac3_sort_rates(u32 *rates, unsigned int count)
{
	sort(rates, count, sizeof(*rates), compare_rates, NULL);
}

/* The set of just that rate, or 0 if the domain does not have it. */
u32 uac3_rate_bit(const struct uac3_clock_domain *domain, u32 rate)
{
	unsigned int i;

	for (i = 0; i < domain->nr_rates; i++)
		if (domain->rates[i] == rate)
			return BIT(i);
	return 0;
}

/* @rate if it is in the set @allowed, else the first listed if that is, else the fastest. */
u32 uac3_allowed_rate(const struct uac3_clock_domain *domain, u32 rate, u32 allowed)
{
	if (uac3_rate_bit(domain, rate) & allowed)
		return rate;
	if (uac3_rate_bit(domain, domain->first_rate) & allowed)
		return domain->first_rate;
	return domain->rates[__fls(allowed)];
}

void uac3_clock_domain_init(struct uac3_clock_domain *domain, const struct uac3_list *listed)
{
	unsigned int i;

	*domain = (struct uac3_clock_domain) {
		.nr_rates = listed->count,
		.first_rate = listed->values[0],
	};
	memcpy(domain->rates, listed->values, listed->count * sizeof(*domain->rates));
	if (!uac3_rate_bit(domain, UAC3_BASE_RATE))
		domain->rates[domain->nr_rates++] = UAC3_BASE_RATE;
	uac3_sort_rates(domain->rates, domain->nr_rates);
	for (i = 0; i < listed->count; i++)
		domain->listed_rates |= uac3_rate_bit(domain, listed->values[i]);
}

/* Whether a set of rates means the same in both, so that one can serve both streams. */
bool uac3_clock_domains_match(const struct uac3_clock_domain *a, const struct uac3_clock_domain *b)
{
	return a->listed_rates == b->listed_rates && !memcmp(a->rates, b->rates, sizeof(a->rates));
}
