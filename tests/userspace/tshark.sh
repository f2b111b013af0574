#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Wireshark's dissectors as a second reader of what each preset puts on the bus.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/../vm/common.sh"

"$VM/packages.sh" capture
run=$(new_run)
trap 'rm -rf "$run/build" "$run/initramfs.job"' EXIT
pcap=$run/out/presets.pcap

record() {
	mkdir "$run/job"
	cp "$VM/guest/capture.sh" "$run/job/command"
	"$VM/build.sh" 6.12 "$run/build"
	"$VM/run-command.sh" "$run/build" "$run"
}

# findings FILE [OPTION...]: a line for each complaint, and for each part that was not seen.
findings() {
	local field fields=()

	for field in frame.number usb.device_address _ws.expert.message usbaudio.ac_if_hdr.bcdADC \
		usbaudio.as_if_ft.bBitResolution usb.bmRequestType.type usb.iso.data; do
		fields+=(-e "$field")
	done
	tshark -r "$@" -T fields "${fields[@]}" | awk -F '\t' '
		NR == FNR { split($0, word, " "); name[word[1]] = word[2] " as uac" word[3]; next }
		{ device = $2 + 0; gsub(/Not dissected yet [^,]*,?/, "", $3) }
		$3 != "" { print name[device] ", frame " $1 ": " $3 }
		$4 + 0 == substr(name[device], length(name[device])) { header[device] = 1 }
		$5 != "" { format[device] = 1 }
		$6 == "0x01" { request[device] = 1 }
		$7 != "" { audio[device] = 1 }
		END {
			for (device in name) {
				if (name[device] == "")
					continue
				if (!header[device] || !format[device])
					print name[device] ": the audio dissector did not run"
				if (!request[device] || !audio[device])
					print name[device] ": no class request, or no audio"
			}
		}' "$run/out/devices" -
}

well_formed() {
	local presets=("$SRC"/tools/gadget/presets/*.conf) found

	[ "$(wc -l <"$run/out/devices")" = $((2 * ${#presets[@]})) ] || die "a preset is missing"
	found=$(findings "$pcap")
	[ -z "$found" ] || die "$found"
}

# Bytes may be left over only where the dissector lacks the layout; see other-hosts.rst.
nothing_left_over() {
	local known='Mixer|Effect|Processing|Extension|Clock multiplier|Sample rate converter'
	local left

	left=$(tshark -r "$pcap" -Y usbaudio.undecoded -V |
		awk '/^[A-Z]/ { heading = $0 } /^    Not dissected yet/ { print heading }
			/^    bLength: / { size = $2 }
			/^    FormatType: 3$/ && size == 6 { heading = "Descriptor: Type III of 2.0" }')
	[ -n "$left" ] || return 0
	! grep -vE "Descriptor: ($known|Type III) " <<<"$left"
}

# An Audio 1.0 format of 16-bit stereo claims 100 rates in place of one.
damage_is_found() {
	local offset

	offset=$(grep -obUaP '\x0b\x24\x02\x01\x02\x02\x10\x01' "$pcap" | sed -n '1s/:.*//p')
	cp "$pcap" "$run/damaged.pcap"
	printf '\144' | dd "of=$run/damaged.pcap" bs=1 "seek=$((offset + 7))" conv=notrunc
	findings "$run/damaged.pcap" | grep 'as uac1, frame .*Malformed'
}

absent_dissector_is_found() {
	findings "$pcap" --disable-protocol usbaudio | grep 'the audio dissector did not run'
}

{
	echo "KTAP version 1"
	verify tshark/record record
	verify tshark/well-formed well_formed
	verify tshark/nothing-left-over nothing_left_over
	verify tshark/damage-is-found damage_is_found
	verify tshark/absent-dissector-is-found absent_dissector_is_found
	echo "1..$results"
} | tee "$run/results"
tally "$run/results"
