# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # The library sets the variables.
# The guest's part of tests/userspace/tshark.sh. Linux enumerates each preset as Audio 1.0
# and 2.0, and streams for a moment. $OUT gets the capture, and a list of who had which address.

set -eu
bus_port 0
module_load usbmon
capture "/dev/usbmon${usb_name%-*}" >"$OUT/presets.pcap" &
capture=$!
wait_for "the capture to begin" test -s "$OUT/presets.pcap"

moment='-q -t raw -f dat -s 480 --period-time=5000 --buffer-time=20000'
for file in "$SRC"/tools/gadget/presets/*.conf; do
	preset=$(basename "$file" .conf)
	for version in 1 2; do
		# shellcheck disable=SC2046 # A list of keys.
		tool_up high "$preset" $(bridge_left_out "$preset") trim_formats=1 protocols=uac$version
		# shellcheck disable=SC2086 # A list of options.
		{
			[ ! -e "/dev/snd/pcmC${host_card}D0p" ] ||
				aplay -D "plughw:$host_card" $moment /dev/zero
			[ ! -e "/dev/snd/pcmC${host_card}D0c" ] ||
				arecord -D "plughw:$host_card" $moment /dev/null
		}
		read -r address <"$usb_device/devnum"
		echo "$address $preset $version" >>"$OUT/devices"
		tool_down
	done
done
kill $capture
wait $capture
