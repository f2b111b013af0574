# SPDX-License-Identifier: GPL-2.0-or-later
# Makes the tables of the benchmark from "KEY VALUE" lines. What was not measured is "-".

{ figure[$1] = $2 }

function value(key) {
	return key in figure ? figure[key] : "-"
}

function ratio(ours, theirs) {
	return ours in figure && theirs in figure && figure[theirs] ? \
		sprintf("%.2f", figure[ours] / figure[theirs]) : "-"
}

function line(title, ours, uac2, to_uac2, uac1, least, to_least) {
	printf "%-46s %8s %8s %6s %7s %6s %6s\n", title, ours, uac2, to_uac2, uac1, least, to_least
}

# It is printed with its first row, if it gets one.
function heading(title) {
	pending = title
}

function row(title, key, ours) {
	ours = key "/uac3"
	if (!(ours in figure))
		return
	if (pending != "") {
		print ""
		line(pending, "uac3", "f_uac2", "ratio", "f_uac1", "floor", "ratio")
	}
	pending = ""
	line("  " title, value(ours), value(key "/uac2"), ratio(ours, key "/uac2"),
	     value(key "/uac1"), value(key "/floor"), ratio(ours, key "/floor"))
}

function both_ways(title, key) {
	row(title ", OUT", key "/out")
	row(title ", IN", key "/in")
}

# A packet of that stream has 24 frames of 8 channels.
function per_sample(title, name, key) {
	key = "request/samples/" name
	if (key in figure && "request/samples/none" in figure)
		printf "  %-44s %8.1f\n", title, (figure[key] - figure["request/samples/none"]) / 192
}

END {
	heading("Instructions per request")
	both_ways("stereo, 125 us", "request/plain/stereo")
	both_ways("stereo, 1 ms", "request/plain/stereo-1ms")
	both_ways("8 channels", "request/plain/8ch")
	both_ways("widest", "request/plain/widest")
	row("feedback", "feedback/plain/stereo/out")

	heading("Stereo at 125 us on dwc3")
	both_ways("interrupts per second", "interrupts/dwc3/stereo")
	both_ways("instructions per second", "second/dwc3/stereo")

	heading("Microseconds")
	both_ways("longest delay survived, 125 us", "delay/stereo")
	both_ways("longest delay survived, 1 ms", "delay/stereo-1ms")
	row("lowest round trip", "trip")
	row("the board's share of it", "share")

	heading("Per second")
	row("interrupts, idle", "interrupts/idle")
	row("timers and work, idle", "timers/idle")
	row("timers and work, one stream", "timers/streaming")

	heading("Bytes")
	row("widest bit-exact packet", "width")
	row("memory, stereo", "memory/stereo")
	row("memory, stereo in three configurations", "memory/3-links")
	row("memory, stereo at 125 us", "memory/125us")
	row("memory, 8 channels, queue of 4 ms", "memory/8ch-4000")
	row("memory, 8 channels, queue of 8 ms", "memory/8ch-8000")
	row("memory, 8 channels, queue of 16 ms", "memory/8ch-16000")

	print "\nInstructions per sample"
	per_sample("32 bits, copied", "plain")
	per_sample("32 bits, soft_volume at 0 dB", "0dB")
	per_sample("16 to 32 bits", "16-32")
	per_sample("24 to 32 bits", "24-32")
	per_sample("32 to 24 bits", "32-24")
	per_sample("24 to 16 bits", "24-16")
	per_sample("16 bits at -10 dB", "cut-16")
	per_sample("24 bits at -10 dB", "cut-24")
	per_sample("32 bits at -10 dB", "cut-32")
	per_sample("32 bits, channels at different levels", "balance")
	per_sample("16 bits at +10 dB", "boost-16")
	per_sample("24 bits at +10 dB", "boost-24")
	per_sample("32 bits at +10 dB", "boost-32")
}
