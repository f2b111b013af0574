#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Ten times the units cost about ten times as much. uac3-gadget runs the
# driver's own code on a file, and Valgrind counts what that takes.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/../vm/common.sh"

USUAL=12
# Sorting and searching by label add a logarithm. A square would give 100.
LIMIT=15

# The most units that a path may have between its terminals.
DEEPEST=29

# chain KIND UNITS: from the host through chains of such units, the last to a speaker.
chain() {
	local i before last=$((3 + $2))

	printf '%s\n' 'protocols = uac1,uac2,uac3' 'p_chmask = 0'
	printf '%s\n' '[clock.clock]' '[input.unit3]' 'terminal_type = 0x101' 'clock = clock'
	for ((i = 4; i <= last; i++)); do
		before=$(((i - 4) % DEEPEST ? i - 1 : 3))
		printf '%s\n' "[$1.unit$i]" "source = unit$before" 'controls = latency'
	done
	printf '%s\n' '[output.speaker]' 'terminal_type = 0x301' 'clock = clock' "source = unit$last"
}

instructions() {
	valgrind --tool=callgrind --callgrind-out-file=/dev/null --toggle-collect=uac3_options_add_entity \
		--toggle-collect=uac3_entity_attr_store --toggle-collect=uac3_model_build \
		"$PROGRAMS/uac3-gadget" check - 2>&1 | awk '/Collected/ { print $NF }'
}

bytes() {
	valgrind --tool=dhat --dhat-out-file=/dev/null "$PROGRAMS/uac3-gadget" check - 2>&1 |
		awk '/At t-gmax/ { gsub(/,/, ""); print $4 }'
}

# grows_evenly instructions|bytes KIND: beyond what a clock and two terminals cost.
grows_evenly() {
	local none usual large

	chain "$2" $((10 * USUAL)) | "$PROGRAMS/uac3-gadget" check - >/dev/null 2>said ||
		die "$(cat said)"
	none=$(chain "$2" 0 | "$1")
	usual=$(($(chain "$2" $USUAL | "$1") - none))
	large=$(($(chain "$2" $((10 * USUAL)) | "$1") - none))
	echo "# $usual $1 for $USUAL units, $large for $((10 * USUAL))" >figures
	((usual > 0 && large > 5 * usual)) || die "the measure does not follow the graph"
	((large <= LIMIT * usual)) || die "more than $LIMIT times as many"
}

"$VM/packages.sh" vm fuzz
build_programs
scratch=$(new_run)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

{
	echo "KTAP version 1"
	# Audio 1.0 lacks the reverb unit, and has to look through the whole chain.
	for row in "instructions feature" "instructions reverb" "instructions mixer" "bytes feature"; do
		: >figures
		# shellcheck disable=SC2086 # Two words.
		verify "scaling/${row/ /-}" grows_evenly $row
		cat figures
	done
	echo "1..$results"
} | tee results
tally results
