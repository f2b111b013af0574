# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# What Full UAC3 has that Linux never asks for, seen by a host with no driver in between.

CUR=01 RANGE=02 INTEN=04

# uac3_field BEGINNING OFFSET: a 16-bit ID from the first descriptor that begins
# so. Sets $id for a request's wValue, and $id_bytes as a descriptor has it.
uac3_field() {
	[ -e layout ] || echo layout | run_steps >layout
	id_bytes=$(grep -m 1 "^other $1" layout | cut -d ' ' -f $(($2 + 2))-$(($2 + 3)))
	[ -n "$id_bytes" ] || fail "no descriptor begins with $1"
	id=${id_bytes#* }${id_bytes% *}
}

uac3_strings() {
	gadget_start high uac3 clksrc_out_name=Tick c_fu_vol_name=Né
	{
		echo claim
		uac3_field '0c 24 0b 09' 10
		echo "control a1 05 $id 0000 255 = 0f 00 23 00 $id_bytes 00 54 00 69 00 63 00 6b 00"
		echo "control a1 05 $id 0000 2 = 0f 00"
		# A language that the gadget lacks, and the wrong interface
		echo "control a1 05 $id 0100 255 = stall"
		echo "control a1 05 $id 0001 255 = stall"
		uac3_field '13 24 07 02' 17
		echo "control a1 05 $id 0000 255 = 0b 00 23 00 $id_bytes 00 4e 00 e9 00"
		# The manufacturer by its standard index (CTS 3.2.60), and two that are no string
		echo 'control a1 05 0001 0000 255 = 11 00 23 00 01 00 00' \
			'4c 00 69 00 6e 00 75 00 78 00'
		echo 'control a1 05 0000 0000 255 = stall'
		echo 'control a1 05 7f00 0000 255 = stall'
	} >steps.script
	run_steps <steps.script
}

# uac3_channel RELATIONSHIP: an information segment for generic audio, and an end segment.
uac3_channel() {
	echo "06 00 20 01 $1 00 03 00 ff"
}

uac3_clusters() {
	gadget_start high uac3 c_chmask=7 p_channels=1
	front="$(uac3_channel 80) $(uac3_channel 81) $(uac3_channel 82)"
	{
		echo claim
		# The USB input terminal and its interface, and then the microphone
		for place in '14 24 02 01:12' '17 24 01 01:8'; do
			uac3_field "${place%:*}" "${place#*:}"
			echo "control a1 06 $id 0000 255 = 22 00 26 00 $id_bytes 03 $front"
			echo "control a1 06 $id 0000 6 = 22 00 26 00 $id_bytes"
		done
		uac3_field '14 24 02 04' 12
		echo "control a1 06 $id 0000 255 = 10 00 26 00 $id_bytes 01 $(uac3_channel 01)"
		echo 'control a1 06 0000 0000 255 = stall'
		echo 'control a1 06 7777 0000 255 = stall'
	} >steps.script
	run_steps <steps.script
}

# Each domain holds its direction's two terminals and wakes in 2 ms.
uac3_power_domains() {
	gadget_start high uac3
	echo layout | run_steps >layout
	expect_equal domains "$(grep '^other .. 24 10' layout | cut -d ' ' -f 5-12 | tr '\n' ';')" \
		'0a 28 00 28 00 02 01 03;0b 28 00 28 00 02 04 06;'
}

# In nanoseconds: one packet on the way out, and the queue of three on the way in.
uac3_latency_script() {
	echo claim
	class_get $CUR 1 "$1" 0 4 '40 42 0f 00'
	class_get $CUR 6 "$1" 0 4 'c0 c6 2d 00'
	class_get $CUR 3 "$1" 0 4 '00 00 00 00'
	class_get $CUR 2 0x10 0 4 '00 00 00 00'
	class_set $CUR 1 "$1" 0 '00 00 00 00' stall
	class_get $RANGE 1 "$1" 0 14 stall
}

# uac3_latency PROTOCOL TERMINAL-SELECTOR
uac3_latency() {
	gadget_start high uac3 "protocols=$1" req_number=3
	run_steps_from uac3_latency_script "$2"
}

# What happens while an entity's interrupts are disabled is reported once they are enabled again.
uac3_interrupt_enable() {
	gadget_start high uac3 late_stall=always
	run_steps <<-EOF
		claim
		$(class_get $INTEN 2 0 0 1 01)
		$(class_set $INTEN 2 0 0 00 ok)
		$(class_get $INTEN 2 0 0 1 00)
		$(class_get $INTEN 5 0 0 1 01)
		set board "PCM Capture Volume" 90
		set board "PCM Playback Volume" 90
		interrupt 0.0 = 00 01 00 02 00 05
		interrupt 0.0 = none
		$(class_set $INTEN 2 0 0 02 stall)
		$(class_set $INTEN 2 0 0 01 ok)
		interrupt 0.0 = 00 01 00 02 00 02
		$(class_set $INTEN 2 0 0 00 ok)
		reset
		$(class_get $INTEN 2 0 0 1 01)
	EOF
}

# The active setting, the valid ones, and the format: PCM, or PCM8 for single bytes.
uac3_interface_controls() {
	gadget_start high uac3 c_ssize=2,1
	run_steps <<-EOF
		claim
		control a1 01 0100 0001 1 = 00
		control a1 01 0200 0001 2 = 01 07
		control a1 01 0200 0002 2 = 01 03
		alt 1 1
		control a1 01 0300 0001 8 = 01 00 00 00 00 00 00 00
		alt 1 2
		control a1 01 0100 0001 1 = 02
		control a1 01 0100 0002 1 = 00
		control a1 01 0300 0001 8 = 02 00 00 00 00 00 00 00
		control 21 01 0100 0001 01 = stall
		control a1 01 0400 0001 1 = stall
	EOF
}

# Pitch, and then overrun and underrun, which a read clears. The board's programs
# are stuck on their pipes.
uac3_endpoint_controls() {
	gadget_start high uac3
	cat >programs <<-EOF
		arecord -q -t raw -f dat -D hw:${board_card:?} -B 50000 | sleep 50 &
		{ head -c 192000 /dev/zero; sleep 50; } |
			aplay -q -t raw -f dat -D hw:$board_card -B 50000 &
	EOF
	run_steps <<-EOF
		claim
		alt 1 1
		alt 2 1
		control 22 01 0100 1.0 01 = ok
		control a2 01 0100 1.0 1 = 01
		control 22 01 0100 1.0 00 = ok
		control a2 01 0100 1.0 1 = 00
		control a2 01 0200 1.0 1 = 00
		control a2 01 0300 2.0 1 = 00
		shell "sh programs"
		iso-out 1.0 700 192 = sizes 192
		iso-in 2.0 700 = sizes 192 total 134400 all 00
		control a2 01 0200 1.0 1 = 01
		control a2 01 0200 1.0 1 = 00
		control a2 01 0300 2.0 1 = 01
		control a2 01 0300 2.0 1 = 00
		control a2 01 0300 1.0 1 = 00
		control 22 01 0300 1.0 00 = stall
		control a2 01 0100 1.1 1 = stall
	EOF
}

# An open by Linux 5.10, which fails if any request does. It sends Pitch only where that is
# declared, and then with the selector of Audio 1.0.
uac3_linux_5_10() {
	gadget_start high uac3 profile=headset "c_sync=$1" late_stall=always
	run_steps <<-EOF
		claim
		$(class_set $CUR 10 2 0 00 ok)
		alt 1 1
		control 22 01 0200 1.0 01 = ok
		$(class_get $CUR 9 2 0 1 01)
		$(class_get $CUR 9 1 0 4 '80 bb 00 00')
		$(class_set $CUR 11 2 0 00 ok)
		alt 2 1
		control 22 01 0200 2.0 01 = ok
		$(class_get $CUR 12 2 0 1 01)
		$(class_get $CUR 12 1 0 4 '80 bb 00 00')
		control a2 01 0100 1.0 1 = 01
		control a2 01 0200 1.0 1 = 00
		iso-out 1.0 100 192 = sizes 192
		iso-in 2.0 100 = sizes 96 total 9600 all 00
	EOF
}

# Each direction has a clock: 9 and 12. Linux has left the first at its highest rate.
uac3_clocks() {
	gadget_start high uac3 "protocols=$1" c_srate=48000,44100 p_srate=16000 late_stall=always
	run_steps <<-EOF
		claim
		$(class_get $RANGE 9 1 0 2 '02 00')
		$(class_get $CUR 9 1 0 4 '80 bb 00 00')
		$(class_set $CUR 9 1 0 '44 ac 00 00' ok)
		$(class_get $CUR 9 2 0 1 01)
		$(class_set $CUR 9 1 0 '80 3e 00 00' stall)
		$(class_get $CUR 9 1 0 4 '44 ac 00 00')
		$(class_set $CUR 12 1 0 '80 bb 00 00' stall)
		$(class_get $CUR 12 1 0 4 '80 3e 00 00')
		alt 1 1
		until board "Capture Rate" = 44100
	EOF
}

test_case strings 6.1,6.12,debug uac3_strings
test_case clusters 6.12,debug uac3_clusters
test_case power-domains 6.12 uac3_power_domains
test_case latency 6.12 uac3_latency uac3 5
test_case latency-uac2 6.12 uac3_latency uac2 7
test_case interrupt-enable 6.12,debug uac3_interrupt_enable
test_case interface-controls 6.12 uac3_interface_controls
test_case endpoint-controls 6.12 uac3_endpoint_controls
test_case linux-5.10-async 6.12 uac3_linux_5_10 async
test_case linux-5.10-adaptive 6.12 uac3_linux_5_10 adaptive
test_case clocks 6.12 uac3_clocks uac3
test_case clocks-uac2 6.12 uac3_clocks uac2
