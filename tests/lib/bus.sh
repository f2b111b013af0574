# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The virtual bus and the host's end of it. The functions act on the port that
# was chosen last, which is port 0 unless a case says otherwise.

module_load() {
	[ -d "/sys/module/$1" ] || modprobe "$1"
}

# With all that depends on it, which earlier cases may have loaded.
module_drop() {
	for holder in "/sys/module/$1"/holders/*; do
		[ ! -e "$holder" ] || module_drop "${holder##*/}"
	done
	[ ! -d "/sys/module/$1" ] || rmmod "$1"
}

# bus_port N: sets $udc, $bus (its controls), $usb_name and $usb_device (the
# host's name and sysfs folder for what is plugged in).
bus_port() {
	module_load uac3_vbus
	udc=uac3-vbus.$1
	bus=/sys/devices/platform/$udc
	bus_locate
}

# SuperSpeed has a root hub of its own, so the name depends on the speed.
bus_locate() {
	read -r usb_name <"$bus/host_bus"
	usb_name=$usb_name-1
	usb_device=/sys/bus/usb/devices/$usb_name
}

# bus_set ATTRIBUTE VALUE: the first value that it had is put back after the case.
bus_set() {
	[ -n "${bus-}" ] || bus_port 0
	_bus_saved=/tmp/bus-default:$udc:$1
	if [ ! -e "$_bus_saved" ]; then
		read -r _bus_value <"$bus/$1"
		echo "$_bus_value" >"$_bus_saved"
	fi
	echo "$2" >"$bus/$1"
	bus_locate
}

# bus_wait_frame N: until the frame counter, which wraps at 2048, next reads N.
bus_wait_frame() {
	read -r _bus_frame <"$bus/frame"
	usleep $((((2047 + $1 - _bus_frame) % 2048 + 1) * 1000))
}

# bus_expect_wakeups SIGNALS [NOTIFICATIONS]: so many in this case, and none illegal.
bus_expect_wakeups() {
	expect_file "$bus/wakeups" "$1 ${2-0} 0 none"
}

bus_restore() {
	for _bus_file in /sys/devices/platform/uac3-vbus.*/wakeups; do
		[ ! -e "$_bus_file" ] || echo 0 >"$_bus_file"
	done
	for _bus_saved in /tmp/bus-default:*; do
		[ -e "$_bus_saved" ] || continue
		_bus_file=${_bus_saved#*:}
		_bus_file=/sys/devices/platform/${_bus_file%:*}/${_bus_file#*:}
		[ -e "$_bus_file" ] || continue
		read -r _bus_value <"$_bus_saved"
		has_line "$_bus_file" "$_bus_value" || echo "$_bus_value" >"$_bus_file"
	done
}

# The control device is the last thing that ALSA registers for a card.
_host_has_card() {
	for _host_path in "$usb_device/$usb_name":*/sound/card*/controlC*; do
		host_card=${_host_path##*controlC}
		[ -c "/dev/snd/controlC$host_card" ] && return
	done
	return 1
}

# host_wait: until snd-usb-audio has made a card, whose number goes to $host_card.
host_wait() {
	wait_for "the host's sound card" _host_has_card
	# Reading this takes the device's lock, which is held until probing is over.
	read -r _ <"$usb_device/bConfigurationValue"
}

# host_configure VALUE: snd-usb-audio lets go of the device and probes it again.
host_configure() {
	echo "$1" >"$usb_device/bConfigurationValue"
	host_wait
}

# host_formats Playback|Capture|all FIELD...: what snd-usb-audio made of each
# alternate setting, as the values of those fields in its /proc file. Commas are
# dropped, and "; " separates the settings.
host_formats() {
	_host_side=$1
	shift
	awk -v side="$_host_side" -v fields="$*" '
		function flush(i, text) {
			for (i = 1; i <= count; i++)
				text = text (i > 1 ? " " : "") value[field[i]]
			if (pending)
				all = all (all == "" ? "" : "; ") text
			pending = 0
		}
		BEGIN { count = split(fields, field, " ") }
		/^(Playback|Capture):/ { flush(); wanted = side == "all" || $1 == side ":" }
		/^  Interface [0-9]/ { flush(); split("", value); pending = wanted }
		{
			gsub(/,/, "")
			sub(/Channel map/, "Map")
			sub(/Data packet interval/, "Interval")
			name = $1
			sub(/:/, "", name)
			sub(/^ *[^ ]+ */, "")
			value[name] = $0
		}
		END { flush(); print all }' "/proc/asound/card$host_card/stream0"
}

# host_lsusb: into the files "decoded" and "complaints".
host_lsusb() {
	read -r _host_bus <"$usb_device/busnum"
	read -r _host_address <"$usb_device/devnum"
	lsusb -v -s "$_host_bus:$_host_address" >decoded 2>complaints
}

# The harness catches warnings; snd-usb-audio has milder ways to complain as well.
host_expect_no_complaint() {
	! dmesg | grep -iE "usb.*(cannot|fail|invalid|error|bogus|unknown|unsupported|differ)" ||
		fail "the host's driver complained"
}

# snd-usb-audio may go on for a moment before it learns that the device has gone (ENODEV).
host_allow_loss_of_device() {
	allow_log '^usb [0-9]+-1: .*[ (]-19'
	allow_log "^usb [0-9]+-1: Can't get UAC3 power state"
}

# A device that leaves in mid-enumeration makes the host complain, up to seconds later.
# Reading this takes the root hub's lock, which is held from the port's reset to the last probe.
host_settle() {
	read -r _ <"/sys/bus/usb/devices/usb${usb_name%-1}/bConfigurationValue"
}

host_wait_gone() {
	wait_for "the host to notice the disconnection" test ! -e "$usb_device"
	host_settle
}

host_suspend() {
	echo 0 >"$usb_device/power/autosuspend_delay_ms"
	echo auto >"$usb_device/power/control"
	wait_for "suspend" has_line "$usb_device/power/runtime_status" suspended
}

# host_sleep allowed|denied: a suspend with or without remote wake-up, whatever the host's
# drivers would ask for. No PCM or hidraw node may be open.
# Once it is woken, the device stays awake.
host_sleep() {
	case $1 in
	allowed) _host_wakeup=1 ;;
	denied) _host_wakeup=0 ;;
	*) fail "host_sleep: $1 is neither allowed nor denied" ;;
	esac
	echo "$_host_wakeup" >"$bus/needs_wakeup" || fail "the device announces no remote wake-up"
	host_suspend
	echo 3600000 >"$usb_device/power/autosuspend_delay_ms"
	expect_file "$bus/wakeup_enabled" "$_host_wakeup"
}

host_wait_awake() {
	wait_for "the host to wake" has_line "$usb_device/power/runtime_status" active
}

# For longer than a wake-up takes.
host_expect_asleep() {
	sleep 0.2
	expect_file "$usb_device/power/runtime_status" suspended
}

host_resume() {
	echo on >"$usb_device/power/control"
	expect_file "$usb_device/power/runtime_status" active
}
