# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The rules that Microsoft and Apple publish for USB audio devices. Neither host is
# here: these cases hold the descriptors and the packets against the text.

# hosts_descriptors VALUE: that configuration, as host-rules.awk reads it.
hosts_descriptors() {
	od -An -v -tu1 "${usb_device:?}/descriptors" | awk -v wanted="$1" '{
		for (i = 1; i <= NF; i++) {
			byte[++have] = $i
			line = line " " $i
			if (have < byte[1])
				continue
			if (byte[2] == 2)
				value = byte[6]
			if (value == wanted)
				print line
			have = 0
			line = ""
		}
	}' >descriptors
	formats=$(host_formats all Interface Altset Format Channels Rates)
	read -r mbits <"$usb_device/speed"
}

hosts_broken_rules() {
	awk -v "speed=$mbits" -v "formats=$formats" -v script=requests \
		-f "$SRC/tests/lib/host-rules.awk" "$@"
}

# hosts_rules SPEED ATTRIBUTE...: they hold, and all that is advertised is answered.
hosts_rules() {
	speed=$1
	shift
	gadget_start_links "$speed" 4 protocols=uac1,uac2,uac3,badd "$@"
	for configuration in 1 2 3 4; do
		host_configure $configuration
		hosts_descriptors $configuration
		: >requests
		broken=$(hosts_broken_rules descriptors)
		expect_equal "broken in configuration $configuration" "$broken" ''
		[ $configuration = 4 ] || [ -s requests ] || fail "no control was advertised"
		echo claim | cat - requests | run_steps
	done
}

# hosts_break_rules: each line of the input is a rule, and a change that must break it.
hosts_break_rules() {
	while read -r rule change; do
		awk "$change { print }" descriptors >spoiled
		hosts_broken_rules spoiled >broken
		has_line broken "$rule" || fail "$rule did not notice: $change"
	done
}

hosts_rules_can_fail() {
	gadget_start_links super 2 protocols=uac1,uac2 c_ssize=2,3
	hosts_descriptors 1
	hosts_break_rules <<-'EOF'
		uac1-in-milliseconds $2 == 5 { $7 = 3 }
	EOF
	host_configure 2
	hosts_descriptors 2
	hosts_break_rules <<-'EOF'
		control-and-streaming $2 == 4 { $7 = 1 }
		no-loop $2 == 36 && $3 == 6 { $5 = $4 }
		clock-path $2 == 36 && $3 == 10 { $4 += 100 }
		clock-is-readable $2 == 36 && $3 == 10 { $6 = 0 }
		plain-units $2 == 36 && $3 == 6 { $3 = 8 }
		defined-terminal-type $2 == 36 && $3 == 3 { $5 = 0 }
		master-not-hidden $2 == 36 && $3 == 6 { $10 = 12 }
		volume-not-gain $2 == 36 && $3 == 6 { $8 = 48 }
		settings-ascend $2 == 4 && $4 == 2 { $4 = 3 }
		endpoints-unless-idle $2 == 4 { $5 = 1 }
		one-terminal $1 == 16 && $2 == 36 { $4 = NR }
		one-format-bit $1 == 16 && $2 == 36 { $7 = 5 }
		pcm-or-pcm8 $1 == 16 && $2 == 36 { $7 = 16 }
		format-types-agree $1 == 16 && $2 == 36 { $6 = 3 }
		sample-size $1 == 6 && $2 == 36 { $6 = 32 }
		data-has-sync-type $2 == 5 && $4 == 5 { $4 = 1 }
		one-sync-type $2 == 5 && $4 == 5 && !done++ { $4 = 9 }
		explicit-feedback $2 == 4 && $5 == 2 { $5 = 1 }
		feedback-has-no-sync-type $2 == 5 && $4 == 17 { $4 = 21 }
		feedback-size $2 == 5 && $4 == 17 { $5 = 3 }
		spare-frame $2 == 5 && $4 == 5 { $5 -= 1 }
		companion $2 == 48 { $5 -= 1 }
	EOF
}

# Windows loads its driver only for one configuration with several interfaces.
hosts_windows_device() {
	gadget_start high uac3 protocols=uac2 profile=microphone bos_summary=1
	run_steps <<-EOF
		control 80 06 0100 0000 18 = 12 01 ?? 02 ef 02 01 40 * * * * * * * * * 01
		control 80 06 0200 0000 16 = 09 02 ?? ?? 02 * * * * 08 0b 00 02 01 00 20
	EOF
}

# Discrete rates in ascending order with no step, and one range of whole volume steps.
hosts_windows_ranges() {
	gadget_start high uac3 protocols=uac2 c_srate=48000,44100,48000
	none='00 00 00 00'
	run_steps <<-EOF
		claim
		$(class_get 02 9 1 0 256 \
			"02 00 44 ac 00 00 44 ac 00 00 $none 80 bb 00 00 80 bb 00 00 $none")
		$(class_get 02 2 2 0 256 '01 00 00 9c 00 00 00 01')
	EOF
}

# hosts_feedback SPEED BYTES VALUE ATTRIBUTE...
hosts_feedback() {
	speed=$1 bytes=$2 value=$(($3))
	shift 3
	gadget_start "$speed" uac3 protocols=uac2 p_chmask=0 "$@"
	run_steps <<-EOF
		claim
		alt 1 1
		feedback 1.1 20 = sizes $bytes from $value to $value
	EOF
}

# Frames per data packet: each setting here needs half the interval of the one before.
hosts_feedback_per_packet() {
	gadget_start high uac3 protocols=uac2 p_chmask=0 c_channels=8,16,32,64
	setting=0
	{
		echo claim
		for frames in 48 24 12 6; do
			echo "alt 1 $((setting += 1))"
			echo "feedback 1.1 20 = sizes 4 from $((frames << 16)) to $((frames << 16))"
		done
	} | run_steps
}

# Within one frame of nominal in each packet and in each millisecond: 44.1 frames of
# 4 bytes, in eight packets, at the nominal pitch and at the fastest.
hosts_packet_sizes() {
	gadget_start high uac3 protocols=uac2 c_chmask=0 p_srate=44100 p_hs_bint=1
	{
		echo claim
		echo alt 1 1
		for pitch in 1000000 1005000; do
			echo "set board \"Playback Pitch 1000000\" $pitch"
			echo 'iso-span 1.0 1000 1 = from 20 to 24'
			echo 'iso-span 1.0 1000 8 = from 176 to 180'
		done
	} | run_steps
}

hosts_synchronous_follows_the_bus() {
	badd_start high generic 2 2 c_sync=adaptive
	run_steps <<-EOF
		claim
		alt 2 1
		set board "Playback Pitch 1000000" 1005000
		iso-span 2.0 500 1 = from 192 to 192
	EOF
}

# hosts_feature_limit CHANNELS UNITS
hosts_feature_limit() {
	gadget_start high uac3 protocols=uac2 c_chmask=0 "p_channels=$1"
	echo layout | run_steps >layout
	expect_equal "feature units" "$(grep -c '^other .. 24 06' layout)" "$2"
	stream in S16_LE "$1" 48000 ms=20
}

for speed in full high super; do
	test_case "rules-default-$speed" 6.12 hosts_rules $speed
done
test_case rules-headset-adapter 6.12 hosts_rules full profile=headset_adapter c_srate=44100,96000
test_case rules-many-formats 6.12 hosts_rules high c_chmask=3,0x3f c_channels=16 c_ssize=1,3 \
	c_srate=44100,192000 p_ssize=2,4 p_srate=8000,384000
test_case rules-can-fail 6.12 hosts_rules_can_fail
test_case windows-device 6.12 hosts_windows_device
test_case windows-ranges 6.12 hosts_windows_ranges
test_case feedback-per-packet 6.12 hosts_feedback_per_packet
test_case feedback-full-apple 6.12 hosts_feedback full 3 '48 << 14'
test_case feedback-full-windows 6.12 hosts_feedback full 4 '48 << 16' fb_fs_bytes=4
test_case feedback-super 6.12 hosts_feedback super 4 '48 << 16'
test_case feedback-super-apple 6.12 hosts_feedback super 8 '48 << 32' fb_ss_bytes=8
test_case packet-sizes 6.12 hosts_packet_sizes
test_case synchronous-follows-the-bus 6.12 hosts_synchronous_follows_the_bus
test_case 61-channels-have-a-unit 6.12 hosts_feature_limit 61 1
test_case 62-channels-have-none 6.12 hosts_feature_limit 62 0
