# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash

_uac3_verify() {
	local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
	local choices suite=() i

	case $previous in
	--descriptors)
		compopt -o default
		return
		;;
	-d | --device | -s | --address | --seconds | :) return ;;
	--host) choices='windows apple' ;;
	--speed) choices='full high super' ;;
	*)
		for ((i = 1; i < COMP_CWORD; i++)); do
			[ "${COMP_WORDS[i]}" != --host ] || suite=(--host "${COMP_WORDS[i + 1]}")
			[[ ! ${COMP_WORDS[i]} =~ ^--(audio|wakeup)$ ]] || suite=("${COMP_WORDS[i]}")
		done
		case $word in
		-*) choices=$("$1" --help | grep -oE -- '--[a-z]+') ;;
		*) choices=$("$1" "${suite[@]}" --list 2>/dev/null | cut -d' ' -f1) ;;
		esac
		;;
	esac
	mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -F _uac3_verify uac3-verify
