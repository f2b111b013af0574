# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The manual against the module: its lists of attributes, and its shell examples.

MANUAL=$SRC/Documentation

# abi_names N: the attributes in the N-th entry of the ABI file.
abi_names() {
	awk -v entry="$1" '
		/^What:/ { seen++ }
		/^\t\t=/ { inside = !inside; next }
		seen == entry && inside && /^\t\t[a-z]/ { print $1 }
	' "$MANUAL/ABI/testing/configfs-usb-gadget-uac3" | sort
}

# file_names FOLDER...
file_names() {
	find "$@" -maxdepth 1 -type f | sed 's|.*/||' | sort -u
}

manual_abi() {
	gadget_create
	function_create uac3
	abi_names 1 >listed
	file_names "${function_dir:?}" | diff listed - || fail "the instance's attributes differ"

	# A refusal lists the kinds, so a new one cannot be overlooked.
	! mkdir "$function_dir/entities/x.x" 2>/dev/null || fail "an unknown kind was accepted"
	expect_reason 'not one of'
	kinds=$(sed 's/.*not one of //; s/,//g' "$function_dir/last_error")
	for kind in $kinds; do
		mkdir "$function_dir/entities/$kind.$kind"
		grep -qw "$kind" "$MANUAL/ABI/testing/configfs-usb-gadget-uac3" ||
			fail "the kind $kind is not listed"
	done
	abi_names 2 >listed
	file_names "$function_dir"/entities/* | diff listed - || fail "entities' attributes differ"
}

# Prints NAME=DEFAULT for each attribute in the tables of attributes.rst.
documented_defaults() {
	awk '
		/^Profiles$/ { exit }
		/^=+ =+ =+$/ { start = length($1) + 2; width = length($2) }
		/^``[^ ]*`` / && start && length($1) < start {
			name = substr($1, 3, length($1) - 4)
			value = substr($0, start, width)
			sub(/[ *]*$/, "", value)
			if (sub(/^\{c,p\}/, "", name))
				print "c" name "=" value "\np" name "=" value
			else
				print name "=" value
		}
		/^$/ { start = 0 }
	' "$MANUAL/user/attributes.rst" | sort
}

manual_defaults() {
	gadget_create
	function_create uac3
	documented_defaults >listed
	for name in $(file_names "$function_dir"); do
		IFS= read -r value <"$function_dir/$name"
		[ "$name" = last_error ] || echo "$name=$value"
	done | sort | diff listed - || fail "the attributes or their defaults differ"
}

# example_text PAGE N: the page's N-th shell example.
example_text() {
	awk -v wanted="$2" '
		inside && NF { match($0, /^ */); if (!indent) indent = RLENGTH }
		inside && NF && RLENGTH < indent { exit }
		inside { print substr($0, indent + 1) }
		/^ *\.\. code-block:: sh$/ && ++count == wanted { inside = 1 }
	' "$MANUAL"/*/"$1.rst"
}

# With a DAC, and a host at the other end of the cable. The configfs examples begin in the
# folder of the empty gadget, which only the getting-started page makes.
manual_example() {
	codec_plug 0
	bus_port 0
	module_load snd_usb_audio
	example_text "$1" "$2" >text
	[ -s text ] || fail "the example is empty"
	{
		# shellcheck disable=SC2016 # For the example's shell to expand.
		echo 'sudo() { "$@"; }'
		! grep -qx "cd $GADGETS/audio" text || example_text getting-started 3
		cat text
	} >example
	sh -ex example
}

test_case abi 6.1,6.12,quick manual_abi
test_case defaults 6.12 manual_defaults
examples=$(grep -c '^ *\.\. code-block:: sh$' "$MANUAL"/*/*.rst | sed 's|.*/||; s/\.rst//')
for example in $examples; do
	number=0
	while [ $((number += 1)) -le "${example#*:}" ]; do
		test_case "${example%:*}-$number" 6.12 manual_example "${example%:*}" "$number"
	done
done
