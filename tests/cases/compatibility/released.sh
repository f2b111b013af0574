# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# What was released stays. Each case lists today's facts, one a line, and every
# line of its file in tests/released has to be among them.

RELEASED=$SRC/tests/released

# released_holds NAME: runs released_NAME. Its list is kept, for the next release to add to.
released_holds() {
	"released_$1" >"$OUT/$1"
	[ -s "$RELEASED/$1" ] || fail "nothing is recorded in tests/released/$1"
	! grep -vxFf "$OUT/$1" "$RELEASED/$1" || fail "the lines above were released, and no longer hold"
}

# released_defaults FOLDER PREFIX: each file must also take its default back.
released_defaults() {
	for file in "$1"/*; do
		[ -f "$file" ] || continue
		IFS= read -r default <"$file"
		echo "$2${file##*/}=$default"
		[ "${file##*/}" = last_error ] || echo "$default" >"$file"
	done
}

released_attributes() {
	gadget_create
	function_create uac3
	released_defaults "${function_dir:?}" ''
	for kind in input output mixer selector feature converter equalizer reverb modulation \
		compressor up_down_mix stereo_extender multi_function extension clock \
		clock_selector clock_multiplier power; do
		mkdir "$function_dir/entities/$kind.$kind"
		released_defaults "$function_dir/entities/$kind.$kind" "$kind/"
	done
}

# released_gadget LABEL UP-ARGUMENT...: its ALSA names, and its formats at high speed.
released_gadget() {
	label=$1
	shift
	uac3-gadget up "$@" "udc=${udc:?}" >output 2>&1 || fail "$(cat output)"
	amixer -c UAC3Gadget controls | sed "s/^numid=[0-9]*,/$label: /"
	uac3-gadget down >/dev/null
	uac3-gadget check "$@" 2>/dev/null | awk -v label="$label" '
		$1 == "configuration" { protocol = $3 }
		$1 == "high" { print label ":", protocol, $2, $3, $4, $5, $NF }'
}

# A file that was released still means the same, and so does the preset of that name.
released_presets() {
	bus_set plugged 0
	for file in "$RELEASED"/files/*.conf; do
		name=${file##*/}
		released_gadget "${name%.conf}" "$file" >from_file
		released_gadget "${name%.conf}" "${name%.conf}" >from_name
		grep -xFf from_name from_file
	done
	released_gadget extras generic timer_source=Loopback c_volume_per_channel=1 \
		p_volume_per_channel=1 c_jack_present=1 p_jack_present=1
}

# released_keys LABEL <JSON: the path of each key, with * for the name of a control.
released_keys() {
	grep -oE '"([^"\\]|\\.)*":?|[{}]' | awk -v label="$1" '
		$0 == "{" { path[depth + 1] = depth ? path[depth] last[depth] "." : ""; depth++ }
		$0 == "}" { depth-- }
		/":$/ {
			last[depth] = path[depth] == "controls." ? "*" : substr($0, 2, length($0) - 3)
			if (!seen[path[depth] last[depth]]++)
				print label ": " path[depth] last[depth]
		}'
}

# Prints the exit status of each command line of its input.
released_run() {
	while read -r line; do
		status=0
		eval "$line" >output 2>&1 </dev/null || status=$?
		echo "$status: $line"
	done
}

released_tools() {
	bus_port 0
	module_load snd_usb_audio
	uac3-gadget keys generic
	released_run <<-'EOF'
		uac3-gadget --help
		uac3-gadget -h
		uac3-gadget --version
		uac3-gadget list
		uac3-gadget show headset
		uac3-gadget check - <$RELEASED/files/speaker.conf
		uac3-gadget check speaker --host standard
		uac3-gadget check speaker --host windows
		uac3-gadget check speaker --host console
		uac3-gadget check reference main.name=Main
		uac3-gadget check speaker c_srate=fast
		uac3-gadget --no-such-flag
		uac3-gadget graph headset --host windows
		uac3-gadget graph headset --dot --protocol badd
		uac3-gadget up headset --gadget port0 --host standard udc=$udc timer_source=Loopback
		uac3-gadget status --gadget port0
		uac3-gadget status --gadget port0 --watch --json | head -n 1 | grep -q port0
		uac3-verify --help
		uac3-verify -h
		uac3-verify --version
		uac3-verify -V
		uac3-verify --list
		uac3-verify -l --host apple
		uac3-verify --no-such-flag
	EOF
	host_wait
	uac3-gadget status --gadget port0 --json | released_keys status
	cat "${usb_device:?}/descriptors" >saved
	# Windows takes a single configuration, so this has failures to show.
	{ uac3-verify --descriptors saved --host windows --json || true; } | released_keys verify
	# shellcheck disable=SC2034 # The command lines read it.
	address=$(cat "$usb_device/busnum"):$(cat "$usb_device/devnum")
	released_run <<-'EOF'
		uac3-verify --descriptors saved --speed high 3.2.1
		uac3-verify --descriptors saved --host windows
		uac3-verify -d 1d6b:0104 3.2.1
		uac3-verify --device 1d6b:0104 3.2.1
		uac3-verify -s $address 3.2.1
		uac3-verify --address $address 3.2.1
		uac3-gadget down --gadget port0
		gadget_create && mkdir $gadget/configs/c.1 && uac3-gadget up speaker --add --gadget port0
	EOF
}

for list in attributes presets tools; do
	test_case "$list" 6.12,quick released_holds "$list"
done
