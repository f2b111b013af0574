# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Class requests of every shape over the real ep0, to the reference preset.

# sweep_run CONFIGURATION brief|wide CONTROLS: it must find at least that many.
sweep_run() {
	# Its 63 characters are the bytes a5 07 on the wire, which few replies have.
	stress_reference "product=$(printf '%63s' '' | sed "s/ /$(printf '\336\245')/g")"
	run_stress sweep "$1" "$2"
	read -r found _ <stress.out
	[ "$found" -ge "$3" ] || fail "only $found controls answered"
}

sweep_configuration=0
for row in uac1:33 uac2:100 uac3:113 badd:13; do
	sweep_configuration=$((sweep_configuration + 1))
	test_case "${row%:*}" 6.12,soak-debug sweep_run "$sweep_configuration" brief "${row#*:}"
	test_case "${row%:*}-wide" soak,timeout=300 sweep_run "$sweep_configuration" wide "${row#*:}"
done
