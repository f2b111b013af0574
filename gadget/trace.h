/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The tracepoint for class requests. */

#undef TRACE_SYSTEM
#define TRACE_SYSTEM uac3

#if !defined(UAC3_GADGET_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define UAC3_GADGET_TRACE_H

#include <linux/tracepoint.h>
#include <linux/usb/ch9.h>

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

#endif /* UAC3_GADGET_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH gadget
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
