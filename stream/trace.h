/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Tracepoints for packets and control requests. */

#undef TRACE_SYSTEM
#define TRACE_SYSTEM uac3

#if !defined(UAC3_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define UAC3_TRACE_H

#include <linux/tracepoint.h>
#include <linux/usb/gadget.h>

#include "../alsa/card.h"

TRACE_EVENT(uac3_packet,
	    TP_PROTO(const struct uac3_stream *stream, const struct usb_request *req),
	    TP_ARGS(stream, req),
	    TP_STRUCT__entry(__field(int, card)
			     __field(bool, in)
			     __field(unsigned int, frame)
			     __field(unsigned int, bytes)
			     __field(int, status)),
	    TP_fast_assign(__entry->card = stream->card->alsa->number;
			   __entry->in = stream->dir == UAC3_IN;
			   __entry->frame = req->frame_number;
			   __entry->bytes = req->actual;
			   __entry->status = req->status;),
	    TP_printk("card=%d dir=%s frame=%u bytes=%u status=%d", __entry->card,
		      __entry->in ? "in" : "out", __entry->frame, __entry->bytes, __entry->status)
);

/* The result is the length of the data stage, or a negative error code for a stall. */
TRACE_EVENT(uac3_request,
	    TP_PROTO(int card, const struct usb_ctrlrequest *setup, int result),
	    TP_ARGS(card, setup, result),
	    TP_STRUCT__entry(__field(int, card)
			     __field(u8, type)
			     __field(u8, request)
			     __field(u16, value)
			     __field(u16, index)
			     __field(u16, length)
			     __field(int, result)),
	    TP_fast_assign(__entry->card = card;
			   __entry->type = setup->bRequestType;
			   __entry->request = setup->bRequest;
			   __entry->value = le16_to_cpu(setup->wValue);
			   __entry->index = le16_to_cpu(setup->wIndex);
			   __entry->length = le16_to_cpu(setup->wLength);
			   __entry->result = result;),
	    TP_printk("card=%d type=%02x request=%02x value=%04x index=%04x length=%u result=%d",
		      __entry->card, __entry->type, __entry->request, __entry->value,
		      __entry->index, __entry->length, __entry->result)
);

#endif /* UAC3_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH stream
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
