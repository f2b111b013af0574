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

function line(title, ours, theirs, quotient) {
	printf "%-50s %10s %10s %6s\n", title, ours, theirs, quotient
}

# It is printed with its first row, if it gets one.
function heading(title) {
	pending = title
}

function show_heading(first, second, third) {
	if (pending != "") {
		print ""
		line(pending, first, second, third)
	}
	pending = ""
}

function compare(title, ours, theirs) {
	if (!(ours in figure || theirs in figure))
		return
	show_heading("uac3", "f_uac2", "ratio")
	line("  " title, value(ours), value(theirs), ratio(ours, theirs))
}

function row(title, key) {
	compare(title, key "/uac3", key "/uac2")
}

# f_uac2 has no periods of 20 ms, so those are set against its longest.
function choose(controller, format) {
	our_run = controller "/" format "/uac3"
	sub(/-20ms/, "", format)
	their_run = controller "/" format "/uac2"
	second_run = controller "/" format "/again"
}

function part(title, name) {
	compare(title, name "/" our_run, name "/" their_run)
}

function parts(title) {
	heading(title ", per second")
	part("all instructions", "all")
	part("  completions, OUT", "cycles_out")
	part("  completions, IN", "cycles_in")
	part("  completions, feedback", "cycles_feedback")
	part("  completions, other endpoints", "cycles_other")
	part("  controller's interrupt and thread", "cycles_controller")
	part("  timers", "cycles_timers")
	part("  work items", "cycles_work")
	part("  PCM callbacks in system calls", "cycles_pcm")
	part("controller interrupts", "interrupts")
	part("timer expiries", "expiries")
	part("work items", "work_items")
	part("requests, OUT", "requests_out")
	part("requests, IN", "requests_in")
	part("requests, feedback", "requests_feedback")
	part("(microseconds between packets, OUT)", "interval_out")
	part("(microseconds between packets, IN)", "interval_in")
}

function repetition(title, second, first) {
	if (!(second in figure))
		return
	show_heading("second", "first", "ratio")
	line("  " title, figure[second], figure[first], sprintf("%.3f", figure[second] / figure[first]))
}

function duplex(what, controllers, formats, titles, i, j, title) {
	split("plain dwc2 dwc3", controllers, " ")
	split("stereo 8ch 8ch-20ms", formats, " ")
	split("stereo;8 channels;8 channels, 20 ms periods", titles, ";")
	for (i = 1; i in controllers; i++)
		for (j = 1; j in formats; j++) {
			choose(controllers[i], formats[j])
			title = controllers[i] ", " titles[j]
			if (formats[j] ~ /20ms/ && !(("all/" our_run) in figure))
				continue
			if (what == "parts")
				parts(title)
			else if (what == "totals")
				part(title, "all")
			else if (formats[j] !~ /20ms/)
				repetition(title, "all/" second_run, "all/" their_run)
		}
}

function both_ways(title, key) {
	row(title ", OUT", key "/out")
	row(title ", IN", key "/in")
}

# A packet of that stream has 24 frames of 8 channels.
function per_sample(title, name, key) {
	key = "request/samples/" name
	if (!(key in figure && "request/samples/none" in figure))
		return
	show_heading("uac3")
	line("  " title, sprintf("%.1f", (figure[key] - figure["request/samples/none"]) / 192))
}

function bridge_row(title, name, divisor, format, names, i, key, text, found) {
	split("bridge pipe alsaloop zita pipewire", names, " ")
	for (i = 1; i in names; i++) {
		key = "bridge/" name "/" names[i]
		found += key in figure
		text = text sprintf(" %9s", key in figure ? sprintf(format, figure[key] / divisor) : "-")
	}
	if (!found)
		return
	if (!bridge_rows++)
		printf "\n%-42s %9s %9s %9s %9s %9s\n", "From the bus to the DAC", "bridge", "pipe",
		       "alsaloop", "zita", "PipeWire"
	printf "  %-40s%s\n", title, text
}

END {
	duplex("parts")

	heading("All instructions per second, duplex")
	duplex("totals")
	row("plain, stereo, periods of 128 frames", "all/plain/stereo-128")
	row("dwc2, stereo, periods of 128 frames", "all/dwc2/stereo-128")
	row("no frame numbers, stereo", "all/chipidea/stereo")
	row("dwc3, 8 channels, req_number=2", "all/dwc3/8ch-2-requests")
	row("no stream", "all/idle")

	heading("f_uac2 against itself, after another bind")
	duplex("itself")

	heading("Microseconds")
	both_ways("longest delay survived, 125 us", "delay/stereo-125us")
	both_ways("longest delay survived, 1 ms", "delay/stereo-1ms")
	row("lowest round trip", "trip")
	row("the board's share of it", "share")

	heading("Bytes")
	row("widest bit-exact packet", "width")
	row("memory, stereo", "memory/stereo")
	row("memory, stereo in three configurations", "memory/3-links")
	row("memory, stereo at 125 us", "memory/125us")
	row("memory, 8 channels, queue of 4 ms", "memory/8ch-4000")
	row("memory, 8 channels, queue of 8 ms", "memory/8ch-8000")
	row("memory, 8 channels, queue of 16 ms", "memory/8ch-16000")

	heading("Instructions per sample")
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

	bridge_row("default delay, ms", "default", 1000, "%.2f")
	bridge_row("lowest delay, ms", "lowest", 1000, "%.2f")
	bridge_row("thousands of instructions per second", "cost", 1000, "%.0f")
	bridge_row("  at a delay of, ms", "cost-delay", 1000, "%.2f")
	bridge_row("the same, with one period in the delay", "one-period", 1000, "%.0f")
	bridge_row("  at a delay of, ms", "one-period-delay", 1000, "%.2f")
	bridge_row("bits that arrive exact", "bits", 1, "%d")
	bridge_row("ms lost of 1000 after a change of rate", "rate", 1000, "%.1f")
}
