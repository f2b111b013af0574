# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Gadgets for the stress program, which binds them itself and lists its commands
# when given none. Its host sends a packet each millisecond.

run_stress() {
	_stress_status=0
	stress "${gadget:?}" "${function_dir:?}" "${udc:?}" "$@" >stress.out || _stress_status=$?
	while IFS= read -r _stress_line; do
		note "$_stress_line"
	done <stress.out
	return "$_stress_status"
}

# stress_default_graph [ATTRIBUTE=VALUE...]: configurations 1 to 4 are uac1, uac2, uac3 and badd.
stress_default_graph() {
	gadget_create
	function_create uac3 protocols=uac1,uac2,uac3,badd c_jack_present=1 \
		c_ssize=2,3 p_ssize=2,3 c_hs_bint=4 p_hs_bint=4 bos_summary=1 "$@"
	function_link_all 4
}

# stress_reference [KEY=VALUE...]: the same configurations, with every kind of entity.
stress_reference() {
	bus_port 0
	uac3-gadget up reference --gadget port0 udc=none protocols=uac1,uac2,uac3,badd \
		c_hs_bint=4 p_hs_bint=4 "$@"
	gadget=${GADGETS:?}/port0
	function_dir=$gadget/functions/uac3.uac3-gadget
}
