# SPDX-License-Identifier: GPL-2.0-or-later
# Prints the name of each rule of Windows or Apple that a configuration breaks.
# The input is its descriptors, one to a line, in decimal. The variables:
#   speed    in Mbit/s
#   formats  "INTERFACE SETTING FORMAT CHANNELS RATE...; ...", from Linux's driver
#   script   gets the steps that read every control that the descriptors advertise

function rule(name, holds) {
	if (!holds && !broken[name]++)
		print name
}

function word(field) {
	return $field + 256 * $(field + 1)
}

# BusyBox may lack the ^ operator.
function halved(value, times) {
	while (times--)
		value = int(value / 2)
	return value
}

function bits_set(first, last, count, byte) {
	for (; first <= last; first++)
		for (byte = $first; byte; byte = int(byte / 2))
			count += byte % 2
	return count
}

# The bits of the n-th control in a bmControls: one in Audio 1.0, and later two.
function has(field, n) {
	return version == 1 ? halved($field, n - 1) % 2 : halved($field, 2 * n - 2) % 4
}

function ask(request, selector, entity, target, bytes, reply, i) {
	for (i = 0; i < bytes; i++)
		reply = reply " ??"
	printf "control a1 %s %02x00 %02x%02x %d =%s\n", request, selector, entity, target, bytes,
	       reply >script
}

function terminal(clock_field, controls_field) {
	rule("defined-terminal-type", $5 != 0)
	if (version == 1)
		return
	clock_of[$4] = $clock_field
	if (has(controls_field, version == 2 ? 2 : 1))
		ask("01", version == 2 ? 2 : 1, $4, 0, 2)
}

function feature_unit(master, size, last) {
	source[$4] = $5
	master = version == 1 ? 7 : 6
	size = version == 1 ? $6 : 4
	last = NF - (version == 3 ? 2 : 1)
	rule("master-not-hidden", !bits_set(master + size, last))
	rule("volume-not-gain", has(master, 2) && !bits_set(master + 1, master + size - 1))
	if (has(master, 1))
		ask(version == 1 ? "81" : "01", 1, $4, 0, 1)
	if (version == 1)
		for (size = 81; size <= 84; size++)
			ask(size, 2, $4, 0, 2)
	else
		ask("02", 2, $4, 0, 8)
}

function control_descriptor() {
	if ($3 == 2) {
		terminal(8, version == 2 ? 15 : 9)
	} else if ($3 == 3) {
		source[$4] = $8
		terminal(9, 10)
	} else if ($3 == (version == 3 ? 7 : 6)) {
		feature_unit()
	} else if ($3 == (version == 3 ? 5 : 4)) {
		source[$4] = $6
	} else if (version > 1 && $3 == (version == 3 ? 11 : 10)) {
		is_clock[$4] = 1
		rule("clock-is-readable", has(6, 1))
		ask("01", 1, $4, 0, 4)
		ask("02", 1, $4, 0, 14)
		if (has(6, 2))
			ask("01", 2, $4, 0, 1)
	} else {
		# Headers and power domains are harmless; other units one host or both refuse.
		rule("plain-units", $3 == 1 || (version == 3 && $3 == 16))
	}
}

function sample_size(bytes, bits) {
	rule("sample-size", bytes >= 1 && bytes <= 4 && bits >= 8 && bits <= 8 * bytes)
	rule("pcm-or-pcm8", format == (bytes == 1 ? 2 : 1))
}

function streaming_descriptor() {
	if ($3 == 2) {
		rule("format-types-agree", $4 == 1 && (version == 1 || format_type == 1))
		sample_size(version == 1 ? $6 : $5, version == 1 ? $7 : $6)
		return
	}
	rule("one-terminal", !(interface in link) || link[interface] == $4)
	link[interface] = $4
	format_type = $6
	format = version == 1 ? $6 : version == 2 ? $7 : $11
	if (version == 1)
		return
	rule("one-format-bit", (version == 2 ? bits_set(7, 10) : bits_set(11, 18)) == 1)
	if (version == 3)
		sample_size($19, $20)
	if (has(5, 1))
		ask("01", 1, 0, interface, 1)
	if (has(5, 2))
		ask("01", 2, 0, interface, 2)
}

function data_endpoint(sync, per_second, frames) {
	sync = int($4 / 4) % 4
	rule("data-has-sync-type", sync)
	rule("one-sync-type", !(interface in sync_of) || sync_of[interface] == sync)
	sync_of[interface] = sync
	rule("explicit-feedback", $4 < 16 && endpoints == (sync == 1 && $3 < 128 ? 2 : 1))

	per_second = halved(speed == 12 ? 1000 : 8000, $7 - 1)
	frames = int((top_rate[interface, setting] + per_second - 1) / per_second)
	rule("spare-frame", frames && packet >= (frames + 1) * frame_bytes[interface, setting])
	if (version == 1)
		rule("uac1-in-milliseconds", per_second == 1000 && packet <= 1024)
}

BEGIN {
	count = split(formats, settings, "; ")
	for (i = 1; i <= count; i++) {
		n = split(settings[i], part, " ")
		width = part[3] == "U8" ? 1 : substr(part[3], 2, 2) / 8
		frame_bytes[part[1], part[2]] = part[4] * width
		top_rate[part[1], part[2]] = part[n] + 0 ? part[n] : part[n - 1]
	}
}

speed == 5000 && after_endpoint {
	rule("companion", $2 == 48 && word(5) >= packet)
}

{ after_endpoint = $2 == 5 }

$2 == 4 {
	rule("settings-ascend", $4 == ($3 == interface && interfaces ? setting + 1 : 0))
	interface = $3; setting = $4; endpoints = $5; streaming = $7 == 2; seen = 0
	version = $8 ? $8 / 16 : 1
	interfaces += !setting
	controls += !streaming
	if (streaming)
		rule("endpoints-unless-idle", !setting == !endpoints)
}

$2 == 36 && !streaming { control_descriptor() }
$2 == 36 && streaming { streaming_descriptor() }

$2 == 5 {
	packet = word(5) % 2048 * (1 + int($6 / 8))
	if (streaming && !seen++) {
		data_endpoint()
	} else if (streaming) {
		rule("feedback-has-no-sync-type", $4 == 17 && $3 > 128)
		rule("feedback-size", packet == (speed == 12 ? 3 : 4))
	}
}

END {
	rule("companion", speed != 5000 || !after_endpoint)
	rule("control-and-streaming", controls == 1 && interfaces > 1)
	for (id in clock_of)
		rule("clock-path", clock_of[id] in is_clock)
	for (id in source) {
		for (hops = 0; id in source && hops < 256; hops++)
			id = source[id]
		rule("no-loop", hops < 256)
	}
}
