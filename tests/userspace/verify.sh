#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# uac3-verify without a device, under ASan and UBSan: its command line, its
# output, hostile descriptors and replies, and its installation.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/../vm/common.sh"

REPLIES=$SRC/tests/fuzz/verify/replies.txt
SANITIZE=(-O0 -g '-fsanitize=address,undefined' -fno-sanitize-recover=all)
ROUNDS=${ROUNDS:-600}
SEED=${SEED:-1}
# Not one of the program's own.
export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99

build=$WORK/verify-sanitized

build_sanitized() {
	local objects=() source

	make -s -C "$SRC/tools/verify" "O=$build" "CFLAGS=${SANITIZE[*]}"
	for source in $(cd "$SRC/tools/verify" && echo ./*.c tests/*.c); do
		[[ $source =~ /(main|bus|sysfs)\.c$ ]] || objects+=("$build/.uac3-verify/${source%c}o")
	done
	cc -D_GNU_SOURCE -Wall -Wextra -Werror "${SANITIZE[@]}" -o "$build/mutate" \
		"$SRC"/tests/fuzz/verify/*.c "${objects[@]}"
}

unhex() {
	tr -d ' \n' | tr a-f A-F | basenc --base16 -d
}

# save [SED-SCRIPT]: the recorded descriptors as a sysfs file. The script sees
# them in hexadecimal, each between two colons.
save() {
	local hex chain=: length

	hex=$(awk '/^80060[12]/ { printf "%s", $3 }' "$REPLIES")
	while [ -n "$hex" ]; do
		length=$((2 * 16#${hex:0:2}))
		chain+=${hex:0:length}:
		hex=${hex:length}
	done
	sed -E "${1-}" <<<"$chain" | tr -d : | unhex >saved
}

# ends STATUS ARGUMENT...
ends() {
	local status=0

	timeout 60 "$build/uac3-verify" "${@:2}" >out 2>&1 || status=$?
	[ "$status" = "$1" ] || die "uac3-verify ${*:2} ended with $status, not $1: $(cat out)"
}

says() {
	grep -qE -- "$1" out || die "no line matches '$1' in: $(cat out)"
}

check_list() {
	ends 0 --list
	diff <(cut -d' ' -f1 out) <(seq -f 3.2.%g 64)
	ends 0 --version
	says "^uac3-verify $(cat "$SRC/VERSION")$"
}

check_bad_usage() {
	local line arguments message

	while IFS='|' read -r line message; do
		read -ra arguments <<<"$line"
		ends 2 "${arguments[@]}"
		says "$message"
	done <<-EOF
		--what|unrecognized option
		-d 1d6b|not VID:PID
		-d 1d6b:10000|not VID:PID
		-d 1d6b:-1|not VID:PID
		-s 1:a|not BUS:DEV
		--host plan9|not windows or apple
		--speed high|only for --descriptors
		--descriptors x --speed fast|not full, high or super
		--descriptors x -d 1:1|does not go with
		--wakeup --descriptors x|does not go with
		--wakeup --host apple|does not go with
		--wakeup --audio|does not go with
		--descriptors missing|missing: No such file
		--descriptors .|Is a directory
		--descriptors /dev/zero|File too large
		--list 3.2.65|no test '3.2.65'
		--list --host apple 9|no test '9'
	EOF
}

check_tap() {
	save
	ends 0 --descriptors saved
	says '^ok 9 3\.2\.9 Input Terminal Descriptor$'
	says '^ok 47 3\.2\.47 .* # SKIP needs the device$'
	says '^ok 15 3\.2\.15 .* # PARTIAL step 11 needs the device'
	says '^# note: step 11 needs the device for the number of channels$'
	prove --exec cat out >/dev/null || die "the report is not valid TAP"
	ends 0 --descriptors saved 15
	ends 2 --descriptors saved 47
	says 'no test found anything to check'
	ends 1 --descriptors saved --host windows
	says '^# step configurations: device: bNumConfigurations: expected 1, saw 3$'
	ends 1 --descriptors saved --host apple --speed super feedback
	! "$build/uac3-verify" --descriptors saved >/dev/full 2>out || die "a lost report passed"
	says 'cannot write the report'
}

# The first configuration is UAC1 at SuperSpeed. Each row has the bcdUSB at which the fault is
# fatal, and whether it is still so at 2.00.
check_windows() {
	local speed version always step script

	while read -r speed version always step script; do
		save "s/:1201..../:1201$version/"
		ends 0 --descriptors saved --host windows --speed "$speed" descriptors
		says '^ok 1 windows.descriptors Standard descriptors$'
		save "s/:1201..../:1201$version/; $script"
		ends 1 --descriptors saved --host windows --speed "$speed" descriptors
		says "^# step $step: "
		save "s/:1201..../:12010002/; $script"
		ends "$always" --descriptors saved --host windows --speed "$speed" descriptors
		((always)) || says "^# note: step $step: .* fatal above bcdUSB 2.00$"
	done <<-'EOF'
		high 0102 0 order s/:090402/:090400/g
		high 0102 0 settings s/:09040200/:09040100/
		high 0102 0 settings s/:09040000/:09040001/
		high 0102 0 settings s/:09040102/:09040101/
		high 0102 0 endpoints s/:0904010102/:0904010101/
		high 0102 0 endpoints s/:0904020201/:0904020202/
		high 0102 0 place s/:080b/:0805/
		high 0102 0 address s/:090583/:090580/
		high 0102 0 address s/:090582/:090501/
		high 0102 0 length s/:0902/:1102/
		high 0102 0 length s/:0904/:1304/
		high 0102 0 association s/:080b0003/:080b0004/
		high 0102 0 association s/:080b0003/:080b0000/
		high 0102 0 interfaces s/:(0902....)03/:\104/
		high 0102 1 3.1.2 s/:0a2401/:012401/
		high 1002 0 size s/:09050105c400/:090501050104/
		high 1002 0 size s/:09050105c400/:09050105c418/
		high 1002 0 size s/:09050105c400/:09050105c420/
		high 1002 0 size s/:090583030200/:090583030104/
		full 1002 1 size s/:09050105c400/:090501050004/
		super 2003 1 companion s/:0630/:0641/
	EOF
	save
	ends 0 --descriptors saved --host windows descriptors bos
	says '^ok 1 .* # PARTIAL step size needs --speed$'
	says '^ok 2 .* # SKIP needs the device$'
}

check_json() {
	save 's/:(1201.{4})ef/:\1ff/'
	ends 1 --descriptors saved --json
	perl -MJSON::PP -0777 -ne '
		my $tests = decode_json($_)->{tests};
		print JSON::PP->new->canonical->encode([scalar @$tests, @$tests[0, 46]])' out >parsed
	tr -d '\n' <<-EOF | diff parsed -
		[64,{"checks":4,"failures":[{"expected":"239 (0xef)","seen":"255 (0xff)","step":"4",
		"what":"bDeviceClass","where":"device"}],"id":"3.2.1","manual":[],"notes":[],
		"reason":null,"result":"fail","title":"Device Descriptor"},
		{"checks":0,"failures":[],"id":"3.2.47","manual":[],"notes":[],
		"reason":"needs the device","result":"skip","title":"Feature Unit Control Request"}]
	EOF
}

check_truncated() {
	local length

	save
	for length in 0 1 17 18 19 $(seq 22 53 $(($(stat -c %s saved) - 1))); do
		head -c "$length" saved >short
		ends 1 --descriptors short
		says '^# step 3\.1\.[12]: '
	done
}

check_hostile() {
	local script message

	while IFS='|' read -r script message; do
		save "$script"
		ends 1 --descriptors saved
		says "$message"
	done <<-'EOF'
		s/$/0000/|bytes after the last configuration: expected 0, saw 2
		s/:(1201.{30})03:/:\1ff:/|bytes present: expected at least 9, saw 0
		s/:(1201.{30})03:/:\100:/|bNumConfigurations: expected at least 1, saw 0
		s/:0902..../:0902ffff/|by wTotalLength: expected 65535
		s/:0902..../:09020000/|bytes present: expected at least 9, saw 0
		s/:142402/:002402/|bLength of a descriptor: expected at least 2, saw 0
		s/:142402/:012402/|bLength of a descriptor: expected at least 2, saw 1
		s/:..([^:]*):$/:ff\1:/|bLength of the last descriptor: expected at most
		s/:0904..../:02040724/|bLength of a descriptor: expected at least 9, saw 2
		s/:142402..../:03240211ff/|input terminal 0: bLength: expected 20 .*, saw 3
		s/:(..2407)(..)../:\1\2\2/g|feature unit [0-9]+: sources: expected no loop
		s/:(..2405..)../:\1ff/g|mixer unit [0-9]+: bLength: expected at least 268
	EOF
}

check_mutations() {
	local counts checks different

	counts=$(grep -v '^#' "$REPLIES" | unhex | "$build/mutate" "$SEED" "$ROUNDS")
	read -r checks different <<<"$counts"
	((checks > 1000)) || die "the undamaged replies went through $checks checks only"
	((different > ROUNDS / 4)) || die "$different of $ROUNDS rounds took another path"
}

check_install() {
	local options=(-s -C "$SRC/tools/verify" "O=$build" "DESTDIR=$PWD/root" PREFIX=/usr)
	local manual=root/usr/share/man/man1/uac3-verify.1 option

	make "${options[@]}" install
	for option in $(root/usr/bin/uac3-verify --help | grep -oE -- '--[a-z]+'); do
		grep -qF -- "\\-\\-${option#--}" "$manual" || die "the manual page lacks $option"
	done
	# shellcheck source=tools/verify/completion.bash
	. root/usr/share/bash-completion/completions/uac3-verify
	COMP_WORDS=(uac3-verify --host apple apple.f) COMP_CWORD=3
	_uac3_verify root/usr/bin/uac3-verify
	[ "${COMPREPLY[*]}" = "apple.formats apple.feedback" ] || die "completed: ${COMPREPLY[*]}"
	make "${options[@]}" uninstall
	[ -z "$(find root -type f)" ] || die "uninstall left files"
}

"$VM/packages.sh" vm lint
lock "$build"
build_sanitized
scratch=$(new_run)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

{
	echo "KTAP version 1"
	for check in list bad-usage tap windows json truncated hostile mutations install; do
		verify "verify/$check" "check_${check//-/_}"
	done
	echo "1..$results"
} | tee results
tally results
