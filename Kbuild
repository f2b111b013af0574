# SPDX-License-Identifier: GPL-2.0-or-later

# Outside a kernel tree nothing has read Kconfig.
ifneq ($(KBUILD_EXTMOD),)
CONFIG_USB_F_UAC3 := m
endif

obj-$(CONFIG_USB_F_UAC3) += usb_f_uac3.o
obj-$(CONFIG_USB_F_UAC3_KUNIT_TEST) += kunit/

# What the user asks for, and the model that is made of it
usb_f_uac3-y := uac3_configfs.o uac3_entities.o
usb_f_uac3-y += uac3_syntax.o uac3_options.o uac3_spec.o uac3_profile.o
usb_f_uac3-y += uac3_model.o uac3_format.o uac3_layout.o uac3_controls.o uac3_values.o
usb_f_uac3-y += uac3_graph.o uac3_basic.o uac3_custom.o uac3_declare.o uac3_attach.o

# Descriptors and requests
usb_f_uac3-y += uac3_writer.o uac3_desc.o uac3_desc_v1.o uac3_desc_v2.o uac3_desc_v3.o
usb_f_uac3-y += uac3_desc_hc.o uac3_decode.o uac3_ctrl.o

# The USB function
usb_f_uac3-y += f_uac3.o uac3_bind.o uac3_bos.o uac3_ep0.o uac3_notify.o uac3_pipe.o
usb_f_uac3-y += uac3_endpoint.o uac3_quirks.o uac3_limits.o uac3_fifo.o

# Streams and their clock
usb_f_uac3-y += uac3_stream.o uac3_packet.o uac3_stretch.o uac3_batch.o uac3_flow.o
usb_f_uac3-y += uac3_interval.o uac3_feedback.o
usb_f_uac3-y += uac3_ring.o uac3_pace.o uac3_samples.o uac3_gain.o uac3_clock.o uac3_loop.o

# The ALSA card
usb_f_uac3-y += uac3_card.o uac3_pcm.o uac3_chmap.o uac3_mixer.o uac3_status.o uac3_proc.o

# Before Linux 6.10, $(src) is relative to $(srctree).
uac3-version-file = $(firstword $(wildcard $(src)/VERSION $(srctree)/$(src)/VERSION))
uac3-version = $(shell cat $(or $(uac3-version-file),$(error $(src)/VERSION is missing)))
CFLAGS_f_uac3.o = -DUAC3_VERSION='"$(uac3-version)"'

# define_trace.h has to find uac3_trace.h.
CFLAGS_uac3_packet.o := -I$(src)
