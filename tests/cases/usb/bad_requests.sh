# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# A request that is unknown, misaddressed or of the wrong length stalls and
# changes nothing. Each one here is a single mistake away from a good one.

# bad_requests GET-CUR VOLUME-CHANNEL
bad_requests() {
	cat <<-EOF
		claim
		control 21 01 020$2 0200 00 ec = ok
		until board "PCM Capture Volume" = 80
		listen board

		# Unknown requests, and known ones in the wrong direction or of the wrong type
		control 21 00 0100 0200 01 = stall
		control 21 7f 0100 0200 01 = stall
		control a1 7f 0100 0200 1 = stall
		control 21 81 0100 0200 01 = stall
		control 41 01 0100 0200 01 = stall
		control c1 $1 0100 0200 1 = stall
		control 61 01 0100 0200 01 = stall

		# Selectors that are undefined, not implemented, or another entity's
		control 21 01 0000 0200 01 = stall
		control 21 01 0300 0200 01 = stall
		control 21 01 ff00 0200 01 = stall
		control a1 $1 ff00 0200 1 = stall
		control 21 01 0100 0100 01 = stall

		# Entities and channels that are not there
		control 21 01 0100 0000 01 = stall
		control 21 01 0100 0c00 01 = stall
		control 21 01 0100 ff00 01 = stall
		control a1 $1 0100 ff00 1 = stall
		control 21 01 0101 0200 01 = stall
		control 21 01 0203 0200 00 f6 = stall
		control 21 01 0240 0200 00 f6 = stall
		control a1 $1 02fe 0200 2 = stall

		# The wrong interface, and the wrong kind of recipient
		control 21 01 0100 0201 01 = stall
		control a1 $1 0100 0202 1 = stall
		control 20 01 0100 0200 01 = stall
		control a0 $1 0100 0200 1 = stall
		control 22 01 0100 1.0 01 = stall
		control 23 01 0100 0200 01 = stall

		# Wrong lengths, and a value that is neither true nor false
		control 21 01 0100 0200 = stall
		control 21 01 0100 0200 01 00 = stall
		control 21 01 020$2 0200 f6 = stall
		control 21 01 020$2 0200 00 f6 00 = stall
		control 21 01 020$2 0200 00 f6 00 f6 = stall
		control 21 01 0100 0200 02 = stall

		# Alternate settings that do not exist
		control 01 0b 0001 0000 = stall
		control 01 0b 0003 0001 = stall
		control 01 0b 0101 0001 = stall
		control 81 0a 0000 0001 1 = 00

		control a1 $1 0100 0200 1 = 00
		control a1 $1 020$2 0200 2 = 00 ec
		get board "Capture Rate" = 0
		quiet board "PCM Capture Switch"
		quiet board "PCM Capture Volume"

		control 21 01 0100 0200 01 = ok
		event board "PCM Capture Switch" = off
	EOF
}

bad_badd() {
	badd_start "$1" headset_adapter 2 1
	{
		echo claim
		# The other channel goes down, so that the board's volume follows channel 1.
		class_set 01 2 2 2 '00 9c' ok
		# UAC1's GET_CUR, the clock, and a long power state
		class_get 81 2 1 0 1 stall
		class_set 01 9 1 0 '44 ac 00 00' stall
		class_get 01 9 1 0 4 '80 bb 00 00'
		class_set 01 10 2 0 '00 00' stall
		class_set 01 10 2 1 00 stall
		bad_requests 01 1
	} | run_steps
}

bad_uac1() {
	gadget_start "$1" uac3 protocols=uac1 late_stall=always
	{
		echo claim
		# UAC3's GET CUR, a mute's range, SET_MIN, and BADD's clock and power domain
		class_get 01 2 1 0 1 stall
		class_get 82 2 1 0 1 stall
		class_set 02 2 2 0 '00 f6' stall
		class_get 82 2 2 0 2 '00 9c'
		class_get 81 9 1 0 4 stall
		class_set 01 10 2 0 00 stall
		bad_requests 81 0
	} | run_steps
}

test_case badd 6.1,6.12,debug bad_badd high
test_case uac1 6.1,6.12,debug,quick bad_uac1 full
