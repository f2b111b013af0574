# SPDX-License-Identifier: GPL-2.0-or-later
# Reads a configuration or a BOS as one line of hexadecimal bytes, and prints what a host
# learns from it as shell assignments. Numbers that go into requests are in hexadecimal.
#
# Of a BOS: summaries (how many), ms_version, ms_set_length, ms_vendor_code, ms_alternate_code.
# Of a configuration's audio function:
#   configuration, protocol, control (the interface), control_string
#   clocks                   the clock sources
#   volumes, mutes           CHANNEL:UNIT of each
#   settings                 INTERFACE:SETTING:bmControls of each streaming setting
#   {out,in}_interface, _setting, _clock, _endpoint, _has_rate    the first setting of 16 bits
#   feedback_endpoint        an endpoint is "ADDRESS ATTRIBUTES BYTES INTERVAL"

function byte(offset) {
	return number[$(at + offset)]
}

function text(offset) {
	return $(at + offset)
}

function add(name, word) {
	learnt[name] = learnt[name] (learnt[name] == "" ? "" : " ") word
}

function capability(  i, uuid) {
	learnt["summaries"] += text(2) == "10"
	for (i = 4; i < 20; i++)
		uuid = uuid text(i)
	if (text(2) != "05" || uuid != "df60ddd88945c74c9cd2659d9e648a9f")
		return
	add("ms_version", text(23) text(22) text(21) text(20))
	add("ms_set_length", text(25) text(24))
	add("ms_vendor_code", text(26))
	add("ms_alternate_code", text(27))
}

function interface_descriptor() {
	interface = text(2)
	setting = text(3)
	subclass = text(5) == "01" ? byte(6) : 0
	side = sample_bytes = ""
	if (subclass != 1)
		return
	version = byte(7) / 16
	learnt["protocol"] = "uac" (version ? version : 1)
	learnt["control"] = interface
	learnt["control_string"] = text(8)
}

function feature_unit(  size, first, last, i, bits, name) {
	size = version ? 4 : byte(5)
	first = version ? 5 : 6
	last = byte(0) - (version == 3 ? 2 : 1) - size
	for (i = first; i <= last; i += size) {
		bits = byte(i)
		name = sprintf("%02x:%s", (i - first) / size, text(3))
		if (bits % 2)
			add("mutes", name)
		if (int(bits / (version ? 4 : 2)) % 2)
			add("volumes", name)
	}
}

function entity() {
	if (byte(2) == (version == 3 ? 7 : 6))
		feature_unit()
	else if (version && byte(2) == 8 + version)
		add("clocks", text(3))
	else if (version && (byte(2) == 2 || byte(2) == 3))
		clock_of[text(3)] = text(5 + byte(2))
}

function format() {
	if (byte(2) == 1) {
		terminal = text(3)
		add("settings", interface ":" setting ":" (version ? text(4) : "00"))
	}
	if (byte(2) == (version == 3 ? 1 : 2))
		sample_bytes = byte(version == 3 ? 18 : version ? 4 : 5)
}

function endpoint(  bytes, name) {
	bytes = (byte(4) + byte(5) % 8 * 256) * (1 + int(byte(5) / 8) % 4)
	if (text(byte(0) + 1) == "30")
		bytes = byte(byte(0) + 4) + byte(byte(0) + 5) * 256
	if (side == "") {
		name = byte(2) >= 128 ? "in" : "out"
		if (sample_bytes != 2 || learnt[name "_interface"] != "") {
			sample_bytes = ""
			return
		}
		side = name
		learnt[side "_interface"] = interface
		learnt[side "_setting"] = setting
		learnt[side "_clock"] = clock_of[terminal]
	} else {
		name = "feedback"
	}
	learnt[name "_endpoint"] = text(2) " " text(3) " " bytes " " byte(6)
}

BEGIN {
	for (i = 0; i < 256; i++)
		number[sprintf("%02x", i)] = i
}

{
	if ($2 == "0f")
		names = "summaries ms_version ms_set_length ms_vendor_code ms_alternate_code"
	else
		names = "configuration protocol control control_string clocks volumes mutes " \
			"settings feedback_endpoint out_interface out_setting out_clock " \
			"out_endpoint out_has_rate in_interface in_setting in_clock in_endpoint " \
			"in_has_rate"
	learnt["summaries"] = 0

	for (at = 1; at <= NF && byte(0) >= 2; at += byte(0)) {
		if (text(1) == "02")
			learnt["configuration"] = text(5)
		else if (text(1) == "10")
			capability()
		else if (text(1) == "04")
			interface_descriptor()
		else if (text(1) == "24" && subclass == 1)
			entity()
		else if (text(1) == "24" && subclass == 2)
			format()
		else if (text(1) == "05" && subclass == 2)
			endpoint()
		else if (text(1) == "25" && side != "" && !version)
			learnt[side "_has_rate"] = byte(3) % 2
	}
	if (at != NF + 1)
		print "fail 'the descriptors do not add up to their total length'"
	count = split(names, list, " ")
	for (i = 1; i <= count; i++)
		print list[i] "='" learnt[list[i]] "'"
}
