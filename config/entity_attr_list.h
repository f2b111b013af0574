/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The attributes of an entity: file name, member of struct uac3_entity_attrs, the kinds
 * that have it, and syntax. The parser and configfs each define ATTRIBUTE() and
 * include this.
 */

ATTRIBUTE(id, id, UAC3_ANY_ENTITY, NUMBER(0, U8_MAX))
ATTRIBUTE(name, name, UAC3_ANY_ENTITY, USB_STRING)
ATTRIBUTE(source, source, UAC3_KIND(OUTPUT) | UAC3_ANY_UNIT | (UAC3_ANY_CLOCK & ~UAC3_KIND(CLOCK)),
	  LABELS(UAC3_MAX_PINS))
ATTRIBUTE(members, source, UAC3_KIND(POWER), LABELS(UAC3_MAX_PINS))
ATTRIBUTE(clock, clock, UAC3_ANY_TERMINAL | UAC3_KIND(CONVERTER), LABELS(2))
ATTRIBUTE(controls, controls, UAC3_ANY_ENTITY, ITEMS(NULL, control_keys, UAC3_MAX_ITEMS))
ATTRIBUTE(stream, stream, UAC3_KIND(FEATURE), WORD(stream_names))

ATTRIBUTE(chmask, details.chmask, UAC3_ANY_CLUSTER_SOURCE, MASKS)
ATTRIBUTE(channels, channels, UAC3_ANY_CLUSTER_SOURCE & ~UAC3_KIND(UP_DOWN_MIX), CHANNEL_COUNTS)
ATTRIBUTE(channel_name, channel_name, UAC3_ANY_CLUSTER_SOURCE, USB_STRING)
ATTRIBUTE(purpose, details.purpose, UAC3_ANY_CLUSTER_SOURCE, WORD(purpose_names))
ATTRIBUTE(ambisonic_ordering, details.ambisonic_ordering, UAC3_ANY_CLUSTER_SOURCE,
	  WORD(ambisonic_orderings))
ATTRIBUTE(ambisonic_norm, details.ambisonic_norm, UAC3_ANY_CLUSTER_SOURCE, WORD(ambisonic_norms))

ATTRIBUTE(terminal_type, terminal_type, UAC3_ANY_TERMINAL, NUMBER(0, U16_MAX), .hex = true)
ATTRIBUTE(partner, partner, UAC3_ANY_TERMINAL, LABELS(1))
ATTRIBUTE(connectors, details.connectors, UAC3_ANY_TERMINAL,
	  ITEMS(connector_names, connector_keys, UAC3_MAX_CONNECTORS))
ATTRIBUTE(bandwidth, details.bandwidth, UAC3_ANY_TERMINAL, TUPLES(2, 2, 1))
ATTRIBUTE(response, details.response, UAC3_ANY_TERMINAL, TUPLES(2, 3, UAC3_MAX_TUPLES))
ATTRIBUTE(positions, details.positions, UAC3_ANY_TERMINAL, TUPLES(3, 3, UAC3_MAX_TUPLES))
ATTRIBUTE(polar_positions, details.polar_positions, UAC3_ANY_TERMINAL,
	  TUPLES(3, 3, UAC3_MAX_TUPLES))

ATTRIBUTE(algorithms, details.algorithms, UAC3_KIND(MULTI_FUNCTION), NUMBER(0, 0x3f), .hex = true)
ATTRIBUTE(extension_code, details.extension_code, UAC3_KIND(EXTENSION),
	  NUMBER(0, U16_MAX), .hex = true)
ATTRIBUTE(clock_type, details.clock_type, UAC3_KIND(CLOCK), WORD(clock_types))
ATTRIBUTE(rates, details.rates, UAC3_KIND(CLOCK), NUMBERS(0, S32_MAX, UAC3_MAX_LIST), .none = "0")
ATTRIBUTE(recovery_us, details.recovery_us, UAC3_KIND(POWER), TUPLES(2, 2, 1))
