# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The job that runs /job/cases, as part of the first process. Its results have
# no numbers; the build machine adds them as it ticks them off.

GUEST=$SRC/tests/vm/guest
STATE=/run/case
CLEANUP_SECONDS=30

problem() {
	printf '%s\n' "$*" >>$STATE/problems
}

# diagnostics FILE: awk also ends a last line that has no newline.
diagnostics() {
	[ ! -s "$1" ] || awk '{ print "# " $0 }' "$1"
}

# Waits as well, so that the devices which the processes had open are free.
end_processes() {
	read -r group <$STATE/group
	kill -KILL -1 2>/dev/null || true
	tries=500
	while kill -0 "-$group" 2>/dev/null; do
		if [ $((tries -= 1)) = 0 ]; then
			problem "a process is stuck in the kernel"
			ps -o pid,stat,args | awk '$2 ~ /D/' >>$STATE/output
			return
		fi
		usleep 10000
	done
}

# step WHAT SECONDS ARGUMENT...: the status comes through a pipe because a
# read can time out, while a wait for a stuck process would never end.
step() {
	what=$1
	limit=$2
	shift 2
	rm -f $STATE/status
	mkfifo $STATE/status
	exec 4<>$STATE/status
	(
		status=0
		setsid sh "$GUEST/case.sh" "$@" 4>&- || status=$?
		echo "$status" >&4
	) </dev/null >>$STATE/output 2>&1 &
	# shellcheck disable=SC3045
	if ! read -r -t "$limit" status <&4; then
		problem "$what timed out after $limit s"
	elif [ "$status" != 0 ]; then
		problem "$what exited with status $status"
	fi
	exec 4>&-
	end_processes
}

check_log() {
	dmesg -rc >$STATE/log
	touch $STATE/expected $STATE/allowed
	awk -f "$GUEST/check-log.awk" part=fatal "$GUEST/log-fatal" part=expected $STATE/expected \
		part=allowed $STATE/allowed part=log $STATE/log >>$STATE/problems 2>&1 ||
		problem "the log could not be checked"
}

report() {
	[ ! -e $STATE/subtests ] || sed 's/^/    /' $STATE/subtests
	diagnostics $STATE/notes
	if [ -s $STATE/problems ]; then
		diagnostics $STATE/output
		diagnostics $STATE/log
		diagnostics $STATE/problems
		echo "not ok $1 # $(head -n 1 $STATE/problems)"
	elif [ -e $STATE/skip ]; then
		echo "ok $1 # SKIP $(head -n 1 $STATE/skip)"
	else
		echo "ok $1"
	fi
}

while read -r name _ seconds path; do
	rm -rf $STATE /tmp/case
	mkdir $STATE /tmp/case
	step "the case" "$seconds" run "$path" "${name#*/}"
	step "the clean-up" $CLEANUP_SECONDS cleanup
	check_log
	save_output
	report "$name"
done </job/cases
