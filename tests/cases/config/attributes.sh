# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# configfs: defaults, and refusals that name the attribute, the numbers and the limit.

attributes_defaults() {
	gadget_create
	function_create uac3
	for pair in profile=generic c_sync=async fb_max=5 last_error=; do
		expect_file "${function_dir:?}/${pair%=*}" "${pair#*=}"
	done
	for pair in chmask=3 srate=48000 ssize=2 mute_present=1 volume_present=1 \
		volume_min=-25600 volume_max=0 volume_res=256; do
		expect_file "$function_dir/c_${pair%=*}" "${pair#*=}"
		expect_file "$function_dir/p_${pair%=*}" "${pair#*=}"
	done
}

# A profile fills in what was not written, whichever came first.
attributes_order() {
	gadget_create
	function_create uac3.first profile=headset c_chmask=1
	function_create uac3.second c_chmask=1 profile=headset
	for instance in first second; do
		expect_file "${gadget:?}/functions/uac3.$instance/c_chmask" 1
		expect_file "$gadget/functions/uac3.$instance/p_chmask" 1
	done
}

attributes_bad_values() {
	gadget_create
	function_create uac3
	invalid='Invalid argument'
	expect_write_refused "$invalid" protocols=uac4 uac4 badd
	expect_write_refused "$invalid" profile=toaster toaster headset
	expect_write_refused "$invalid" c_sync=sometimes sometimes adaptive
	expect_write_refused "$invalid" c_ssize=5 5 4
	expect_write_refused "$invalid" p_ssize=0 0 1
	expect_write_refused "$invalid" c_srate=fast fast
	expect_write_refused "$invalid" p_srate=48000,0 0
	expect_write_refused "$invalid" p_srate=99999999 99999999
	expect_write_refused "$invalid" c_chmask=left left
	expect_write_refused "$invalid" p_channels=1000 1000
	expect_write_refused "$invalid" c_hs_bint=5 5 4
	expect_write_refused "$invalid" p_volume_res=0 0
	expect_write_refused "$invalid" c_volume_min=-40000 -40000
	expect_write_refused "$invalid" c_mute_present=maybe maybe
}

attributes_busy() {
	gadget_create
	function_create uac3 protocols=uac1
	function_link
	expect_write_refused busy c_ssize=3
	expect_write_refused busy protocols=badd
	rm "${gadget:?}/configs/c.1/uac3.0"
	function_set c_ssize=3
	expect_file "$function_dir/c_ssize" 3
}

# attributes_bad_combination "ATTRIBUTE=VALUE..." WORD...
attributes_bad_combination() {
	gadget_create
	# shellcheck disable=SC2086 # A list of attributes.
	function_create uac3 $1
	shift
	function_link
	expect_bind_refused "$@"
}

attributes_mended() {
	attributes_bad_combination 'protocols=badd profile=headphone c_chmask=1' c_chmask headphone
	rm "${gadget:?}/configs/c.1/uac3.0"
	function_set c_chmask=3
	function_link
	gadget_bind high
	stream out S16_LE 2 48000 ms=50
}

# refused NAME KERNELS "ATTRIBUTE=VALUE..." WORD...
refused() {
	refused_name=$1 refused_kernels=$2
	shift 2
	test_case "refused-$refused_name" "$refused_kernels" attributes_bad_combination "$@"
}

test_case defaults 6.1,6.12,quick attributes_defaults
test_case order-of-writes 6.12 attributes_order
test_case bad-values 6.1,6.12,debug,quick attributes_bad_values
test_case busy-once-linked 6.1,6.12,debug attributes_busy
test_case mended-after-refusal 6.1,6.12,debug attributes_mended
refused no-direction 6.12,debug 'protocols=uac1 c_chmask=0 p_chmask=0' c_chmask p_chmask
refused stereo-headset-microphone 6.12 'protocols=badd profile=headset p_chmask=3' p_chmask headset
refused speaker-with-microphone 6.12 'protocols=badd profile=speaker p_chmask=1' p_chmask speaker
refused badd-rate 6.12 'protocols=badd c_srate=44100' c_srate 44100 48000
refused badd-channels 6.12 'protocols=badd c_chmask=0x3f' c_chmask 6 2
refused badd-width 6.12 'protocols=badd p_ssize=4' p_ssize 4
refused packet-too-large 6.12,debug 'protocols=uac1 p_chmask=0xfff p_ssize=4 p_srate=768000' \
	p_srate 768000
refused empty-volume-range 6.12 'protocols=uac1 c_volume_min=256' c_volume_min 256
refused uneven-volume-steps 6.12 'protocols=uac1 p_volume_res=768' p_volume_res 768
