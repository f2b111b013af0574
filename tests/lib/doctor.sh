# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Running "uac3-gadget doctor", and making up the files of a board that the guest is not.

# doctor_run STATUS [ARGUMENT...]: leaves the output in $said, and in the file "said".
doctor_run() {
	_doctor_wanted=$1 _doctor_status=0
	shift
	uac3-gadget doctor "$@" >said 2>doctor.error || _doctor_status=$?
	said=$(cat said)
	expect_equal "the status of doctor, which said $said $(cat doctor.error)," \
		$_doctor_status "$_doctor_wanted"
}

# doctor_finds STEP FAULT CURE [ARGUMENT...]: FAULT and CURE are patterns for parts of them.
doctor_finds() {
	_doctor_step=$1 _doctor_fault=$2 _doctor_cure=$3
	shift 3
	doctor_run 1 "$@"
	expect_match "the fault" "$(grep ^FAULT said)" "FAULT * $_doctor_step: *$_doctor_fault*"
	expect_match "the cure" "${said#*Cure:}" "*$_doctor_cure*"
}

# doctor_passes PATTERN...: it finds no fault, and each pattern matches a line.
doctor_passes() {
	doctor_run 0
	for _doctor_line; do
		has_line said "$_doctor_line" || fail "no line '$_doctor_line' in: $said"
	done
}

# doctor_undo COMMAND: runs it when the case ends, before those given earlier.
doctor_undo() {
	_doctor_undo="$1; ${_doctor_undo-}"
	trap 'set +e; eval "$_doctor_undo"' EXIT
}

# doctor_cover OURS THEIRS: our file or folder takes the place of the system's.
doctor_cover() {
	mount -o bind "$1" "$2"
	doctor_undo "umount $2"
}

# doctor_write FILE LINE...: with its folders.
doctor_write() {
	mkdir -p "${1%/*}"
	_doctor_file=$1
	shift
	printf '%s\n' "$@" >"$_doctor_file"
}

# The case can then write to ./class and $tree, the device tree, in place of sysfs.
# shellcheck disable=SC2034 # The cases use it.
doctor_cover_sysfs() {
	tree=firmware/devicetree/base
	mkdir -p class $tree
	for _doctor_class in /sys/class/udc /sys/class/sound; do
		[ ! -e $_doctor_class ] || cp -a $_doctor_class class
	done
	doctor_cover class /sys/class
	doctor_cover firmware /sys/firmware
}

# doctor_as_user ARGUMENT...: as doctor_run, for a user who is not root, and whatever its status.
doctor_as_user() {
	chmod 755 /
	echo user:x:1000:1000::/:/bin/sh >>/etc/passwd
	su user -c "uac3-gadget doctor $*" >said 2>&1 && status=0 || status=$?
	sed -i '/^user:/d' /etc/passwd
	said="$(cat said) (status $status)"
}
