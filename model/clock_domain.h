/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A clock domain is a list of rates and the one rate among them that the host has
 * set. The model has one for each stream. Where the topology puts both streams on
 * one clock, the views that show clocks point both at the first, and with
 * shared_clock those of Audio 1.0 do too.
 */

#ifndef UAC3_MODEL_CLOCK_DOMAIN_H
#define UAC3_MODEL_CLOCK_DOMAIN_H

#include "../u_uac3.h"

/* What every protocol falls back to when it can carry nothing that was asked for. */
#define UAC3_BASE_RATE		48000

/**
 * struct uac3_clock_domain - the rates of the streams that run on one clock
 * @rates: those asked for and %UAC3_BASE_RATE, ascending. A set of rates is a
 *	bit mask over this array.
 * @nr_rates: entries in @rates
 * @listed_rates: the set of those asked for
 * @first_rate: the first that was listed, at which the domain starts
 * @rate: the control that holds the present rate, whichever clock source or
 *	endpoint a host addresses; NULL if the stream is off
 */
struct uac3_clock_domain {
	u32 rates[UAC3_MAX_LIST + 1];
	unsigned int nr_rates;
	u32 listed_rates;
	u32 first_rate;
	const struct uac3_control *rate;
};

void uac3_clock_domain_init(struct uac3_clock_domain *domain, const struct uac3_list *listed);
bool uac3_clock_domains_match(const struct uac3_clock_domain *a, const struct uac3_clock_domain *b);
u32 uac3_rate_bit(const struct uac3_clock_domain *domain, u32 rate);
u32 uac3_allowed_rate(const struct uac3_clock_domain *domain, u32 rate, u32 allowed);
void uac3_sort_rates(u32 *rates, unsigned int count);

#endif /* UAC3_MODEL_CLOCK_DOMAIN_H */
