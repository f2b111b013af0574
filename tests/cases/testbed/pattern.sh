# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The audio checker itself: every other verdict rests on its finding faults.

# Makes the file "good": 1000 frames of $frame bytes.
pattern_make() {
	frame=$1
	shift
	pattern_options="$* -n 1000"
	pattern generate "$@" -n 1000 >good
}

# pattern_splice PIECE...: FIRST+COUNT is frames of "good", a number is silent frames.
pattern_splice() {
	for piece; do
		case $piece in
		*+*) dd if=good bs="$frame" skip="${piece%+*}" count="${piece#*+}" ;;
		*) dd if=/dev/zero bs="$frame" count="$piece" ;;
		esac
	done >recording 2>/dev/null
}

# pattern_says VERDICT [OPTION...]: about the file "recording".
pattern_says() {
	expected=$1 status=0
	shift
	# shellcheck disable=SC2086 # A list of options.
	verdict=$(pattern check $pattern_options "$@" <recording) || status=$?
	expect_match verdict "$verdict" "$expected"
	case $expected in
	bit-exact:*) expect_equal "status for '$verdict'" "$status" 0 ;;
	*) expect_equal "status for '$verdict'" "$status" 1 ;;
	esac
}

# pattern_fault VERDICT PIECE...
pattern_fault() {
	expected=$1
	shift
	pattern_splice "$@"
	pattern_says "$expected"
}

pattern_order() {
	pattern_make "$@"
	pattern_fault 'bit-exact: 1000 frames' 300 0+1000 300
	pattern_fault 'lost: 1 from frame 400' 0+400 401+599
	pattern_fault 'lost: 48 from frame 400' 0+400 448+552
	pattern_fault 'repeated: 1 from frame 399' 0+400 399+601
	pattern_fault 'repeated: 48 from frame 352' 0+400 352+648
	pattern_fault 'swapped: frame 401 came before frame 400' 0+400 401+1 400+1 402+598
	pattern_fault 'swapped: frame 448 came before frame 400' 0+400 448+48 400+48 496+504
}

pattern_ends() {
	pattern_make 4
	pattern_fault 'lost: 1 from frame 0' 10 1+999
	pattern_fault 'lost: 1 from frame 999, to the end' 0+999
	pattern_fault 'lost: 1 from frame 999, to the end' 0+999 10
	pattern_fault 'repeated: 48 from frame 952' 0+1000 952+48 100
	pattern_fault 'no sound: 500 silent frames' 500
	: >recording
	pattern_says 'no sound: 0 silent frames'

	# A live recording never ends, so the checker has to.
	cat good /dev/zero | pattern check -n 1000 -t 100 >verdict
	expect_file verdict 'bit-exact: 1000 frames'
}

pattern_silence() {
	pattern_make 4
	pattern_fault 'inserted silence: 48 before frame 400' 0+400 48 400+600
	pattern_fault 'silenced: 48 from frame 400' 0+400 48 448+552
	pattern_fault 'dropout: 48 silent at frame 400, then out of step' 0+400 48 410+590
}

pattern_samples() {
	pattern_make 6 -c 3
	frame=2
	pattern_fault 'swapped channels: channel 2 carries channel 3 at frame 400' \
		0+1201 1202+1 1201+1 1203+1797
	pattern_fault 'damaged: frame 400 channel 3 is 0x0000, expected 0x????' 0+1202 1 1203+1797
	frame=1
	pattern_fault 'damaged: frame 400 channel 1 is 0x??00, expected 0x????' 0+2400 1 2401+3599

	cp good recording
	pattern_says 'damaged: frame 0 channel 1 *' -s 1
}

# The rules of conversion, against bytes that are picked apart here.
pattern_widths() {
	# shellcheck disable=SC2046 # The bytes become the arguments.
	set -- $(pattern generate -f S32_LE -n 1 | od -An -tx1)
	while IFS=: read -r options bytes; do
		# shellcheck disable=SC2086 # A list of options.
		expect_equal "$options" "$(pattern generate -n 1 $options | od -An -tx1)" " $bytes"
	done <<-EOF
		-f S24_3LE:$2 $3 $4 $6 $7 $8
		-f S16_LE:$3 $4 $7 $8
		-f S8:$4 $8
		-f U8:$(printf '%02x %02x' $((0x$4 ^ 0x80)) $((0x$8 ^ 0x80)))
		-f S32_LE -b 16:00 00 $3 $4 00 00 $7 $8
		-f S16_LE -a 1:$3 $4 00 00
	EOF

	pattern_make 6 -f S24_3LE
	pattern generate -f S24_3LE -b 16 -n 1000 >recording
	pattern_says 'bit-exact: 1000 frames' -b 16
	pattern_says 'damaged: frame 0 channel 1 is 0x????00, *'
	cp good recording
	pattern_says 'damaged: frame 0 channel 1 is *, expected 0x????00' -b 16
	pattern_says 'damaged: frame 0 channel 2 is *, expected 0x000000' -a 1
}

# Real audio has silence of its own, at the ends and within.
pattern_reference() {
	pattern_make 4
	pattern_splice 100 0+400 50 400+600 100
	mv recording good
	pattern_options='-r good'
	pattern_fault 'bit-exact: 1050 frames' 7 100+1050
	pattern_fault 'lost: 1 from frame 700' 0+700 701+549
	pattern_fault 'lost: 1 from frame 549' 0+520 521+729
	pattern_fault 'repeated: 1 from frame 699' 0+700 699+551
}

test_case order-stereo 6.12 pattern_order 4 -f S16_LE -c 2
test_case order-mono-8 6.12 pattern_order 1 -f S8 -c 1
test_case order-64-channels 6.12 pattern_order 192 -f S24_3LE -c 64
test_case ends 6.12 pattern_ends
test_case silence 6.12 pattern_silence
test_case samples 6.12 pattern_samples
test_case widths 6.12 pattern_widths
test_case reference 6.12 pattern_reference
