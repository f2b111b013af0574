# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2086 # The lists hold words without spaces.
# The programs that can carry the gadget's audio to the DAC. Each peer_NAME starts one, at
# real-time priority, with its own defaults unless it is given settings.

# spawn COMMAND...: in the background, until peer_stop.
spawn() {
	"$@" >>peer.log 2>&1 &
	echo $! >>peer.pids
}

peer_stop() {
	[ -e peer.pids ] || return 0
	xargs kill -KILL <peer.pids 2>/dev/null || true
	rm peer.pids
	for side in UAC3Gadget/pcm0c Codec0/pcm0p; do
		wait_for "$side to be closed" has_line "/proc/asound/$side/sub0/status" closed
	done
}

# peer_pipe [PERIOD START-US]: the player starts when it has that much, and from then on
# both have room to spare. The recorder starts last, so that no backlog adds to the delay.
peer_pipe() {
	both='-q -t raw -f S32_LE -c 2 -r 48000'
	[ $# = 0 ] || both="$both --period-size=$1 --buffer-size=$(($1 * 32))"
	rm -f pipe
	mkfifo pipe
	spawn chrt -f 50 aplay $both -D hw:Codec0 ${2:+--start-delay=$2} pipe
	usleep 50000
	spawn sh -c "exec chrt -f 50 arecord $both -D hw:UAC3Gadget >pipe"
}

# peer_alsaloop [OPTION...]
peer_alsaloop() {
	spawn chrt -f 50 alsaloop -C hw:UAC3Gadget -P hw:Codec0 -f S32_LE -c 2 -r 48000 -S none "$@"
}

jack_link() {
	jack_connect "$1" "$2" >>peer.log 2>&1
}

# peer_zita [a2j|j2a JACK-PERIOD JACK-PERIODS [OPTION...]]: with a2j JACK has the DAC, and
# with j2a the gadget.
peer_zita() {
	export JACK_NO_AUDIO_RESERVATION=1 JACK_NO_START_SERVER=1
	rm -rf /dev/shm/jack*
	which=${1-a2j} sizes=${2:+-p $2 -n $3}
	[ $# = 0 ] || shift 3
	if [ "$which" = a2j ]; then
		spawn jackd -R -P 50 -S -d alsa -P hw:Codec0 -r 48000 $sizes
		pcm_wait Codec0 p
		spawn zita-a2j -j zita -d hw:UAC3Gadget -r 48000 "$@"
		from=zita:capture to=system:playback
	else
		spawn jackd -R -P 50 -S -d alsa -C hw:UAC3Gadget -r 48000 $sizes
		pcm_wait UAC3Gadget c
		spawn zita-j2a -j zita -d hw:Codec0 -r 48000 "$@"
		from=system:capture to=zita:playback
	fi
	for port in 1 2; do
		wait_for "JACK's ports" jack_link "${from}_$port" "${to}_$port"
	done
}

# pipewire_ports NODE DIRECTION: what a session manager would do.
pipewire_ports() {
	pw-cli set-param "$1" PortConfig "{ direction = $2 mode = dsp format = {
		mediaType = audio mediaSubtype = raw format = F32P rate = 48000 channels = 2
		position = [ FL FR ] } }" >>peer.log 2>&1
	pw-link -io | grep -q "^$1:"
}

pipewire_link() {
	pw-link "$1" "$2" >>peer.log 2>&1
}

# peer_pipewire [QUANTUM [GADGET-PROPERTIES [DAC-PROPERTIES]]]: commas separate properties.
peer_pipewire() {
	export XDG_RUNTIME_DIR="$PWD"
	rm -f pipewire-0*
	sed "s/@QUANTUM@/${1-1024}/; s/@GADGET@/${2-}/; s/@DAC@/${3-}/" \
		"$SRC/tests/bench/pipewire.conf" >pipewire.conf
	spawn chrt -f 50 pipewire -c "$PWD/pipewire.conf"
	wait_for "PipeWire's socket" test -S pipewire-0
	spawn chrt -f 50 pw-loopback -n loop
	wait_for "pw-loopback" pipewire_ports input.loop Input
	wait_for "pw-loopback" pipewire_ports output.loop Output
	# The gadget first, since it is to drive the graph, and a cycle or more for each link.
	for link in gadget:capture,input.loop:input output.loop:output,dac:playback; do
		for port in FL FR; do
			wait_for "PipeWire's ports" pipewire_link "${link%,*}_$port" "${link#*,}_$port"
			usleep 70000
		done
	done
}
